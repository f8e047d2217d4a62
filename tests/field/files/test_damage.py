"""Damaged files give a recording or one short message. fuzz.py tries many more, outside the suite."""

import random
import struct
import zlib

import h5py
import pytest

from hotr_core.base.errors import InputError
from hotr_field.files.read import read_recording
from tests.field.files.damage import damaged, originals, read_or_refuse
from tests.field.files.exports import VALUES, write_tdms
from tests.field.files.test_matlab import save


def test_a_few_damaged_files_of_each_format(tmp_path):
    rng = random.Random(0)
    for original in dict(originals(tmp_path)).values():
        for _ in range(12):
            (tmp_path / "run").write_bytes(damaged(original, rng))
            read_or_refuse(tmp_path / "run")


def test_a_matrix_larger_than_its_file_is_damage_not_lack_of_memory(tmp_path):
    (tmp_path / "run").write_bytes(struct.pack("<5i", 0, 2**31 - 1, 2**20, 0, 2) + b"x\0" + bytes(80))
    with pytest.raises(InputError, match="damaged"):
        read_recording(tmp_path / "run")


def test_parts_of_a_time_that_add_up_to_none(tmp_path):
    lines = [f"{n},{n % 7},1,{n % 9},{n % 9}" for n in range(50)]
    (tmp_path / "run").write_text("\n".join(["time [s],g1,min,sec,g2", *lines]))
    assert read_recording(tmp_path / "run").names == ("g1", "g2")


def test_a_name_is_printed_on_one_short_line(tmp_path):
    path = write_tdms(tmp_path / "run", ("Run", "g\n\x1b" + "(" * 5000, VALUES[:, 0]))
    assert read_recording(path, rate_hz=100).names == ("g  " + "(" * 297,)


@pytest.mark.parametrize("compressed", [False, True])
def test_an_unknown_type_in_a_mat_file_does_not_crash_scipy(tmp_path, compressed):
    data = save(tmp_path / "run.mat", {"g1": VALUES[:, 0]}, "6").read_bytes()
    header, body = data[:128], data[128:].replace(struct.pack("<2I", 9, 4800), struct.pack("<2I", 8, 4800))
    if compressed:  # as after a flipped bit, the checksum is that of the sound data
        packed = zlib.compress(body)[:-4] + zlib.compress(data[128:])[-4:]
        body = struct.pack("<2I", 15, len(packed)) + packed
    (tmp_path / "run.mat").write_bytes(header + body)
    with pytest.raises(InputError, match="damaged"):
        read_recording(tmp_path / "run.mat")


def test_a_complex_array_without_its_imaginary_part_does_not_crash_scipy(tmp_path):
    path = save(tmp_path / "run.mat", {"run": {"g1": VALUES[:, 0], "g2": VALUES[:, 1]}}, "6")
    real, complex_ = (struct.pack("<3I", 6, 8, flags) for flags in (0x006, 0x806))
    path.write_bytes(path.read_bytes().replace(real, complex_, 1))
    with pytest.raises(InputError, match="values are missing"):
        read_recording(path)


def test_a_shape_with_no_values_behind_it_takes_no_memory(tmp_path):
    path = save(tmp_path / "run.mat", {"fs": 100}, "7.3")
    with h5py.File(path, "r+") as file:
        file.create_dataset("g1", (1, 10**8), float, chunks=(1, 1000))
    with pytest.raises(InputError, match="too small to hold"):
        read_recording(path)


@pytest.mark.parametrize("failure", [ImportError("no such module"), ValueError("numpy.dtype size changed")])
def test_a_failed_import_is_not_blamed_on_the_file(tmp_path, monkeypatch, failure):
    def fail(name):
        raise failure

    files = dict(originals(tmp_path))
    monkeypatch.setattr("hotr_field.files.channels.import_module", fail)
    for form in ("csv", "tdms", "mdf", "mat7", "mat7.3", "xlsx"):
        (tmp_path / "run").write_bytes(files[form])
        with pytest.raises(
            InputError, match=rf"^(?!.*damaged).*cannot be imported \({failure}\).*pip install"
        ):
            read_recording(tmp_path / "run")
