"""``hotr check``, and the flags that correct a wiring."""

import json
import shlex

import pytest

from hotr_field import read_recording, write_recording
from hotr_field.cli.main import main
from tests.cases import EXAMPLES
from tests.field.wiring.mistakes import scaled, swapped

RECORDING = EXAMPLES / "axle-recording.csv"


def run(capsys, *arguments):
    assert main([str(argument) for argument in arguments]) == 0
    return capsys.readouterr().out


def test_the_printed_correction_mends_the_file(tmp_path, capsys):
    wrong = scaled(scaled(swapped(read_recording(RECORDING), ["a1"], ["c2"]), ["b2"], -1), ["d3"], 1.3)
    write_recording(wrong, path := tmp_path / "wrong.csv")
    found = json.loads(run(capsys, "check", "axle", path, "--json", "--picture", tmp_path / "check.svg"))
    assert [(fault["kind"], fault["gauges"]) for fault in found["faults"]] == [
        ("swapped", ["a1", "c2"]),
        ("reversed", ["b2"]),
        ("gain", ["d3"]),
    ]
    assert all({"name", "gain", "angle_deg", "noise"} <= set(gauge) for gauge in found["gauges"])
    assert (tmp_path / "check.svg").stat().st_size > 1000

    said = run(capsys, "check", "axle", path)
    flags = shlex.split(said.split("correction: ")[1].splitlines()[0])
    assert run(capsys, "check", "axle", path, *flags).startswith("No wiring fault found in 12 gauges.")

    clean = json.loads(run(capsys, "identify", "axle", RECORDING, "--json"))
    mended = json.loads(run(capsys, "identify", "axle", path, "--json", *flags))
    unmended = json.loads(run(capsys, "identify", "axle", path, "--json", "--report", tmp_path / "r.html"))
    assert clean["faults"] == mended["faults"] == [] and unmended["faults"] == found["faults"]
    assert clean["crack"] == mended["crack"] == unmended["crack"]
    assert "The channels of a1 and c2 are swapped." in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--swap a1", "--swap takes GAUGE=GAUGE"),
        ("--scale a1=big", "'big' is not a number"),
        ("--scale a1=1,15", "with a decimal point"),
        ("--scale a1=nan", "must be a number"),
        ("--turn a1=5,A1=6", "names A1 twice"),
        ("--reverse z9", "z9 is not a gauge"),
        ("--picture check.doc", "must end in .png"),
    ],
)
def test_a_bad_flag_gets_one_message(flags, message, capsys):
    assert main(["check", "axle", str(RECORDING), *flags.split()]) == 2
    said = capsys.readouterr()
    assert message in said.err and said.out == ""
