"""MATLAB files: written by SciPy, or by h5py in the layout of version 7.3."""

import sys

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from hotr_core.base.errors import InputError
from hotr_field.files import channels
from hotr_field.files.read import read_recording
from tests.field.files.exports import GAUGES, TIME, VALUES, check

EACH = dict(zip(GAUGES, VALUES.T, strict=True))
TABLE = np.column_stack([TIME, VALUES])


def cells(*items):
    array = np.empty(len(items), object)
    array[:] = items
    return array


def structures(*items):
    return np.array([tuple(item.values()) for item in items], [(key, object) for key in items[0]])


def save_hdf5(path, variables):
    """Arrays are transposed, text is UTF-16, and a cell holds references into the group #refs#."""

    def put(parent, name, value):
        if isinstance(value, np.ndarray) and value.dtype.names:
            node, kind = parent.create_group(name), "struct"
            for key in value.dtype.names:
                del put(node, key, cells(*value[key])).attrs["MATLAB_class"]
        elif isinstance(value, dict):
            node, kind = parent.create_group(name), "struct"
            for key, item in value.items():
                put(node, key, item)
        elif isinstance(value, str | list):
            codes = np.array([[ord(letter) for letter in text] for text in np.atleast_1d(value)], "u2")
            node, kind = parent.create_dataset(name, data=codes.T), "char"
        elif np.asarray(value).dtype == object:
            links = [[put(refs, str(len(refs)), item).ref] for item in value]
            node, kind = parent.create_dataset(name, data=links, dtype=h5py.ref_dtype), "cell"
        else:
            node, kind = (
                parent.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip"),
                "double",
            )
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        refs = file.create_group("#refs#")
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save(path, variables, version):
    if version == "7.3":
        save_hdf5(path, variables)
    else:
        savemat(path, variables, format="4" if version == "4" else "5", do_compression=version == "7")
    return path


FLAT = {
    "vectors and time": {"time": TIME, **EACH, "unit": "um/m", "gains": np.ones(3), "note": "run 2"},
    "vectors and a rate": {"Fs": 8000.0, **EACH, "units": "um/m", "channels": 3},
    "a step": {"Tstart": -0.01, "Tinterval": 1 / 8000, **EACH, **{f"{g}_unit": "ue" for g in GAUGES}},
    "a time for each": {"oil": np.ones(600), "time_oil": 10 * TIME, "unit": "ue", **EACH}
    | {f"time_{g}": TIME for g in GAUGES},
    "a slower vector": {"t_slow": 10 * TIME[:60], "oil": np.ones(60), **EACH, "t": TIME, "unit": "ue"},
    "names in a char array": {"data": VALUES, "names": GAUGES, "sample_rate": 8000, "unit": "ue"},
}
NESTED = {
    "a matrix with time": {
        "data": TABLE,
        "names": cells("t", *GAUGES),
        "units": cells("s", "ue", "ue", "ue"),
    },
    "a matrix beside time": {"strain": VALUES.T, "t": TIME, "ch": cells(*(f"{g} [µm/m]" for g in GAUGES))},
    "names for all but time": {"y": TABLE, "labels": cells(*GAUGES), "unit": "ue"},
    "a structure": {"run": {"time_ms": 1000 * TIME, **EACH}, "units": dict.fromkeys(GAUGES, "ue")},
    "settings apart": {"strain": EACH, "info": {"SampleRate": "8 kHz", "Unit": "ue"}},
    "a cell of vectors": {"x": cells(*VALUES.T), "names": cells(*GAUGES), "dt": 125e-6, "unit": "ue"},
    "an array of structures": {
        "ch": structures(
            {"name": "oil", "unit": "C", "fs": 800, "data": np.ones(60)},
            *({"name": g, "unit": "ue", "fs": 8000, "data": x} for g, x in EACH.items()),
        )
    },
    "Simulink": {
        "out": {
            "time": TIME,
            "signals": structures(*({"values": x, "label": f"{g} [ue]"} for g, x in EACH.items())),
        }
    },
    "catman": {"File_Header": {"SampleFrequency": "8000,00"}}
    | {f"Channel_{n}_Data": x for n, x in enumerate(TABLE.T)}
    | {
        f"Channel_{n}_Header": {"SignalName": g, "Unit": "µm/m" if n else "s"}
        for n, g in enumerate(["Time 1", *GAUGES])
    },
    "time and value pairs": {g: np.column_stack([TIME, x]) for g, x in EACH.items()} | {"unit": "ue"},
}


@pytest.mark.parametrize(
    ("form", "version"),
    [(form, v) for form in FLAT for v in ("4", "7", "7.3")]
    + [(form, v) for form in NESTED for v in ("6", "7.3")],
)
def test_a_way_of_saving_gives_the_same_gauges(tmp_path, form, version):
    check(save(tmp_path / "run.mat", (FLAT | NESTED)[form], version))


def test_a_matrix_without_names_is_numbered(tmp_path):
    assert read_recording(save(tmp_path / "run.mat", {"x": TABLE}, "7")).names == ("x 2", "x 3", "x 4")


@pytest.mark.parametrize(
    ("version", "limit"), [("7", "MAX_FILE_BYTES"), ("7", "MAX_VALUES"), ("7.3", "MAX_VALUES")]
)
def test_limits_hold_after_unpacking(tmp_path, monkeypatch, version, limit):
    path = save(tmp_path / "run.mat", {"run": {"g1": np.zeros(200_000)}, "fs": 100}, version)
    assert path.stat().st_size < 100_000
    monkeypatch.setattr(channels, limit, 100_000)
    with pytest.raises(InputError, match="too large"):
        read_recording(path)


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
def test_a_file_cut_short_is_refused(tmp_path, version):
    path = save(tmp_path / "run.mat", FLAT["a step"], version)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_recording(path)


def test_version_7_3_names_its_extra(tmp_path, monkeypatch):
    path = save(tmp_path / "run.mat", FLAT["a step"], "7.3")
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"hotr-core\[mat\]"):
        read_recording(path)


def test_a_timetable_is_refused_with_a_way_out(tmp_path):
    path = save(tmp_path / "run.mat", {"T": np.arange(6)}, "7.3")
    with h5py.File(path, "r+") as file:
        file["T"].attrs.update(MATLAB_class=np.bytes_("timetable"), MATLAB_object_decode=3)
    with pytest.raises(InputError, match="table2struct"):
        read_recording(path)


def test_no_other_file_is_read_through_a_link(tmp_path):
    save(tmp_path / "other.mat", {"secret": VALUES[:, 0]}, "7.3")
    path = save(tmp_path / "run.mat", FLAT["a step"], "7.3")
    with h5py.File(path, "r+") as file:
        file["linked"] = h5py.ExternalLink(str(tmp_path / "other.mat"), "secret")
    assert read_recording(path).names == tuple(GAUGES)
