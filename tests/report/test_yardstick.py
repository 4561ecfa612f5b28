"""A yardstick is shown and labelled by every command, and none names it a winner."""

import base64
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from farms import farm, fixed_life, write

import windsim
from windsim.report.compare import page as compare_page
from windsim.report.sweep import page as sweep_page

SEER = "the_all_seeing (yardstick)"
NAME = SEER.split()[0]
PREVENTIVE = "turbines.t.components.part.preventive.cost"


@pytest.fixture
def path(tmp_path):
    """The yardstick, which is also the baseline, is far ahead: it alone avoids the failure."""
    part = {"wear": fixed_life("40 days"), "corrective": {"cost": 1e4}, "preventive": {"cost": 10}}
    policies = {NAME: {"type": "clairvoyant"}, "wait": {"type": "reactive"}}
    market = {"price": 1, "discount_rate": 0.05}
    data = farm(
        {"part": part}, duration="60 days", replications=2, policies=policies, market=market
    )
    return write(tmp_path, data)


def unlabelled(page):
    """Where a table's cell or a figure names it without the label."""
    text = Path(page).read_text()
    figures = [base64.b64decode(svg).decode() for svg in re.findall(r"base64,([^\"]+)", text)]
    words = [" ".join(re.findall(r">([^<]+)</text>", svg)) for svg in figures]
    assert SEER in text
    cells = re.findall(r"<t[hd]\b[^>]*>([^<]*)", text)
    return [each for each in (*words, *cells) if re.search(rf"{NAME}(?! \(yardstick\)|\.)", each)]


def test_every_section_of_a_run_labels_it(cli, path):
    assert cli("run", path, "--jobs", 1, "--out", "r").status == 0
    assert unlabelled("r/report.html") == []
    assert SEER in cli("check", path).out
    assert "yardstick" not in cli("run", path, "--policy", "wait", "--jobs", 1, "--no-report").err


def test_yardsticks_alone_have_no_winner(cli, path):
    both = ("--set", "policies.wait={type: clairvoyant, step: 30 days}")
    done = cli("run", path, *both, "--jobs", 1, "--no-report", "--out", "r")
    assert "none wins" in done.out and "earns most" not in done.out
    assert json.loads(Path("r/summary.json").read_text())["winner"] is None


@pytest.mark.slow
def test_a_sweep_that_moves_only_the_yardstick_is_not_won_by_it(cli, path):
    done = cli("sweep", path, "--vary", f"{PREVENTIVE}=10,20", "--jobs", 1, "--out", "s")
    assert SEER in done.out and "highest for wait at" in done.out
    summary = json.loads(Path("s/summary.json").read_text())
    assert summary["best"]["policy"] == "wait"
    assert [at["yardsticks"] for at in (summary, *summary["points"])] == [[NAME]] * 3
    table = pd.read_csv("s/sweep.csv")
    assert table["yardstick"].equals(table["policy"] == NAME)
    assert unlabelled("s/report.html") == []


def test_a_point_that_turns_a_policy_into_a_yardstick_is_not_the_best(path):
    vary = {"policies.wait.type": ["clairvoyant", "reactive"]}
    found = windsim.sweep(windsim.load_scenario(path), vary, policies=["wait"])
    assert found.summary["best"] == {"point": 2, "policy": "wait", "close_points": []}
    assert [row[1] for row in sweep_page.points(found).rows] == ["wait (yardstick)", "wait"]


def test_a_comparison_shows_it_and_ranks_the_others(path, tmp_path):
    def run(price, *policies):
        return windsim.run(windsim.load_scenario(path, {"market.price": price}), policies=policies)

    found = windsim.compare(run(1), run(2))
    assert [row[1] for row in compare_page.standings(found).rows] == ["wait", SEER] * 2
    assert [each["yardsticks"] for each in found.summary["runs"]] == [[NAME]] * 2
    assert found.table["yardstick"].equals(found.table["policy"] == NAME)
    windsim.save(found, tmp_path / "c")
    assert unlabelled(tmp_path / "c/report.html") == []
    assert "not a proven optimum" in found.summary["notes"][0]
    assert (
        "never wins" in compare_page.verdict(windsim.compare(run(1, "wait"), run(1, NAME))).answer
    )


def test_tuning_it_says_what_it_is(cli, path):
    search = ("--range", "step=2 days,5 days", "--budget", 8, "--jobs", 1, "--no-report")
    done = cli("tune", path, "--policy", NAME, *search, "--out", "t")
    assert f"tuning {SEER}" in done.out and done.err.count("is a yardstick") == 1
    assert json.loads(Path("t/summary.json").read_text())["yardsticks"] == [NAME]
