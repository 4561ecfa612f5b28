"""What the report says, and how it looks in a real browser."""

import io
import os
import shutil
import unicodedata

import pytest
from farms import farm, fixed_life, gearboxes, run
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

import windsim
from windsim.report.run.verdict import verdict
from windsim.report.words import number

HOSTILE = "<img src=x onerror=alert(1)> $\\frac$ [red]"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def test_a_clear_winner_is_named_with_its_lead():
    said = verdict(run(gearboxes()))
    assert said.is_clear
    assert said.answer.startswith("tian earns most: it is ahead of block by")
    assert "95% interval" in said.answer


@pytest.mark.parametrize(
    ("second", "replications", "words"),
    [
        ("150 days", 4, "tie exactly"),
        ("151 days", 4, "More replications"),
        ("9 days", 1, "one replication"),
    ],
)
def test_leaders_that_cannot_be_told_apart_are_said_to_be(second, replications, words):
    policies = {
        n: {"type": "scheduled", "interval": i} for n, i in {"a": "150 days", "b": second}.items()
    }
    said = verdict(run(gearboxes(policies=policies, replications=replications)))
    assert not said.is_clear and "cannot be told apart" in said.answer
    assert words in " ".join([said.answer, *said.details])


def test_winning_by_running_the_fleet_down_is_pointed_out():
    # One repair leaves a tenth of a life; two services cost 30 more and leave a whole one.
    worn = {
        "wear": fixed_life("200 days"),
        "corrective": {"cost": 170},
        "preventive": {"cost": 100},
    }
    data = farm({"p": worn}, replications=3, duration="380 days")
    data["policies"]["serviced"] = {"type": "scheduled", "interval": "189 days"}
    said = verdict(run(data))
    assert said.answer.startswith("reactive earns most")
    assert "leaves a more worn fleet than serviced" in said.details[0]


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0"), (0.01234, "0.0123"), (-1234.5, "−1.23 k"), (27_680_000, "27.7 M")]
)
def test_figures(value, text):
    assert number(value) == text


@pytest.fixture(scope="module")
def browser():
    chromium = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    data = gearboxes(name=HOSTILE, description=HOSTILE, currency="$$")
    data["policies"][HOSTILE] = data["policies"].pop("tian")
    data["policies"]["_" + "long" * 30] = {"type": "reactive"}
    folder = tmp_path_factory.mktemp("report")
    windsim.save(run(data), folder)
    return folder / "report.html"


@pytest.mark.parametrize("width", [1200, 360])
def test_the_page_in_chromium(browser, report, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    trouble = []
    page.on(
        "request",
        lambda r: r.url.startswith("data:") or r.url == report.as_uri() or trouble.append(r),
    )
    page.on("console", trouble.append)
    page.on("dialog", trouble.append)
    page.goto(report.as_uri())
    assert page.inner_text("h1") == HOSTILE
    assert page.inner_text("#answer").startswith(f"{HOSTILE} earns most")
    assert page.locator("h2").all_inner_texts() == [
        "Ranking",
        "The farm",
        "Usual and bad years",
        "Cost by kind",
        "Downtime by cause",
        "By component and task",
        "Availability by month",
        "One replication",
        "Life left in the fleet",
        "Inputs",
    ]
    targets = [link.get_attribute("href") for link in page.locator("nav a").all()]
    titles = [page.inner_text(f"{target} h2") for target in targets]
    assert titles == page.locator("nav a").all_inner_texts() == page.locator("h2").all_inner_texts()
    drawn = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(drawn) == 9 and all(0.7 < min(width, 900) / natural < 1.3 for natural in drawn)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not trouble


@pytest.mark.slow_except("A4")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_every_column_is_on_the_printed_page(browser, tmp_path, paper):
    changes = {"duration": "2 years", "replications": 2, "fixed_costs": {"rent": {"per_year": 1e6}}}
    scenario = windsim.load_scenario("offshore_monitored", changes | {"sites.farm.count": 8})
    windsim.save(windsim.run(scenario, policies=["reactive", "tian_thresholds"]), tmp_path)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    cells = page.locator("thead th, tbody tr:last-child td:last-child").all_inner_texts()
    printed = "".join(p.extract_text() for p in PdfReader(io.BytesIO(page.pdf(format=paper))).pages)
    printed = "".join(unicodedata.normalize("NFKC", printed).split())
    assert (
        len(cells) > 80 and [cell for cell in cells if "".join(cell.split()) not in printed] == []
    )
    # Chromium would shrink a page that is too wide, so the layout is measured as well.
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= 688


@pytest.mark.usefixtures("blank_figures")
def test_a_farm_where_nothing_happens_has_a_report(tmp_path):
    data = farm({"p": {"wear": {"model": "weibull", "rate": "0 / year"}}}, duration="1 h")
    windsim.save(run(data | {"market": {}}), tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "Under reactive, the farm costs 0.0 USD a kW-year" in page and "Ranking" not in page
