"""A file for each channel, a layout that the user states, and MDF files."""

import json
from datetime import UTC

import numpy as np
import pytest
from asammdf import MDF, Signal

import hotr_field
from hotr_core.base.errors import InputError
from hotr_field.cli.main import main
from hotr_field.files.gauges import read_signals
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, NAMES, RATE, START, TIME, TIMED, VALUES, check, rows
from tests.field.files.test_clocks import EXAMPLE
from tests.field.files.test_kinds import COLUMNS, SCOPE, saved  # noqa: F401 (a fixture)

SINGLES = {
    "headed": ("ch{n}.csv", lambda g, x: f"time [s],{g} [ue]\n" + rows(f"{{t}},{{{x}}}")),
    "one heading for all": ("{g}.csv", lambda g, x: "Time,Ampl [ue]\n" + rows(f"{{t}},{{{x}}}")),
    "no time": ("{g}.txt", lambda g, x: "fs: 8000\nUnit: um/m\n" + rows(f"{{{x}}}")),
    "a source": (
        "C{n}.txt",
        lambda g, x: f"Source,{g}\nVertical Units,ue\nSecond,Value\n" + rows(f"{{t}},{{{x}}}"),
    ),
    "settings beside": (
        "F0001+CH{n}.CSV",
        lambda g, x: "".join(
            f"{setting.replace('G', g)},{line},\n"
            for setting, line in zip([*SCOPE, *[",,"] * 600], rows(f"{{t}},{{{x}}}").split(), strict=False)
        ),
    ),
}


@pytest.mark.parametrize("form", SINGLES)
def test_a_file_for_each_channel(tmp_path, form):
    name, content = SINGLES[form]
    paths = [tmp_path / name.format(g=g, n=n) for n, g in enumerate(GAUGES)]
    for path, (g, x) in zip(paths, COLUMNS.items(), strict=True):
        path.write_text(content(g, x))
    joined = "+".join([str(paths[0]), paths[1].name, str(paths[2])])
    for source in (tmp_path, paths[::-1], tmp_path / "*.*", joined):
        check(source)
    (tmp_path / "screen.png").write_bytes(b"\x89PNG\0\0\0\rIHDR")
    check(
        tmp_path, VALUES[:, ::-1], warns=["screen.png"], channels={"g1": paths[2].stem, "g3": paths[0].stem}
    )


def test_a_folder_of_whole_recordings_is_not_one(tmp_path):
    for name in ("monday.csv", "tuesday.csv"):
        (tmp_path / name).write_text(f"time [s],{NAMES}{TIMED}")
    with pytest.raises(InputError, match="monday.csv and tuesday.csv hold the same channels"):
        read_signals(tmp_path, GAUGES)
    with pytest.raises(InputError, match="friday.csv: no such file"):
        read_signals(f"{tmp_path}/monday.csv+friday.csv", GAUGES)


def test_the_command_joins_files_that_share_out_the_gauges(tmp_path, capsys):
    whole = hotr_field.read_recording(EXAMPLE)
    for name, values in zip(whole.names, whole.samples.T, strict=True):
        np.savetxt(tmp_path / f"{name}.csv", np.c_[whole.time, values], "%.9g", ",", header="t [s],y [ue]")
    found = []
    for source in ([EXAMPLE], [tmp_path], sorted(tmp_path.iterdir())):
        assert main(["identify", "beam", "--json", *map(str, source)]) == 0
        found.append(json.loads(capsys.readouterr().out)["crack"])
    assert found[0] and found[0] == found[1] == found[2]
    assert main(["identify", "beam", str(tmp_path), "--report", str(tmp_path / "g1.csv"), "--force"]) == 2
    assert "one of the inputs" in capsys.readouterr().err


HEADINGS = ["time [ms]", "g1 [ue]", "g2 [ue]", "g3 [ue]"]


