"""Intervals cover the truth, `--precision` tightens them, and a winner is not named by luck."""

import json

import numpy as np
import pandas as pd
import pytest
from farms import farm, gearboxes, run, scripted, write
from mishaps import Desk, assert_same
from scipy import stats

import windsim
from windsim import Maintain
from windsim.loading.load import load_and_check
from windsim.report.run.verdict import verdict
from windsim.runs.precision import MIN_REPLICATIONS, Precision
from windsim.runs.runner import ReplicationRunner
from windsim.runs.statistics import estimate

# Failures are a Poisson process, of mean 5 a year, whatever is replaced. So each policy's repairs
# cost 500 on average, and three rounds of replacement on one turbine lose exactly their cost.
MEMORYLESS = farm(
    {
        "p": {
            "wear": {"model": "weibull", "rate": "5 / year"},
            "corrective": {"cost": 100},
            "preventive": {"cost": 70},
        }
    },
    replications=10,
    policies={
        "reactive": {"type": "reactive"},
        "block": {"type": "scheduled", "interval": "100 days"},
    },
)
PROFIT, GAIN = 365.25 * 24 - 500, -3 * 70


def covers(interval, truth):
    return interval.low <= truth <= interval.high


@pytest.mark.slow
def test_intervals_cover_a_known_answer_95_times_in_100(tmp_path):
    file = write(tmp_path, MEMORYLESS)
    studies = [load_and_check(file, {"seed": seed}) for seed in range(200)]
    with ReplicationRunner(jobs=2, folder=tmp_path / "out") as runner:
        for precision in (None, "80", "40%"):
            runs = runner.run(studies, Precision.parse(precision), logged=False)
            assert {r.estimate("block", "preventive_jobs") for r in runs} == {(3, 3, 3)}
            gains = [r.estimate("block", "net_profit", minus="reactive") for r in runs]
            gain = np.mean([covers(gain, GAIN) for gain in gains])
            profit = np.mean([covers(r.estimate("reactive", "net_profit"), PROFIT) for r in runs])
            counts = {r.scenario.replications for r in runs}
            print(f"{precision}: {profit:.1%}, {gain:.1%}, {min(counts)} to {max(counts)}")
            # Three standard errors of a share of 200.
            assert (profit, gain) == pytest.approx((0.95, 0.95), abs=0.046)
            assert (len(counts) > 10) == bool(precision)


@pytest.mark.slow_except("15", "30")
@pytest.mark.parametrize("is_share", [False, True])
@pytest.mark.parametrize("needed", [15, 30, 100])
def test_the_stopping_rule_keeps_its_coverage(needed, is_share):
    precision, hits = Precision(1.96 / needed**0.5, is_share), 0
    for sample in np.random.default_rng(needed).normal(1, 1, (2000, 1, 1000)):
        count = MIN_REPLICATIONS
        while (more := precision.next_count(sample[:, :count])) > count:
            count = more
        hits += covers(estimate(sample[0, :count]), 1)
    assert 0.93 <= hits / 2000 <= 0.965


@pytest.mark.slow_except("25%")
@pytest.mark.parametrize("asked", ["50", "25%"])
def test_precision_is_reached_and_is_a_longer_plain_run(cli, tmp_path, asked):
    file = write(tmp_path, MEMORYLESS | {"duration": "2 years"})
    summary = json.loads(cli("run", file, "--precision", asked, "--json", "--no-report").out)
    gain = summary["differences"]["block"]["net_profit"]
    allowed = 50 * 2 if asked == "50" else 0.25 * abs(gain["mean"])
    assert allowed / 2 < gain["high"] - gain["mean"] <= allowed
    assert summary["precision"]["reached"] and summary["replications"] > MIN_REPLICATIONS
    assert windsim.load_results("reports/farm").summary == summary
    plain = windsim.run(windsim.load_scenario("reports/farm/scenario.yaml"))
    assert plain.summary["differences"] == summary["differences"]


def test_the_cap_is_kept_and_a_miss_is_said(cli, tmp_path):
    options = ("--precision", "0.1%", "--max-replications", 25, "--json", "--no-report")
    status, out, err = cli("run", write(tmp_path, MEMORYLESS), *options)
    assert (status, json.loads(out)["replications"]) == (0, 25)
    assert not json.loads(out)["precision"]["reached"]
    assert "±0.1% was not reached at the cap of 25" in err


@pytest.mark.slow
def test_precision_depends_on_neither_workers_nor_interruption(tmp_path):
    desk, options = Desk(tmp_path), {"precision": "8%", "max_replications": 60}
    unbroken = desk.run(**options)

    def interrupt(done, total):
        if done > 2 * MIN_REPLICATIONS + 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        desk.run(**options, jobs=3, folder=desk.out, progress=interrupt)
    assert_same(desk.run(**options, jobs=2, folder=desk.out), unbroken)


@pytest.mark.parametrize(
    "options",
    [
        *(("--precision", asked) for asked in ("0", "-5%", "nan", "inf", "tight", "")),
        ("--max-replications", 50),
        ("--precision", "5%", "--max-replications", 1),
    ],
)
def test_a_senseless_precision_is_refused(cli, options):
    status, _, err = cli("run", "starter", *options)
    assert status == 2 and options[-2] in err


@pytest.mark.parametrize("options", [{"replications": 1}, {}, {"precision": "1%"}])
def test_two_copies_of_a_policy_tie_exactly(options):
    def at_random(self, farm):
        chosen = (self.rng.random(farm.age.shape) < 0.1) & farm.maintainable & ~farm.has_order
        return [Maintain(part) for part in farm.parts(chosen)]

    entry = scripted(None, every="60 days", decide=at_random)
    results = run(gearboxes(policies={"a": entry, "b": entry}, duration="1 year"), **options)
    assert results.estimate("a", "preventive_jobs").mean > 0
    assert not any(results.estimate("a", "net_profit", minus="b"))
    said = verdict(results)
    assert said.answer == "a and b cannot be told apart." and "tie exactly" in said.details[0]
    assert not said.is_clear and results.summary["winner"] is None


def results_of(profits):
    """Results in which each policy has a row of `profits`."""
    names = [f"p{n}" for n in range(len(profits))]
    data = gearboxes(policies={name: {"type": "reactive"} for name in names})
    rows = pd.DataFrame(
        {
            "policy": np.repeat(names, len(profits[0])),
            "replication": 1,
            "net_profit": np.ravel(profits),
            "life_left_value": 0.0,
        }
    )
    return windsim.Results(windsim.Scenario.model_validate(data), rows, *[None] * 5, {}, {})


def test_a_lead_that_counts_alone_may_not_count_among_many():
    noise = np.array([-1.0, 1.0] * 5)
    best, second, poor = noise + 0.85, np.zeros(10), np.full(10, -50.0)
    assert 0.05 / 8 < stats.ttest_rel(best, second).pvalue < 0.05
    assert verdict(results_of([second, best])).is_clear
    many = verdict(results_of([second, best, *[poor] * 7]))
    assert not many.is_clear and "among 8 comparisons it could be luck" in many.details[1]
    sure = results_of([second, best + 1, *[poor] * 7])
    assert "allowing for 8 comparisons" in verdict(sure).details[-1]
    assert sure.summary["winner"] == "p1"
