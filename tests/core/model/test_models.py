"""Model files: ordinary ones just work, and bad ones are told why."""

import pytest

from hotr_core import InputError, load_model
from tests.cases import ROOT

BUILT_IN = ROOT / "hotr_core" / "model" / "builtin"


def saved(tmp_path, name, old="", new="", encoding="utf-8"):
    text = (BUILT_IN / f"{name}.toml").read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "model.toml"
    path.write_bytes(text.replace(old, new, 1 if len(old) > 1 else -1).encode(encoding))
    return path


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("", "", "utf-8-sig"),
        ("\n", "\r\n", "utf-16"),
        ("kind", "# Ø 207 µm\nkind", "cp1252"),
        ('kind = "axle"', "Kind = “Axle”", "utf-8"),
        ("[50, 8, 36]", "[50.0, 8, 36,]", "utf-8"),
        ("kind", "format = 1\nkind", "utf-8"),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_model(tmp_path, old, new, encoding):
    assert load_model(saved(tmp_path, "axle", old, new, encoding)) == load_model("axle")


def test_defaults(tmp_path):
    assert load_model(saved(tmp_path, "beam", 'cracks = "mesh"')).cracks == "resolved"
    assert load_model(saved(tmp_path, "beam", "depth_mm = 5")).gauges[0].depth_mm == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("beam", "length_mm", "lenght_mm", "unknown key lenght_mm.*did you mean length_mm"),
        ("beam", "moment_nm = 1557.3", "", "missing key moment_nm"),
        ("beam", "poisson_ratio = 0.26", "", r"missing key poisson_ratio in \[material\]"),
        ("beam", 'kind = "beam"', "", "missing key kind"),
        ("beam", "x_mm = 135", "x_mm = 1350", "gauge g1 is off the beam"),
        ("beam", "depth_mm = 5", "depth_mm = 201", "gauge g1 is off the beam"),
        ("beam", '"g2"', '"G1"', "two gauges are named"),
        ("beam", "1557.3", "1557,3", "not valid TOML.*line"),
        ("beam", "1557.3", '"1557.3"', "moment_nm must be a number"),
        ("beam", "1557.3", "nan", "moment_nm must be a number"),
        ("beam", "= 210", "= 210e9", "youngs_modulus_gpa must be from"),
        ("beam", "[120, 20]", "[4000, 160]", "past the limit"),
        ("beam", "[120, 20]", "[120.5, 20]", "whole number"),
        ("beam", "kind", "format = 2\nkind", "newer"),
        ("axle", "angle_deg = 5\n", "", "missing key angle_deg"),
        ("axle", "bore_mm = 69.6", "bore_mm = 180", "leaves no wall"),
        ("axle", "[140.4, 180]", "[100, 180]", "must not decrease"),
        ("axle", "[50, 8, 36]", "[2000, 32, 720]", "past the limit"),
        ("axle", "[50, 8, 36]", "[50, 8]", "three counts"),
        ("axle", '"cantilever"', '"four-point"', "moment_nm belongs to"),
        ("wheelset", "[388, 1888]", "[388, 2888]", "rails_mm.*off the axle"),
        ("wheelset", "axle_load_t = 25", "", "missing key axle_load_t"),
    ],
)
def test_a_bad_file_is_told_its_fault(tmp_path, name, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_model(saved(tmp_path, name, old, new))


def test_resolved_cracks_need_some_stations():
    with pytest.raises(InputError, match="at least 4 elements along"):
        load_model("beam", cracks="resolved", elements=[2, 20])


def test_an_unknown_name_lists_the_built_in_ones():
    with pytest.raises(InputError, match="axle, beam, cantilever, wheelset"):
        load_model("axel")
