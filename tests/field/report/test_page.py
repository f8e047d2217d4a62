import os
from dataclasses import replace

import pytest
from bs4 import BeautifulSoup

from hotr_core import InputError, __version__, load_model
from hotr_field.cli.main import main
from hotr_field.report.page import write_report
from hotr_field.report.series import places
from hotr_field.verdict.explanations import Explanation
from tests.cases import EXAMPLES

HOSTILE = '</title><script>alert("x")</script>&amp;.csv'


def read(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def moved(result, **changes):
    """The same verdict for another crack, known to ±1 in each of its numbers."""
    crack = replace(result.crack, **changes)
    return replace(result, crack=crack, interval={k: (v - 1, v + 1) for k, v in crack.as_dict().items()})


@pytest.fixture(scope="module")
def mixed(case, tmp_path_factory):
    """A report of every verdict and a failure, with awkward text wherever users can put it."""
    model, results = case
    found = results["crack"]
    rival = Explanation(replace(found.crack, x_mm=432.1), found.interval, 0.25)
    entries = [
        (HOSTILE, replace(found, rivals=(rival,), warnings=("<b>dead</b>",))),
        (os.fsdecode(b"m\xe4rz.csv"), results["no crack found"]),
        ("long" * 50, results["unexplained"]),
        ("paper.csv", results["paper"]),
        ("bad.csv", "<i>no rows</i>"),
    ]
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(path, model, entries, inputs={"<u>": "<u>base</u>"})
    return path


def test_each_verdict_is_stated_with_its_evidence(case, mixed):
    results, page = case[1], read(mixed)
    crack, sound, misfit, paper, failed = page.select("section")
    assert "Crack at x = 180 mm" in crack.select_one(".verdict").text
    assert results["crack"].interval_words.split("depth ")[1].removesuffix(" mm") in crack.text
    assert "432" in crack.text and "25 %" in crack.text and "Predicted" in crack.text
    assert str(results["no crack found"]) in sound.text and "Blind spots" in sound.text
    assert results["unexplained"].misfit in misfit.text and "Position" not in misfit.text
    assert "gives no interval" in paper.text and "nan" not in paper.text
    assert [len(part.select("img")) for part in (crack, sound, misfit, paper, failed)] == [2, 2, 3, 2, 0]
    assert "2 with a crack, 1 unexplained, 1 with no crack found, 1 not analysed" in page.text
    assert "What the method cannot see" in page.text and __version__ in page.footer.text


def test_an_alarm_that_is_not_located_is_given_no_place(case, tmp_path, monkeypatch):
    monkeypatch.setattr("hotr_field.report.page.DPI", 20)
    model, found = case[0], case[1]["crack"]
    weak = replace(found, located=False, interval=found.interval | {"x_mm": (20, 520)})
    write_report(tmp_path / "r.html", model, [("weak", weak), ("again", weak)])
    page = read(tmp_path / "r.html")
    assert "crack, not located" in page.text and "x 20 to 520 mm" in page.text
    assert "180" not in page.select_one("table").text + page.select_one("section dl").text
    assert "Trend" not in page.text


def test_users_text_stays_text(case, mixed):
    page = read(mixed)
    assert not page.select("script, b, i, u, [onerror]")
    for text in (
        HOSTILE,
        "m\\xe4rz.csv",
        "<b>dead</b>",
        "bad.csv: <i>no rows</i>",
        "<u>base</u>",
        *case[0].names,
    ):
        assert text in page.text


def test_the_page_shows_offline_on_a_phone(browser, mixed):
    page = browser.new_context(viewport={"width": 340, "height": 700}, offline=True).new_page()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(mixed.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert [url for url in requests if not url.startswith("data:")] == [mixed.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 500 && image.alt)")


def test_only_cracks_at_one_place_form_a_trend(case):
    model, results = case
    found = results["crack"]
    series = {
        1: moved(found, x_mm=180),
        2: moved(found, x_mm=400),
        3: results["unexplained"],
        4: moved(found, x_mm=190),
        5: replace(moved(found, x_mm=290), interval=found.interval | {"x_mm": (0, 540)}),
    }
    groups = [set(group) for group in places(model, series)]
    assert [group - {5} for group in groups if group - {5}] == [{1, 4}, {2}]
    if model.kind == "axle":
        turned = {n: moved(found, angle_deg=angle) for n, angle in enumerate([355, 180, 5])}
        assert [list(group) for group in places(model, turned)] == [[0, 2], [1]]


@pytest.mark.parametrize(("last", "words"), [(25, "has grown"), (21, "neither shown"), (15, "do not heal")])
def test_growth_is_claimed_only_beyond_the_intervals(case, tmp_path, monkeypatch, last, words):
    monkeypatch.setattr("hotr_field.report.page.DPI", 20)
    model, found = case[0], case[1]["crack"]
    write_report(tmp_path / "r.html", model, [("", moved(found, depth_mm=depth)) for depth in (20, last)])
    assert words in read(tmp_path / "r.html").text


def test_a_hundred_recordings_stay_small_and_lose_no_warning(case, tmp_path):
    model, found = case[0], case[1]["crack"]
    entries = [(f"{n}.csv", replace(found, warnings=(f"fault {n}.",))) for n in range(100)]
    write_report(tmp_path / "r.html", model, entries)
    page = read(tmp_path / "r.html")
    assert [item.text for item in page.select(".warnings li")] == [f"fault {n}." for n in range(100)]
    assert len(page.select("img")) == 6 and (tmp_path / "r.html").stat().st_size < 600_000


def test_bad_calls_write_nothing(case, tmp_path):
    model, found = case[0], case[1]["crack"]
    path = tmp_path / "r.html"
    for entries in [], found, [found], [("a", None)]:
        with pytest.raises(InputError, match="pairs"):
            write_report(path, model, entries)
    with pytest.raises(InputError, match="another model"):
        write_report(path, load_model("wheelset"), [("a", found)])
    assert not path.exists()
    path.write_text("mine")
    with pytest.raises(InputError, match="exists"):
        write_report(path, model, [("a", found)])
    assert path.read_text() == "mine"


def test_the_command_reports_the_good_file_and_the_bad(tmp_path):
    files = [str(tmp_path / "missing.csv"), str(EXAMPLES / "beam-recording.csv")]
    assert main(["identify", "beam", *files, "--report", str(tmp_path / "r.html")]) == 2
    missing, found = read(tmp_path / "r.html").select("section")
    assert "no such file" in missing.text and "x = 900 mm, 20 mm deep" in found.text
