"""What every chapter must hold.

nbval checks that the stored numbers are still true, and in the same run that the visible cells stand alone
in an empty folder: see visible_first.py.
"""

import ast
import re
from pathlib import Path

import nbformat
import pytest
import yaml
from pybtex.database import parse_file

from hotr_book.live import WIDGET
from hotr_book.markup import SOLUTION
from hotr_book.page import kept_numbers
from hotr_book.range_ends import stated_ranges
from hotr_book.script import dependencies, visible_code
from hotr_book.stored import REFERENCE, captions
from hotr_book.sweeps.execute import read_pair

ROOT = Path(__file__).parents[2]
FILES = [path for path in (ROOT / "notebooks").glob("[0-9]*") if path.suffix in (".py", ".ipynb")]
CHAPTERS = sorted({path.with_suffix(".ipynb") for path in FILES})
PAGES = sorted((ROOT / "book").rglob("*.md"))
RELEASED = (ROOT / "tests" / "data" / "parameters-1.0.txt").read_text().splitlines()
CITATION = re.compile(r"bibliography\.md#([a-z]+\d{4}\w*)\)|\{cite(?::\w+)?\}`([\w,]+)`")


@pytest.fixture(params=CHAPTERS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def notebook(path):
    return nbformat.read(path, 4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def shown(notebook, kind):
    """What the chapter's ``Chapter`` displayed of one kind."""
    return [output for output in outputs(notebook) if output.get("metadata", {}).get("hotr") == kind]


def prose(notebook):
    """All that a viewer renders as Markdown, in order."""
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(cell.source)
        parts += [output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", [])]
    return "\n\n".join(parts)


def parameters(notebook):
    """The line that sets each."""
    (cell,) = [cell for cell in code_cells(notebook) if "parameters" in cell.metadata.get("tags", [])]
    return {s.targets[0].id: cell.source.splitlines()[s.lineno - 1] for s in ast.parse(cell.source).body}


def cited(text):
    return {key for found in CITATION.findall(text) for key in "".join(found).split(",")}


@pytest.fixture(scope="module")
def works():
    return set(parse_file(ROOT / "book" / "references.bib").entries)


def test_the_pair_is_in_step(path):
    assert path.exists() and path.with_suffix(".py").exists()
    assert read_pair(path).metadata.jupytext.formats == "ipynb,py:percent"


def test_it_names_its_kernel(notebook):
    assert notebook.metadata.kernelspec.name == "python3"


def test_every_cell_was_run_in_order(notebook):
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1)), "run make refresh"


def test_no_output_is_an_error_a_warning_or_a_dead_widget(notebook):
    for output in outputs(notebook):
        assert output.output_type != "error" and output.get("name") != "stderr", output
        assert WIDGET not in output.get("data", {}), "run make refresh"


def test_no_cell_escapes_nbval(notebook):
    for cell in code_cells(notebook):
        assert "NBVAL_" not in cell.source
        assert not [tag for tag in cell.metadata.get("tags", []) if tag.startswith("nbval")]


def test_nbval_has_numbers_to_compare(notebook):
    texts = [text for cell in notebook.cells for text in kept_numbers(cell).values()]
    digits = [re.search(r"[1-9]\d*", re.sub(r"[.,]", "", text)) for text in texts if "." in text]
    assert sum(len(found[0]) >= 3 for found in digits if found) >= 2, (
        "keep two results to three digits or more"
    )


def test_the_text_quotes_the_run(notebook):
    assert any(re.search(r"(?s)chapter\.text\(.*\{\{\w+\}\}", cell.source) for cell in code_cells(notebook))


def test_it_needs_no_extension_to_be_read(notebook):
    assert not re.findall(r"\{[\w:]+\}`|```\{.*|(?m:^:::.*)|\{\{[a-z]\w+\}\}", prose(notebook))
    kinds = {kind for output in outputs(notebook) for kind in output.get("data", {})}
    assert kinds <= {"text/plain", "text/markdown", "text/html", "image/png"}


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.split()[0])
def test_a_chapter_of_version_1_0_keeps_its_name_and_its_parameters(line):
    name, *old = line.split()
    now = parameters(nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4))
    assert set(old) <= set(now)
    assert "crack_mm" not in now or ("crack_x_mm" in now and "former name" in now["crack_mm"])


def test_its_saved_figures_will_state_every_parameter(notebook):
    names = [name for name, line in parameters(notebook).items() if "former name" not in line]
    (arguments,) = re.findall(r"chapter = Chapter\(([^)]*)\)", "\n".join(c.source for c in notebook.cells))
    assert len(names) > 1
    assert sorted(re.findall(r"[\w=]+", arguments)) == sorted(
        name if name == "output_dir" else f"{name}={name}" for name in names
    )


