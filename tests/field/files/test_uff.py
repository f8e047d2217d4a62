"""Universal files, written by pyuff or laid out byte by byte as dataset 58 prescribes."""

import numpy as np
import pytest
import pyuff

from hotr_core.base.errors import InputError
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, TIME, VALUES, check, dataset


def write_uff(path, binary=0, **fields):
    for n, data in enumerate(VALUES.T):
        dataset = {
            "type": 58,
            "binary": binary,
            "func_type": 1,
            "rsp_node": n + 1,
            "rsp_dir": 1,
            "ref_node": 0,
            "ref_dir": 0,
            "data": data,
            "x": TIME,
            "id1": f"g{n + 1}",
            "rsp_ent_name": "axle",
            "abscissa_spacing": 1,
            "abscissa_spec_data_type": 17,
            "ordinate_spec_data_type": 3,
            "orddenom_spec_data_type": 0,
            "ordinate_axis_units_lab": "um/m",
        }
        pyuff.UFF(str(path)).write_sets(dataset | fields, mode="add")
    return path


def saved(path, *datasets):
    path.write_bytes(b"".join(datasets))
    return path


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("even", [0, 1])
def test_what_pyuff_writes(tmp_path, binary, even):
    check(write_uff(tmp_path / "run.dat", binary, abscissa_spacing=even))


@pytest.mark.parametrize("form", ["text", "<f4", ">f4", "<f8", ">f8"])
@pytest.mark.parametrize("even", [False, True])
def test_each_form_of_the_dataset(tmp_path, form, even):
    sets = [dataset(name, values, form, even) for name, values in zip(GAUGES, VALUES.T, strict=True)]
    other = b"    -1\n   164\n         1SI\n    -1\n"
    check(saved(tmp_path / "run.uff", other, *sets), rtol=1e-7)


def test_text_agrees_with_pyuff(tmp_path):
    path = saved(tmp_path / "run.uff", dataset("g1", VALUES[:, 0] / 7))
    np.testing.assert_array_equal(
        read_recording(path).samples[:, 0], pyuff.UFF(str(path)).read_sets(0)["data"]
    )


@pytest.mark.parametrize(("unit", "codec"), [("µm/m", "cp1252"), ("µm/m", "utf-8"), ("με", "cp932")])
def test_units_in_any_encoding(tmp_path, unit, codec):
    sets = [dataset(g, x, unit=unit, codec=codec) for g, x in zip(GAUGES, VALUES.T, strict=True)]
    check(saved(tmp_path / "run.uff", *sets))


def test_samples_that_spell_a_delimiter_are_samples(tmp_path):
    values = np.ones(40)
    values[7] = np.frombuffer(b"\n    -1\n", "<f8")[0]
    recording = read_recording(saved(tmp_path / "run.uff", dataset("g1", values, "<f8")))
    np.testing.assert_array_equal(recording.samples[:, 0], values)


def test_other_channels_may_have_their_own_abscissa(tmp_path):
    slow = [dataset(f"T{n}", np.ones(9 + n), even=n > 1, step=0.01, unit="C") for n in range(5)]
    sets = [dataset(name, values, even=False) for name, values in zip(GAUGES, VALUES.T, strict=True)]
    check(saved(tmp_path / "run.uff", *slow, *sets))


def test_spectra_are_refused(tmp_path):
    with pytest.raises(InputError, match="no complete time history"):
        read_recording(write_uff(tmp_path / "run.uff", func_type=4, abscissa_spec_data_type=18))


@pytest.mark.parametrize("binary", [0, 1])
def test_a_file_cut_short_gives_its_whole_channels(tmp_path, binary):
    path = write_uff(tmp_path / "run.uff", binary)
    path.write_bytes(path.read_bytes()[:-500])
    recording = read_recording(path)
    assert recording.names == ("g1", "g2")
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        b"    -1\n    58\nnonsense\n    -1\n",
        dataset("g1", VALUES[:, 0]).replace(b"       600", b"       700"),
    ],
    ids=["no header", "too few values"],
)
def test_damaged_files_are_refused(tmp_path, content):
    with pytest.raises(InputError, match="damaged"):
        read_recording(saved(tmp_path / "run", content))
