"""The page that maps the paper to the book leaves nothing out, and points at things that exist."""

import re
from pathlib import Path
from pkgutil import resolve_name

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
PAGES = [*(ROOT / "book").rglob("*.md"), *(ROOT / "notebooks").glob("[0-9]*.py")]
RESULT = re.compile(r"(\w+)\.ipynb#((?:figure|table)-\w+)")
PAPERS_FIGURE = re.compile(r"paper's Fig(?:ure|\.|ures|s\.)\s\d+\w?(?:(?:,| and)\s\d+)*")
_, FIGURES, _, EQUATIONS, _ = (
    [[cell.strip() for cell in line.split("|")[1:-1]] for line in part.splitlines() if line[:2] == "| "][1:]
    for part in (ROOT / "book" / "paper.md").read_text("utf-8").split("\n## ")
)


def chapter(link):
    return (ROOT / "notebooks" / re.search(r"(\w+)\.ipynb", link).expand(r"\1.py")).read_text("utf-8")


def caption(name, anchor):
    cells = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells
    texts = [o.get("data", {}).get("text/markdown", "") for cell in cells for o in cell.get("outputs", [])]
    return next((text for text in texts if f'id="{anchor}"' in text), "")


def test_each_of_the_18_figures_has_one_of_ours():
    assert [int(row[0]) for row in FIGURES] == list(range(1, 19))
    for _, _, ours, _ in FIGURES:
        links = re.findall(r"\[`(\w+)`\]\([\w./]+#figure-(\w+)\)", ours)
        assert links and all(saved_as == anchor for saved_as, anchor in links), ours


def test_our_caption_names_the_figure_of_the_paper():
    unnamed = [
        (number, anchor)
        for number, _, ours, _ in FIGURES
        for name, anchor in RESULT.findall(ours)
        if number not in re.findall(r"\d+", " ".join(PAPERS_FIGURE.findall(caption(name, anchor))))
    ]
    assert unnamed == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_each_link_to_a_chapter_s_figure_or_table_meets_it(page):
    assert [link for link in RESULT.findall(page.read_text("utf-8")) if not caption(*link)] == []


def test_each_of_the_33_equations_is_placed():
    spans = [span.split(" to ") for row in EQUATIONS if row[0][0].isdigit() for span in row[0].split(", ")]
    assert sorted(n for span in spans for n in range(int(span[0]), int(span[-1]) + 1)) == list(range(1, 34))
    for _, _, here, _ in EQUATIONS:
        assert all(rf"\tag{{{n}}}" in chapter(here) for n in re.findall(r"\d+", here.partition(")")[2])), here


def test_the_functions_exist():
    names = {row[2].split("by ")[1] for row in FIGURES if "by " in row[2]} | {row[3] for row in EQUATIONS}
    assert len(names) > 10
    for name in names:
        home, _, last = f"hotr_core.{name[1:-1]}".rpartition(".")  # a module may share a function's name
        assert callable(getattr(resolve_name(home), last)), name