@pytest.mark.parametrize(
    ("content", "layout"),
    [
        ("1,2,3,4\n" * 3000 + rows("{ms},{a},{b},{c}"), {"first_row": 3001, "columns": HEADINGS}),
        (rows("7~{ms}~{a}~{b}~{c}"), ["separator=~", f"columns=-,{','.join(HEADINGS)}"]),
        ("::".join(HEADINGS) + "\n" + rows("{ms}::{a}::{b}::{c}"), {"separator": "::"}),
        (
            "ready\n" + rows("<{ms}> A{a}ue B{b}ue C{c}ue\nok"),
            {"pattern": r"<(.+)> A(.+)ue B(.+)ue C(.+)ue", "columns": HEADINGS},
        ),
    ],
    ids=["first row", "separator", "long separator", "pattern"],
)
def test_a_stated_layout(saved, content, layout):  # noqa: F811
    recording = read_recording(saved(content), layout=layout)
    assert (recording.names, recording.units, recording.rate_hz) == (tuple(GAUGES), ("ue",) * 3, RATE)
    np.testing.assert_array_equal(recording.samples, VALUES)


def test_a_layout_in_a_file_serves_the_command(tmp_path, capsys):
    lines = "".join(f"{n / 8000:.6f};{10 * a:,.0f}\n" for n, a in enumerate(VALUES[:, 0] / 20))
    (tmp_path / "run.csv").write_bytes(f"t [s];ось\n{lines}".encode("cp1251"))
    (tmp_path / "layout.toml").write_text('decimal = "."\nencoding = "cp1251"\n')
    main(["channels", str(tmp_path / "run.csv"), "--json", "--layout", str(tmp_path / "layout.toml")])
    assert json.loads(capsys.readouterr().out)["channels"] == [{"name": "ось", "unit": "", "samples": 600}]


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("skip=3", "no key 'skip'. Its keys are separator"),
        ("first_row", "KEY=VALUE or a TOML file"),
        ("first_row=0", "a line's number, from 1"),
        ("first_row=9000", "empty from line 9000 on"),
        ("encoding=zip", "name of an encoding"),
        ("pattern=(", "regular expression"),
        ("pattern=(x)", "empty"),
        ("columns=a,b", "4 cells, but the layout's columns list 2"),
        ({"missing": "none"}, "must be numbers"),
        ({"columns": 3}, "list of headings"),
    ],
)
def test_a_wrong_layout_is_named(saved, layout, message):  # noqa: F811
    with pytest.raises(InputError, match=message):
        read_recording(saved(f"time [s],{NAMES}{TIMED}"), layout=layout)


def write_mdf(path, version="4.10", values=VALUES, invalid=None):
    """Gauges as counts with their conversion, beside a slow channel and one of text."""
    time, line = np.arange(len(values)) / RATE, {"a": 0.1, "b": 0.0}
    counts = np.rint(10 * values.T).astype(np.int32)
    with MDF(version=version) as file:
        file.header.start_time = START.replace(tzinfo=UTC)
        file.append([Signal(np.arange(4.0), np.arange(4) / 43, "degC", "oil")])
        file.append(
            [
                Signal(x, time, "µm/m", g, conversion=line, invalidation_bits=invalid)
                for g, x in zip(GAUGES, counts, strict=True)
            ]
        )
        file.append([Signal(np.array([b"go"]), np.zeros(1), name="note", encoding="latin-1")])
        return file.save(path, overwrite=True)


@pytest.mark.parametrize("version", ["3.30", "4.10"])
def test_an_mdf_file(tmp_path, version):
    check(path := write_mdf(tmp_path / "run", version))
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples[:500, 0], 43 * TIME[:500], atol=1e-6)
    assert recording.started.date() == START.date()
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="MDF file is damaged"):
        read_recording(path)


def test_samples_that_an_mdf_file_marks_as_invalid_are_missing(tmp_path):
    invalid = (TIME > 0.01) & (TIME < 0.012)
    check(write_mdf(tmp_path / "run", invalid=invalid), np.where(invalid[:, None], np.nan, VALUES))
