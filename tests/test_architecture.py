"""The packages' shape: their public names, and the direction in which their parts import each other."""

import ast
import re
import subprocess
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# A folder may import only those before it. book/structure.md shows the same order.
CORE = "base model structure response crack harmonics paper jobs plotting"
FIELD = "batch tables signals files wiring verdict track planning season report cli"
FOLDERS = [f"hotr_core.{name}" for name in CORE.split()] + [f"hotr_field.{name}" for name in FIELD.split()]
PACKAGES = [
    "hotr_core",
    "hotr_field",
    *(name for name in FOLDERS if (ROOT / name.replace(".", "/")).is_dir()),
]

# What a folder must not know of, although it comes earlier.
HIDDEN = {
    "hotr_core.response": {"hotr_core.structure"},
    "hotr_core.harmonics": {f"hotr_core.{name}" for name in ("structure", "response", "crack")},
    "hotr_field.signals": {f"hotr_core.{name}" for name in ("structure", "crack")},
}


def exported(packages):
    """Each public name, under the first package that exports it. Forwarded names count at their new home."""
    names = {}
    for package in sorted(packages, key=lambda name: not name.startswith("hotr_field")):
        module = import_module(package)
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            names.setdefault((name, id(value)), f"{package}.{name}")
    return set(names.values())


def nodes(file, kind):
    return [node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, kind)]


def imports(file):
    whole = {alias.name for node in nodes(file, ast.Import) for alias in node.names}
    return whole | {node.module for node in nodes(file, ast.ImportFrom)}


def sources(folders):
    return [(folder, file) for folder in folders for file in (ROOT / folder.replace(".", "/")).rglob("*.py")]


def test_data_flows_one_way():
    found = {
        (folder, ".".join(name.split(".")[:2])) for folder, file in sources(FOLDERS) for name in imports(file)
    }
    found = {(a, b) for a, b in found if b in FOLDERS}
    assert ("hotr_core.crack", "hotr_core.structure") in found
    assert [(a, b) for a, b in found if FOLDERS.index(b) > FOLDERS.index(a) or b in HIDDEN.get(a, ())] == []


@pytest.mark.parametrize(
    ("package", "others"), [("hotr_core", "hotr_field hotr_book"), ("hotr_field", "hotr_book")]
)
def test_a_package_does_not_import_those_built_on_it(package, others):
    files = [file for _, file in sources([package]) if file.name != "moved.py"]
    assert len(files) > 20
    assert [
        file for file in files if {name.split(".")[0] for name in imports(file)} & set(others.split())
    ] == []


def test_the_core_simulates_with_the_other_packages_absent():
    script = (
        "import sys; sys.modules.update(hotr_field=None, hotr_book=None)\n"
        "import hotr_core as hotr, hotr_core.paper, hotr_core.plotting\n"
        "response = hotr.simulate(hotr.load_model('beam'), 128, hotr.Crack(x_mm=500, depth_mm=30))\n"
        "print(response.record(noise_percent=1).samples.shape)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "(6400, 4)", done.stderr


def test_a_type_checker_sees_the_top_level_calls(tmp_path):
    calls = ["hotr_core.simulate", "hotr_core.identify", "hotr_field.identify"]
    script = "import hotr_core, hotr_field\n" + "".join(
        f"{call}(1, 2, 3, 4, 5, 6, 7, 8, 9)\n" for call in calls
    )
    (tmp_path / "wrong.py").write_text(script)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", tmp_path / "wrong.py"], capture_output=True, text=True, cwd=ROOT
    )
    assert re.findall(r"wrong.py:(\d): error: Too many positional", done.stdout) == ["2", "3", "4"], (
        done.stdout
    )


def test_only_the_command_names_its_flags():
    numerics = [name for name in FOLDERS if name.startswith("hotr_core")] + ["hotr_field.signals"]
    texts = [str(node.value) for _, file in sources(numerics) for node in nodes(file, ast.Constant)]
    flagged = [text for text in texts if re.search(r"(?<!\S)--[a-z]", re.sub("``.*?``", "", text))]
    assert len(texts) > 500 and flagged == []


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, file in sources(FOLDERS) for node in nodes(file, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


@pytest.mark.parametrize("chapter", sorted(ROOT.glob("notebooks/*.py")), ids=lambda path: path.stem)
def test_a_chapter_imports_exported_names_from_their_present_homes(chapter):
    ours = [node for node in nodes(chapter, ast.ImportFrom) if node.module.startswith("hotr_")]
    assert ours
    for node in ours:
        module = import_module(node.module)
        assert node.module in [*PACKAGES, "hotr_book", "hotr_book.figures"]
        for name in (alias.name for alias in node.names):
            assert name in module.__all__
            home = getattr(getattr(module, name), "__module__", node.module)
            assert not (home.startswith("hotr_field") and node.module.startswith("hotr_core")), name
    whole = {alias.name for node in nodes(chapter, ast.Import) for alias in node.names}
    assert not [name for name in whole if name.startswith("hotr_") and "." in name]


def test_the_api_page_lists_the_exported_names():
    page = (ROOT / "book" / "reference" / "api.md").read_text("utf-8")
    listed = set(re.findall(r"\.\. auto(?!module)\w+:: (hotr_(?:core|field)[\w.]+)", page))
    modules = re.findall(r"\.\. automodule:: (hotr_(?:core|field)\S+)", page)
    assert {name for name in exported(PACKAGES) - listed if name.rpartition(".")[0] not in modules} == set()
