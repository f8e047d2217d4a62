"""The built book, read in Chromium from a local folder with no network."""

import os
import re
from pathlib import Path
from urllib.parse import urlencode, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from hotr_book.markup import LIVE_NOTE

ROOT = Path(__file__).parents[2]
HTML = Path(os.environ.get("HOTR_BOOK_HTML", ROOT / "_build" / "html"))
PAGES = sorted(page for folder in ("book", "notebooks") for page in (HTML / folder).rglob("*.html"))
PHONE = {"width": 360, "height": 740}
WIDER_PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 800}
UNCUED = """() => [...document.querySelectorAll("article :is(div.math, table)")]
    .filter(box => box.checkVisibility() && box.scrollWidth > box.clientWidth + 1)
    .filter(box => !box.previousElementSibling?.matches(".hotr-cue") || !box.matches(".hotr-more"))
    .map(box => box.textContent)"""
CUT_AT_THE_START = """() => [...document.querySelectorAll("article div.math")]
    .filter(box => box.checkVisibility())
    .filter(box => box.querySelector("mjx-c").getBoundingClientRect().x < box.getBoundingClientRect().x - 1)
    .map(box => box.textContent)"""

pytestmark = pytest.mark.skipif(not PAGES, reason="the book is not built: run make book")


def is_a_file(url):
    return Path(url2pathname(urlsplit(url).path)).is_file()


@pytest.fixture
def phone(browser):
    """A narrow, offline page. The test fails if it asks for anything that the folder does not hold."""
    context = browser.new_context(viewport=PHONE, offline=True)
    page = context.new_page()
    page.set_default_timeout(120_000)
    problems = []
    page.on("request", lambda r: r.url.startswith(("file:", "data:", "blob:")) or problems.append(r.url))
    page.on("requestfailed", lambda r: is_a_file(r.url) or problems.append(r.url))
    page.on("pageerror", lambda error: problems.append(str(error)))
    yield page
    context.close()
    assert problems == []


def visit(page, path):
    page.goto(path.as_uri())
    settle(page)


def settle(page):
    """Wait until the equations are set and the cues are in place."""
    page.wait_for_selector("html[data-settled]", state="attached")


def search(page, query):
    page.goto(f"{(HTML / 'search.html').as_uri()}?{urlencode({'q': query})}")
    return page.locator("#search-results li")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_page_reads_on_a_phone(phone, path):
    visit(phone, path)
    assert phone.locator("article h1").first.is_visible()
    assert phone.locator(".math:not(:has(mjx-container))").all_text_contents() == []
    assert phone.locator("mjx-merror, mjx-mtext[style*='red']").all_text_contents() == []
    assert phone.evaluate("[...document.images].filter(i => !i.naturalWidth || !i.alt).length") == 0
    assert phone.locator("script[type*='jupyter.widget']").count() == 0
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    for size in (PHONE, WIDER_PHONE):
        phone.set_viewport_size(size)
        phone.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
        assert phone.evaluate(CUT_AT_THE_START) == []
        assert phone.evaluate(UNCUED) == []


def test_a_wide_equation_opens_at_its_start_and_scrolls_to_its_end(phone):
    phone.set_viewport_size(WIDER_PHONE)
    visit(phone, HTML / "notebooks" / "03_harmonic_balance.html")
    equation = phone.locator(".hotr-cue + div.math").first
    assert equation.evaluate("box => box.scrollLeft") == 0
    equation.evaluate("box => box.scrollTo(box.scrollWidth, 0)")
    expect(equation).not_to_have_class(re.compile("hotr-more"))
    assert equation.evaluate("box => box.scrollLeft") > 0


def test_a_tap_enlarges_a_figure_and_another_closes_it(phone):
    visit(phone, HTML / "notebooks" / "00_five_minutes.html")
    figure = phone.locator(".hotr-figure").first
    assert figure.get_by_text("tap to enlarge").is_visible()
    figure.locator("img").click()
    assert phone.locator("dialog img").bounding_box()["width"] > 2 * PHONE["width"]
    phone.get_by_role("button", name="Close").click()
    expect(phone.locator("dialog.hotr-enlarged")).to_have_count(0)


def test_the_paper_s_page_shows_its_differences_and_leads_straight_to_our_figure(phone):
    phone.set_viewport_size(DESKTOP)
    visit(phone, HTML / "book" / "paper.html")
    assert phone.locator("article a[href='https://arxiv.org/abs/2507.18636']").count() == 1
    assert phone.locator("table.hotr-more").count() == 0
    phone.locator("table").first.locator("tr").last.locator("a").first.click()
    phone.wait_for_url("**/10_identification_3d.html#figure-monte_carlo")
    settle(phone)
    assert 0 < phone.locator("figure:target img").bounding_box()["y"] < 150


