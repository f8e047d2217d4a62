"""A reader's copy of a released chapter still runs, and Jupyter Book's own command makes a page of it."""

import inspect
import runpy
import subprocess
import sys
from pathlib import Path

import jupytext
import matplotlib as mpl
import yaml
from bs4 import BeautifulSoup

ROOT = Path(__file__).parents[2]
CONFIG = ROOT / "_config.yml"
DATA = ROOT / "tests" / "data"
OLD = """# %% [markdown]
# # An old chapter

# %%
import matplotlib.pyplot as plt
from ipywidgets import IntSlider

from hotr_core.notebook.chapter import Chapter


def draw(name):
    figure, ax = plt.subplots(figsize=(2, 1))
    ax.plot([0, name])
    return figure


chapter = Chapter(None)
chapter.record("third", 1 / 3, "mm", digits=2)
chapter.check("nothing", 0, below=1e-8)
chapter.show(draw(1), "line", alt="A line.", caption="It rises.")
chapter.slider(draw, [1, 2], "lines", label="Slope", alt="Lines.", caption="They rise.", start=1)
chapter.table({"share": [0.25]}, "shares", caption="A quarter.")
chapter.live(draw, name=IntSlider(1, min=1, max=2))

# %% [markdown]
# A third is {eval}`chapter["third"]`, and nothing is {eval}`chapter["nothing"]`.
"""


def imported(name):
    """``module:name.attribute`` as a chapter gets it: the name may be a submodule that is not loaded yet."""
    module, path = name.split(":")
    exec(f"from {module} import {path.split('.')[0]}", names := {})
    return eval(path, names)


def test_every_call_in_the_released_chapters_still_fits_its_function():
    calls = [line.split() for line in (DATA / "calls-in-chapters.txt").read_text().splitlines()]
    misfits = []
    for name, positional, *keywords in calls:
        try:
            inspect.signature(imported(name)).bind(*range(int(positional)), **dict.fromkeys(keywords))
        except (AttributeError, ImportError, TypeError) as error:
            misfits.append(f"{name}: {error}")
    assert calls and misfits == []


def test_the_first_chapter_of_version_1_0_runs_unchanged_and_finds_its_crack(monkeypatch, capsys):
    monkeypatch.chdir(ROOT / "notebooks")  # it reads ../examples
    with mpl.rc_context():
        runpy.run_path(str(DATA / "chapter-00-1.0.txt"))
    printed = capsys.readouterr().out
    assert "x = 172.8 mm, 60°, 13.8 mm deep" in printed and printed.count("**Checked:**") == 2


def test_its_page_has_the_numbers_of_the_run_and_each_figure_once(tmp_path):
    (tmp_path / "notebooks").mkdir()
    jupytext.write(jupytext.reads(OLD, "py:percent"), tmp_path / "notebooks" / "old.ipynb")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: notebooks/old")
    config = yaml.safe_load(CONFIG.read_text("utf-8"))
    config["bibtex_bibfiles"] = [str(CONFIG.parent / name) for name in config["bibtex_bibfiles"]]
    del config["sphinx"]["config"]["html_static_path"]
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(config))
    build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "-W", tmp_path]
    subprocess.run(build, check=True)
    html = (tmp_path / "_build" / "html" / "notebooks" / "old.html").read_text("utf-8")
    page = BeautifulSoup(html, "html.parser").article
    assert "A third is 0.33\N{NO-BREAK SPACE}mm, and nothing is below 10⁻⁸." in page.text
    assert len(page.select("figure")) == 3 and [cell.text for cell in page.select("td")] == ["0.2500"]
