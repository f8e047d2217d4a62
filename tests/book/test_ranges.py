"""A chapter works at the ends of each range that it states, and refuses what lies beyond them."""

import math
from pathlib import Path

import jupytext
import pytest

from hotr_book import allow
from hotr_book.range_ends import range_ends, run_at, stated_ranges
from hotr_book.sweeps.execute import NotebookError, read_pair
from hotr_core import InputError

CHAPTERS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.py"))
CHEAP = ("00", "01")
"""The chapters that are run here. ``make ranges`` runs them all."""


@pytest.mark.parametrize("value", [10, 60, 30.0])
def test_a_range_holds_its_ends_and_its_steps(value):
    assert allow(depth_mm=value, between=(10, 60), step=10) is None


@pytest.mark.parametrize("value", [0, 70, 25, math.nan, math.inf, "30", None, True, [30]])
def test_a_refusal_names_the_parameter_and_its_range(value):
    with pytest.raises(InputError, match="depth_mm must be a number from 10 to 60 in steps of 10, not"):
        allow(depth_mm=value, between=(10, 60), step=10)


def test_a_choice_is_refused_with_the_choices():
    with pytest.raises(InputError, match="place must be one of 'hole', 'fillet', not 'web'"):
        allow(place="web", among=["hole", "fillet"])


def test_the_runs_take_the_ends_together_and_one_at_a_time():
    cell = '# %% tags=["ranges"]\nallow(a=a, between=(-1, 2), step=1)\nallow(b=b, among=["x", "y", "z"])\n'
    notebook = jupytext.reads(cell, "py:percent")
    together = [{"a": -1, "b": "x"}, {"a": 2, "b": "z"}]
    assert range_ends(notebook, together=True) == together
    assert range_ends(notebook) == [*together, {"a": -1}, {"a": 2}, {"b": "x"}, {"b": "z"}]


@pytest.mark.parametrize("script", CHAPTERS, ids=lambda path: path.stem)
def test_the_first_cell_takes_each_end_and_refuses_a_value_beyond_it(script):
    notebook = read_pair(script)
    defaults, ranges = [cell.source for cell in notebook.cells if cell.cell_type == "code"][:2]
    for name, ends in stated_ranges(notebook).items():
        for end, outwards in zip(ends, (-1, 1), strict=True):
            exec(f"{defaults}\n{name} = {end!r}\n{ranges}", {})
            beyond = end + outwards if type(end) in (int, float) else "nonsense"
            with pytest.raises(InputError, match=f"{name} must be"):
                exec(f"{defaults}\n{name} = {beyond!r}\n{ranges}", {})


def test_papermill_s_value_is_the_one_that_is_checked(tmp_path):
    with pytest.raises(NotebookError, match="turns must be a number from 10 to 102, not 500"):
        run_at(tmp_path, (CHAPTERS[0], {"turns": 500}))


@pytest.mark.parametrize("side", [0, 1], ids=["lowest", "highest"])
@pytest.mark.parametrize("script", [s for s in CHAPTERS if s.name.startswith(CHEAP)], ids=lambda s: s.stem)
def test_a_cheap_chapter_runs_at_the_ends_of_its_ranges(script, side, tmp_path):
    run_at(tmp_path, (script, range_ends(read_pair(script))[side]))
    (text,) = tmp_path.glob("*.md")
    assert "**Checked:**" in text.read_text("utf-8")
