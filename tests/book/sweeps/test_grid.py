from pathlib import Path

import pytest

from hotr_book.sweeps.plan import read_grid
from hotr_core.base.errors import InputError

NOTEBOOK = '# %% tags=["parameters"]\ndepth = 1.0\nshift: float = -1\nnames = []\noutput_dir = None\n'
EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.yml"))


@pytest.fixture
def read(tmp_path):
    (tmp_path / "n.py").write_text(NOTEBOOK)
    (tmp_path / "plain.py").write_text("# %%\nx = 1\n")

    def read(text, encoding="utf-8"):
        (tmp_path / "grid.yml").write_bytes(text.encode(encoding))
        return read_grid(tmp_path / "grid.yml")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_grid_is_every_combination(read, encoding, tmp_path):
    text = "notebook: .\\n.py\r\noutput: ü\r\ngrid:\r\n\tdepth: [1e-3, 010]\r\n"
    text += "\tshift: [-2, 3]\r\nfixed: {names: [a]}"
    grid = read(text, encoding)
    assert [run.parameters for run in grid.runs] == [
        {"depth": depth, "shift": shift, "names": ["a"]} for depth in (0.001, 10) for shift in (-2, 3)
    ]
    assert grid.output == tmp_path / "ü"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "must hold keys"),
        ("notebook: [", "not valid YAML"),
        ("grid: {depth: 1}", "must name a 'notebook'"),
        ("notebook: other.py", "there is no notebook"),
        ("notebook: plain.py", "needs a cell tagged 'parameters'"),
        ("notebook: n.py\ngird: {}", "no key 'gird': did you mean 'grid'"),
        ("notebook: n.py\ngrid: {dept: [1]}", "no parameter 'dept': did you mean 'depth'"),
        ("notebook: n.py\nfixed: {colour: 1}", "it takes depth, shift, names"),
        ("notebook: n.py\ngrid: [1]", "'parameter: value'"),
        ("notebook: n.py\ngrid: {depth: []}", "no values for 'depth'"),
        ("notebook: n.py\ngrid:\n  depth: 1, 2", "depth takes a number"),
        ("notebook: n.py\nfixed:\n  shift:", "shift takes a number, not None"),
        ("notebook: n.py\ngrid: {depth: 1, depth: 2}", "'depth' is given twice"),
        ("notebook: n.py\ngrid: {depth: 1}\nfixed: {depth: 2}", "under both"),
        ("notebook: n.py\nfixed: {output_dir: here}", "the sweep sets output_dir"),
        ("notebook: n.py\nfixed: {names: &loop [*loop]}", "more than 100,000 values"),
        (f"notebook: n.py\ngrid: {{depth: {[*range(101)]}, shift: {[*range(100)]}}}", "10,100 runs"),
    ],
    ids=lambda value: value[:40],
)
def test_a_mistake_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_name_real_chapters_and_parameters(path):
    assert len(read_grid(path).runs) > 1