def test_the_copy_button_leaves_out_the_prompt_and_the_output(phone):
    phone.context.grant_permissions(["clipboard-read"])
    visit(phone, HTML / "book" / "guides" / "sweeping.html")
    phone.locator(".highlight-console .copybtn").first.click()
    copied = phone.evaluate("navigator.clipboard.readText()")
    assert copied.strip() == ".venv/bin/hotr sweep examples/oscillator-sweep.yml"


@pytest.mark.parametrize("path", [p for p in PAGES if p.parent.name == "notebooks"], ids=lambda p: p.stem)
def test_a_still_picture_says_how_to_get_its_sliders(path):
    html = path.read_text("utf-8")
    assert html.count('href="../book/guides/running.html#play"') >= html.count(LIVE_NOTE) > 0
    assert 'id="play"' in (HTML / "book" / "guides" / "running.html").read_text("utf-8")


def test_the_front_page_leads_to_a_chapter_through_the_phone_menu(phone):
    phone.goto((HTML / "index.html").as_uri())
    phone.wait_for_url("**/book/index.html")
    phone.locator(".primary-toggle:visible").first.click()
    phone.locator(".bd-sidebar-primary a[href$='01_oscillator.html']").click()
    phone.wait_for_selector("article mjx-container")
    assert "bilinear oscillator" in phone.locator("article h1").inner_text()


@pytest.mark.parametrize(("motion", "picture"), [("no-preference", "idea.gif"), ("reduce", "idea.png")])
def test_the_front_page_moves_only_for_a_reader_who_allows_it(phone, motion, picture):
    phone.emulate_media(reduced_motion=motion)
    visit(phone, HTML / "book" / "index.html")
    assert (
        phone.locator("article img").first.evaluate("i => i.naturalWidth && i.currentSrc").endswith(picture)
    )


def test_search_finds_a_chapter(phone):
    visit(phone, HTML / "book" / "index.html")
    phone.locator(".search-button__button:visible").first.click()
    phone.keyboard.type("superharmonic")
    phone.keyboard.press("Enter")
    assert phone.wait_for_selector("#search-results a[href*='01_oscillator']").is_visible()


@pytest.mark.parametrize(
    ("query", "address", "quoted"),
    [
        ("limits", "book/limits.html", ""),
        ("Limitations", "book/limits.html", ""),
        ("--estimator", "book/reference/command.html#hotr-identify", "--estimator"),
        ("--pool", "book/reference/command.html#hotr-identify", "--pool"),
        ("—pool", "book/reference/command.html#hotr-identify", "--pool"),
        ("hotr identify", "book/reference/command.html#hotr-identify", ""),
        ("harmonic balance", "notebooks/03_harmonic_balance.html", ""),
        ("load_model", "book/reference/api.html#hotr_core.load_model", "load_model"),
        ("HOTr", "", "HOTr"),
    ],
)
def test_search_puts_the_right_passage_first_with_an_excerpt(phone, query, address, quoted):
    first = search(phone, query).first
    assert first.locator("a").get_attribute("href").startswith(address)
    excerpt = first.locator("p").inner_text()
    assert quoted in first.inner_text() and len(excerpt) > 40


@pytest.mark.parametrize("query", ["<img src=x> qzqz", "((qzqz", "crack qzqz"])
def test_search_says_when_it_finds_nothing(phone, query):
    assert search(phone, query).count() == 0
    assert "No section" in phone.locator("#search-results").inner_text()


def test_a_solution_unfolds(phone):
    visit(phone, HTML / "notebooks" / "01_oscillator.html")
    solution = phone.locator("article details:not([class])").first
    folded = solution.bounding_box()["height"]
    solution.locator("summary").first.click()
    assert solution.bounding_box()["height"] > 2 * folded


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_each_citation_and_reference_finds_its_anchor(path):
    for page, anchor in re.findall(r'href="([\w./]*\.html|)#([\w-]+)"', path.read_text("utf-8")):
        if "bibliography" in page or anchor.startswith(("figure-", "table-")):
            assert f'id="{anchor}"' in (path.parent / page if page else path).read_text("utf-8")


SLIDER_PAGES = [page for page in PAGES if "hotr-slider" in page.read_text("utf-8")]


def test_six_chapters_have_a_static_slider():
    assert len(SLIDER_PAGES) >= 6


@pytest.mark.parametrize("path", SLIDER_PAGES, ids=lambda path: path.stem)
def test_a_static_slider_changes_its_figure(phone, path):
    visit(phone, path)
    for figure in phone.locator(".hotr-slider").all():
        seen = []
        for key in ("Home", "ArrowRight", "End"):
            figure.locator("input").press(key)
            seen.append((figure.locator("img:visible").screenshot(), figure.locator("output").inner_text()))
        pictures, labels = zip(*seen, strict=True)
        assert len(set(pictures)) > 1 and labels[0] != labels[1]
