"""The command, as a script would use it."""

import json
import subprocess
import sys

import numpy as np
import pytest

from hotr_core.harmonics.synthetic import synthesize
from hotr_field.cli.main import main
from hotr_field.files.write import write_recording
from tests.cases import EXAMPLES, ROOT, reference

BEAM, AXLE = (str(EXAMPLES / f"{name}-recording.csv") for name in ("beam", "axle"))
AXLE_CRACK = {"x_mm": 172.8, "depth_mm": 13.8, "angle_deg": 60}
NAMES = [f"{ring}{k}" for ring in "abcd" for k in (1, 2, 3)]
CASES = {str(case["crack"] and case["crack"]["depth_mm"]): case for case in reference("harmonics")[5:]}


@pytest.fixture
def hotr(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder; give its status, its JSON lines or text, and its errors."""
    monkeypatch.chdir(tmp_path)

    def run(line, *paths):
        status = main([*line.split(), *paths])
        out, err = capsys.readouterr()
        return status, [json.loads(row) for row in out.splitlines()] if "--json" in line else out, err

    return run


def test_the_example_recordings_give_their_cracks(hotr):
    for name, path, frequency, crack in (
        ("beam", BEAM, 128, {"x_mm": 900, "depth_mm": 20}),
        ("axle", AXLE, 100, AXLE_CRACK),
    ):
        status, (found,), errors = hotr(f"identify {name} --json", path)
        assert (status, errors, found["cracked"], found["crack"]) == (0, "", True, crack)
        assert found["frequency_hz"] == pytest.approx(frequency, rel=1e-4)
        assert all(low < crack[key] < high for key, (low, high) in found["interval"].items())
    assert "x = 173 mm, 60°, 14 mm deep" in hotr("identify axle", AXLE)[1]


def test_modes_channels_and_simulate(hotr):
    assert hotr("modes axle --json")[1][0]["frequencies_hz"][:2] == pytest.approx([482.75] * 2, abs=0.01)
    (listing,) = hotr("channels --json", BEAM)[1]
    assert (listing["sample_rate_hz"], listing["channels"][3]["name"]) == (pytest.approx(8000), "g4")
    (found,) = hotr("simulate beam --frequency 128 --crack x_mm=903,depth_mm=18 --json")[1]
    assert found["crack"] == {"x_mm": 900, "depth_mm": 20}
    assert found["strain"]["g2"][2] == pytest.approx([6.678749e-06, -1.21009e-07], rel=1e-5)  # harmonics.json


@pytest.mark.parametrize("estimator", ["likelihood", "paper"])
def test_a_time_integrated_recording_is_identified(hotr, estimator):
    hotr(
        "simulate beam --frequency 128 --crack x_mm=290,depth_mm=30 --method time --record r.csv --noise 0.05"
    )
    (found,) = hotr(f"identify beam r.csv --json --estimator {estimator}")[1]
    assert found["crack"]["x_mm"] == 290


def recorded(path, strain, **options):
    write_recording(
        synthesize(NAMES, strain, 100, seconds=1.03, rate_hz=6250, noise_percent=1, **options), path
    )


def test_drift_reverse_and_an_oval_wheel(hotr):
    cracked, sound = CASES["13.8"]["strain"], CASES["None"]["strain"]
    oval = np.outer(np.arange(7) == 2, 0.01 * sound[1] * np.exp(0.8j))
    later = 1.2 * np.exp(2j * np.arange(7))[:, None]
    recorded("drift.csv", cracked, speed_drift=lambda t: 0.02 * np.sin(5 * t))
    recorded("reverse.csv", cracked.conj(), seed=1)
    recorded("healthy.csv", sound + oval, seed=2)
    recorded("oval.csv", (cracked + oval) * later, seed=3)
    recorded("sound.csv", (sound + oval) * later, seed=4)
    drift, reverse, unaided = hotr("identify axle --json drift.csv reverse.csv sound.csv")[1]
    assert (drift["crack"], reverse["crack"], reverse["direction"]) == (AXLE_CRACK, AXLE_CRACK, "reverse")
    assert unaided["verdict"] == "unexplained"
    found, nothing = hotr("identify axle --json --baseline healthy.csv oval.csv sound.csv")[1]
    assert (found["crack"], nothing["cracked"], nothing["crack"]) == (AXLE_CRACK, False, None)


@pytest.mark.parametrize("workers", ["", "--workers 2"])
def test_one_bad_file_does_not_stop_the_rest(hotr, tmp_path, workers):
    (tmp_path / "empty.csv").touch()
    status, lines, errors = hotr(f"identify beam --json --report out.html {workers}", BEAM, "empty.csv", BEAM)
    assert [line.get("cracked") for line in lines] == [True, None, True]
    assert (status, lines[0]) == (2, lines[2])
    assert "empty.csv" in errors and "empty.csv" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_an_interruption_keeps_what_is_finished(hotr, monkeypatch, tmp_path):
    from hotr_field.verdict import measurement

    def read(path, *gauges, read=measurement.read_parts, **options):
        if path == "stop":
            raise KeyboardInterrupt
        return read(path, *gauges, **options)

    monkeypatch.setattr(measurement, "read_parts", read)
    status, lines, _ = hotr("identify beam --json --report out.html", BEAM, "stop", BEAM)
    assert (status, len(lines), (tmp_path / "out.html").exists()) == (130, 1, True)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulate beam --frequency 128 --crack x_mm=1300,depth_mm=10", "outside the beam"),
        ("simulate beam --frequency 128 --crack x_mm=300,depth_mm=200", "through the beam"),
        ("simulate axle --frequency 100 --crack x_mm=300,depth_mm=60,angle_deg=0", "through the axle"),
        ("simulate beam --frequency 128 --crack x_mm=300", "lacks depth_mm"),
        ("simulate beam --frequency 128 --crack x=300,depth_mm=5", "unknown or repeated key 'x'"),
        ("simulate beam --frequency 128 --crack x_mm=nan,depth_mm=5", "x_mm must be a number"),
        ("simulate beam --frequency -1", "frequency"),
        ("simulate beam --speed 100", "wheels"),
        ("simulate beam --frequency 128 --noise 1", "needs --record"),
        ("simulate beam --frequency 128 --record new.csv --rate 400", "Nyquist"),
        ("simulate beam --frequency 128 --record short.csv", "--force"),
        (
            "simulate beam --frequency 128 --cracks resolved --method time --crack x_mm=300,depth_mm=9",
            'cracks = "mesh"',
        ),
        ("identify axle short.csv", "a1"),
        ("identify beam short.csv", "short|turns"),
        ("identify beam missing.csv", "no such file"),
        ("identify beam short.csv --report short.csv --force", "one of the inputs"),
        ("identify beam short.csv short.csv --false-alarm 5", "false-alarm"),
        ("identify beam short.csv --map g1", "GAUGE=CHANNEL"),
        ("modes nothing.toml", "no such file"),
    ],
)
def test_bad_input_gets_one_message_and_harms_nothing(hotr, tmp_path, line, cause):
    short = "".join((EXAMPLES / "beam-recording.csv").read_text().splitlines(keepends=True)[:70])
    (tmp_path / "short.csv").write_text(short)
    status, out, errors = hotr(line)
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert any(word in errors for word in cause.split("|"))
    assert [file.read_text() for file in tmp_path.iterdir()] == [short]


def test_help_needs_no_numerics():
    code = "import sys; from hotr_field.cli.main import parser; parser(); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_mesh_that_locks_gets_a_warning(hotr, tmp_path):
    text = (ROOT / "hotr_core" / "model" / "builtin" / "beam.toml").read_text("utf-8")
    (tmp_path / "coarse.toml").write_text(text.replace("[120, 20]", "[5, 4]"), "utf-8")
    status, _, errors = hotr("modes coarse.toml")
    assert status == 0 and "1.2 times as long" in errors