def test_the_cell_after_its_parameters_states_the_range_of_each_number(notebook):
    first, second = code_cells(notebook)[:2]
    assert (first.metadata.tags, second.metadata.tags) == (["parameters"], ["ranges"])
    values = {}
    exec(first.source, {}, values)
    assert {name for name, value in values.items() if type(value) in (int, float)} <= set(
        stated_ranges(notebook)
    )
    assert {"save_svg": False, "stamp_settings": True}.items() <= values.items()


def test_the_visible_cells_take_nothing_from_the_folded_ones(notebook):
    assert dependencies(notebook) == []
    code = visible_code(notebook)
    assert "print(" in code and "hotr_core" in code
    assert not re.findall(r"\bchapter\.\w+|\bChapter\(|hotr_book\.figures", code)


def test_it_reads_no_file_beside_it(notebook):
    sources = [re.sub(r"\]\(\.\./", "", cell.source) for cell in code_cells(notebook)]
    assert not [source for source in sources if "../" in source], "use hotr_book.example"


def test_every_figure_is_a_png_with_alt_text_and_a_caption(notebook):
    figures = shown(notebook, "figure")
    assert figures and figures == [o for o in outputs(notebook) if "image/png" in o.get("data", {})]
    assert all(len(figure.metadata["image/png"].alt) > 20 for figure in figures)
    for caption in shown(notebook, "caption"):
        assert re.search(r"\.\*\* [^*\s]", caption.data["text/markdown"]), caption
    assert len(captions(notebook)) == len(figures) + len(shown(notebook, "table")), "a name is used twice"


def test_every_reference_meets_its_figure_table_or_equation(notebook):
    text, titles = prose(notebook), captions(notebook)
    for reference in REFERENCE.finditer(text):
        assert reference[0] == f"[{titles.get(reference[2])}{reference[1]}](#{reference[2]})"
    tags = re.findall(r"\\tag\{(\w+)\}", text)
    assert tags == [str(number + 1) for number in range(len(tags))]
    assert set(re.findall(r"[Ee]quations?\s\((\d+)\)", text)) <= set(tags)


def test_it_cites_works_that_the_bibliography_has(notebook, works):
    assert set() < cited(prose(notebook)) <= works


def test_the_bibliography_holds_what_is_cited_and_no_more(works):
    texts = [prose(nbformat.read(path, 4)) for path in CHAPTERS] + [page.read_text("utf-8") for page in PAGES]
    assert cited("\n".join(texts)) == works


def test_every_number_that_a_page_quotes_is_kept():
    kept = {
        f"{path.stem}.{name}"
        for path in CHAPTERS
        for cell in nbformat.read(path, 4).cells
        for name in kept_numbers(cell)
    }
    quoted = set(re.findall(r"\{number\}`([\w.]+)`", "".join(page.read_text("utf-8") for page in PAGES)))
    assert set() < quoted and quoted - kept == set()


def test_each_check_says_what_it_compared(notebook):
    sources = [cell.source for cell in code_cells(notebook) if "chapter.check(" in cell.source]
    assert shown(notebook, "check")
    assert all(source.count("what=") >= source.count("chapter.check(") for source in sources)


def test_it_has_a_live_slider(notebook):
    assert "Run this chapter to move the controls" in prose(notebook)


def test_it_has_an_exercise_with_a_folded_solution(notebook):
    opening, closing = SOLUTION
    assert opening in prose(notebook)
    assert prose(notebook).count("<details>") == prose(notebook).count(closing)


def test_it_holds_no_path_of_a_machine(path):
    text = re.sub(r"[\w+/=]{200,}", "", path.read_text("utf-8"))
    assert not re.findall(r"(?<![\w.])/(?:home|root|tmp|work|Users|var/folders)/\S*|site-packages", text)


def test_the_chapters_stay_under_25_megabytes():
    assert CHAPTERS and sum(path.stat().st_size for path in CHAPTERS) < 25e6


def test_every_chapter_and_page_is_in_the_table_of_contents():
    contents = yaml.safe_dump(yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8")))
    patterns = re.findall(r"(?:root|file|glob): (\S+)", contents)
    pages = [page.relative_to(ROOT).with_suffix("") for page in [*CHAPTERS, *PAGES]]
    assert [page for page in pages if not any(page.match(pattern) for pattern in patterns)] == []
