"""The manual's examples run, its links lead somewhere, and its generated pages are up to date."""

import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import reader_files
from farms import write

import windsim

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "reports/README.md", *sorted(DOCS.glob("*.md"))]
INSTALLS = re.compile(r"^(make |pip install |python3 -m venv |\. \.venv/).*", re.MULTILINE)
FILE_NAME = re.compile(r"# (\w+\.(?:yaml|py))\n")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def examples(language):
    """Those that stand alone. A block that names its file runs with its page's commands."""
    return [
        pytest.param(code, id=page.name)
        for page in PAGES
        for kind, code in blocks(page)
        if kind == language and not FILE_NAME.match(code)
    ]


def follow(page, folder):
    """Types a page's commands into one shell, as its reader would, and returns their output."""
    for _, code in blocks(page):
        if named := FILE_NAME.match(code):
            (folder / named[1]).write_text(code, encoding="utf-8")
    script = INSTALLS.sub("", "".join(code for kind, code in blocks(page) if kind == "sh"))
    assert "windsim " in script
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    shell = subprocess.run(
        ["bash", "-euxo", "pipefail", "-c", script],
        cwd=folder,
        env=os.environ | {"PATH": path, "COLUMNS": "120"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert shell.returncode == 0, shell.stdout + shell.stderr
    for said in re.findall(r"`(reports/[\w/-]+/\w+\.\w+)`", page.read_text("utf-8")):
        assert "typical_onshore" in said or any(folder.rglob(said)), said  # `make demo` writes it
    return shell.stdout


def words(table):
    return " ".join(table.replace("─", "").split())


@pytest.mark.slow_except("markets.md", "tutorial.md")
@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})


@pytest.mark.parametrize("code", [e for e in examples("yaml") if "version:" in e.values[0]])
def test_whole_scenarios_run(code, tmp_path):
    results = windsim.run(windsim.load_scenario(write(tmp_path, code)), replications=1)
    assert results.replications["revenue"].min() > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "write_files"),
    [
        ("README.md", None),
        ("docs/offshore.md", None),
        ("docs/policies.md", None),
        ("docs/fleet.md", None),
        ("docs/files.md", reader_files.buoy_years),
        ("docs/fitting.md", reader_files.maintenance_records),
    ],
)
def test_a_pages_commands_run(page, write_files, tmp_path):
    if write_files:
        write_files(tmp_path)
    follow(ROOT / page, tmp_path)


@pytest.mark.slow
def test_the_tutorial_puts_a_new_policy_on_the_suites_page(tmp_path):
    page = DOCS / "tutorial.md"
    ranking = dict(blocks(page))["text"]
    assert words(ranking) in words(follow(page, tmp_path))
    assert "MyPolicy" in (tmp_path / "farm/reports/suite/report.html").read_text("utf-8")


def test_the_tutorial_shows_the_policy_that_init_writes():
    policy = (ROOT / "policies/my_policy.py").read_text("utf-8")
    assert ("python", policy) in blocks(DOCS / "tutorial.md")


@pytest.mark.slow
def test_downloaded_files_lead_to_a_report_and_a_plan(tmp_path):
    page = DOCS / "own-farm.md"
    reader_files.own_farm(tmp_path)
    fitted = re.findall(r"^ *(wear: .*)", follow(page, tmp_path), re.MULTILINE)
    assert fitted == re.findall(r"wear: .*", (tmp_path / "farm.yaml").read_text("utf-8"))
    assert "The forecast covers 10 days" in (tmp_path / "reports/farm-plan/plan.html").read_text(
        "utf-8"
    )
    orders = pd.read_csv(tmp_path / "reports/farm-plan/orders.csv")
    assert ["WTG07", "generator", "repair"] in orders[
        ["turbine", "component", "work"]
    ].values.tolist()


@pytest.mark.slow
def test_the_guide_to_studies_and_its_forms_of_vary(cli, tmp_path):
    page = DOCS / "studies.md"
    follow(page, tmp_path)
    quick = ("--set", "duration=1 year", "--replications", 1, "--no-report")
    for values in re.findall(r"\| `(--vary .*?)` \|", page.read_text("utf-8")):
        assert cli("sweep", "farm", *shlex.split(values), *quick).status == 0, values


def test_the_reference_is_up_to_date():
    for name, text in runpy.run_path(DOCS / "generate.py")["pages"]().items():
        assert (DOCS / name).read_text("utf-8") == text, f"{name} is stale: run `make docs`"


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ]
