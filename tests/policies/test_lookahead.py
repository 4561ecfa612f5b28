"""`lookahead` and `clairvoyant`, against theory and cases that can be worked by hand."""

import functools
import json

import numpy as np
import pytest
from farms import farm, fixed_life, gearboxes, hours_of, mean, run, views, weather_file, write
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats
from wears import WEARS, component

from windsim.policies.lookahead.monitoring import pooled_survival
from windsim.policies.lookahead.visit_economics import VisitEconomics
from windsim.policies.lookahead.visit_planning import StopCosts, VisitPlanner
from windsim.solvers.renewal import ReplacementProblem, cost_to_go

LOOKAHEAD = {"p": {"type": "lookahead"}}


def days_of(results, event, **columns):
    return [hours / 24 for hours in hours_of(results, event, **columns)]


def timed(life, cost=1000, **corrective):
    """A part whose day of failure is known."""
    return {
        "wear": fixed_life(life),
        "monitor": "perfect",
        "preventive": {"cost": cost},
        "corrective": {"cost": 50_000} | corrective,
    }


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_the_cost_to_go_is_that_of_a_plain_recursion_over_every_belief(seed):
    rng, periods = np.random.default_rng(seed), 7
    rows = rng.dirichlet([3, 2, 1], 2) * [[1, 1, 1], [0, 1, 1]]
    stay, fail = np.hsplit(rows / rows.sum(axis=1, keepdims=True), [2])
    repair, work, look = rng.uniform([[20], [2], [0]], [[40], [10], [2]], (3, periods))

    @functools.cache
    def best(now, state, since):
        if now == periods:
            return 0.0
        belief = np.linalg.matrix_power(stay, since)[state]
        belief = belief / belief.sum()
        failing = float(belief @ fail[:, 0])
        wait = failing * (repair[now] + best(now + 1, 0, 0))
        options = [wait + (1 - failing) * best(now + 1, state, since + 1)]
        if (state, since) != (0, 0):
            options.append(work[now] + best(now, 0, 0))
        if since:
            options.append(look[now] + belief @ [best(now, seen, 0) for seen in (0, 1)])
        return min(options)

    alive = np.array([np.linalg.matrix_power(stay, k) for k in range(periods + 1)])
    new, lead = np.array([0]), np.zeros((periods, 1))
    problem = ReplacementProblem(
        alive, alive[:-1] @ fail, repair[:, None], work[:, None], new, lead, look
    )
    assert cost_to_go(problem).in_visit[0] == pytest.approx([best(0, 0, 0), best(0, 1, 0)])


@pytest.mark.parametrize("lead", [0, 0.25, 1, 1.5, 2])
def test_a_lead_time_between_whole_periods_costs_in_proportion(lead):
    """A sound part never fails, and a worn one with a chance of a half in each period."""
    alive = np.array([np.diag([1, 0.5**k]) for k in range(10)])
    costs = np.ones((9, 1))
    fails, never = alive[:-1] @ [[0], [0.5]], np.full(9, np.inf)
    problem = ReplacementProblem(
        alive, fails, 100 * costs, 10 * costs, np.array([0]), lead * costs, never
    )
    assert cost_to_go(problem).in_visit[0] == pytest.approx(
        [0, np.interp(lead, [0, 1, 2], [10, 55, 77.5])]
    )


@pytest.mark.slow_except("3000")
@pytest.mark.parametrize("visit", [0, 3000])
def test_a_part_that_is_seen_in_alarm_is_mended_and_not_inspected_until_it_fails(visit):
    """Work waits a while for weather and its shift, and a look costs less than a day's risk."""
    matrix = {"good": [0.975, 0.025, 0, 0], "worn": [0, 0.955, 0.045, 0], "bad": [0, 0, 0.83, 0.17]}
    part = {
        "wear": {"model": "markov", "matrix": matrix},
        "monitor": {"model": "inspection", "cost": 300},
        "preventive": {"cost": 9000, "lead_time": "7 days", "work": "7 h", "crew": "crane"},
        "corrective": {"cost": 50_000},
    }
    data = farm(
        {"p": part},
        count=20,
        duration="3 years",
        site={"weather": {"file": "west_texas", "column": "wind_speed_50m"}, "visit_cost": visit},
        turbine={"stop_cost": 15_000, "hub_height": "50 m"},
        crews={"crane": {"shift": "07:00-19:00", "max_wind": "8 m/s"}},
        policies={"p": {"type": "lookahead", "step": "6 days"}},
    )
    results = run(data)
    assert mean(results, "preventive_jobs") > mean(results, "failures")


def test_a_charter_is_priced_whole_if_alarms_cannot_gather_enough_work_to_fill_it():
    """A year's warnings are of some three jobs, which take four of its 14 days."""
    part = {
        "wear": {"model": "weibull", "scale": "11 years", "shape": 2.5},
        "monitor": {"model": "life_prediction", "alarm": "1 year", "error": 0.1},
        "preventive": {"cost": 25_000, "work": "30 h", "crew": "vessel"},
        "corrective": {"cost": 50_000, "work": "30 h", "crew": "vessel"},
    }
    terms = {"mobilisation": "45 days", "mobilisation_cost": 40_000, "length": "14 days"}
    crews = {"vessel": {"day_rate": 8000, "charter": {"model": "on_demand", **terms}}}
    data = farm({"p": part}, count=30, crews=crews, market={"price": 10}, policies=LOOKAHEAD)
    (visits,) = VisitEconomics(views(data | {"duration": "1 day"})[0]).visit_kinds
    assert visits.cost == pytest.approx(40_000 + 14 * 8000, rel=0.1)


def test_a_part_that_is_known_by_age_alone_is_replaced_at_the_textbook_age():
    life = stats.weibull_min(3, scale=1000)

    def rate(age):
        return (1000 + 4000 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    part = {
        "wear": {"model": "weibull", "scale": "1000 days", "shape": 3},
        "preventive": {"cost": 1000},
        "corrective": {"cost": 5000},
    }
    policies = {"p": {"type": "lookahead", "to_the_end": False}}
    results = run(farm({"p": part}, count=5, duration="2 years", policies=policies))
    best = optimize.minimize_scalar(rate, bounds=(100, 2000)).x
    assert min(days_of(results, "start", task="preventive")) == pytest.approx(best, rel=0.03)


@pytest.mark.parametrize(("life", "number"), [(150, 1), (260, 1), (260, 30), (120, 400)])
def test_pooled_predictions_give_bayes_rule(life, number):
    monitor = {"model": "life_prediction", "error": 0.3, "persistence": 0.2}
    part = component("weibull") | {"monitor": monitor}
    group = views(farm({"p": part}, crews={"crew": {}}, duration="1 day"))[0].groups[0]
    error, age, days = 0.3 * np.sqrt(0.2 + 0.8 / number), 100, np.arange(0, 500, 2.0)

    def density(span):
        return stats.weibull_min.pdf(span, 3, scale=200) * stats.norm.pdf(life, span, error * span)

    exact = np.array([integrate.quad(density, age + d, 900)[0] for d in days[:100:20]])
    found = pooled_survival(group, *np.array([[age], [life], [number]], float), days)
    assert found[0, :100:20] == pytest.approx(exact / exact[0], abs=2e-3)


@pytest.mark.parametrize(("key", "block"), [("visit_cost", "site"), ("stop_cost", "turbine")])
@pytest.mark.parametrize(("shared", "together"), [(2000, True), (20, False)])
def test_work_is_brought_forward_only_if_what_it_shares_is_worth_the_life(
    key, block, shared, together
):
    """A hundred days of the second part's life are worth about 1000 × 100 / 500."""
    parts = {"first": timed("400 days"), "second": timed("500 days")}
    policies = {"p": {"type": "lookahead", "to_the_end": False}}
    results = run(farm(parts, duration="520 days", policies=policies, **{block: {key: shared}}))
    first, second = days_of(results, "start", task="preventive")
    assert 390 < first < 400 and mean(results, "failures") == 0
    assert second == first if together else 490 < second < 500


def test_nothing_is_ordered_before_it_must_be():
    part = timed("400 days") | {"preventive": {"cost": 1000, "lead_time": "30 days"}}
    results = run(farm({"p": part}, duration="420 days", policies=LOOKAHEAD))
    (ordered,), (started,) = days_of(results, "order"), days_of(results, "start")
    assert 30 <= started - ordered < 34 and started < 400


@pytest.mark.parametrize(("to_the_end", "jobs"), [(True, 0), (False, 1)])
def test_no_life_is_bought_that_the_run_will_not_use(to_the_end, jobs):
    parts = {"first": timed("400 days"), "second": timed("500 days")}
    policies = {"p": {"type": "lookahead", "to_the_end": to_the_end}}
    results = run(farm(parts, duration="480 days", policies=policies, site={"visit_cost": 2000}))
    assert len(days_of(results, "start", component="second")) == jobs


@pytest.mark.parametrize(("price", "waits"), [(1, True), (100, False)])
def test_a_repair_waits_for_a_planned_visit_if_that_loses_less_than_a_visit(price, waits):
    """Some twenty days of 24 MWh, against a visit of 5000."""
    parts = {
        "planned": timed("400 days") | {"wear": fixed_life("400 days") | {"clock": "calendar"}}
    }
    parts["planned"]["preventive"] = {"cost": 1000, "lead_time": "30 days"}
    parts["sudden"] = {"wear": fixed_life("375 days")}
    data = farm(parts, duration="420 days", site={"visit_cost": 5000}, market={"price": price})
    results = run(data | {"policies": {"p": {"type": "lookahead", "to_the_end": False}}})
    assert mean(results, "visits") == (1 if waits else 2)


def test_the_diary_finds_the_cheapest_visits_for_jobs_with_one_best_day():
    rng, days = np.random.default_rng(1), np.arange(10.0)
    for _ in range(20):
        cost = np.abs(days - rng.integers(0, 10, (6, 1))) * rng.uniform(1, 3, (6, 1))
        ((when, _),) = VisitPlanner(days, np.full(10, 5.0), 1.0, 3.0, 10).plan(
            [StopCosts.alone(cost, np.full(6, 1e9))]
        )
        subsets = (np.arange(1, 1024)[:, None] >> np.arange(10)) % 2 == 1
        best = min(cost[:, s].min(axis=1).sum() + 5 * s.sum() for s in subsets)
        assert cost[range(6), when].sum() + 5 * len(set(when)) == pytest.approx(best)


@pytest.mark.slow_except("usage")
@pytest.mark.parametrize("wear", WEARS)
def test_clairvoyant_forestalls_failures_with_little_life_given_up(wear):
    policies = {kind: {"type": kind} for kind in ("lookahead", "clairvoyant")}
    data = farm({"p": component(wear)}, count=10, crews={"crew": {"count": 10}}, policies=policies)
    data["sites"]["site"]["weather"] = {"file": "west_texas", "column": "wind_speed_50m"}
    data["turbines"]["t"]["hub_height"] = "50 m"
    results = run(data | {"duration": "1.5 years"})
    jobs = mean(results, "preventive_jobs", "clairvoyant")
    assert mean(results, "failures", "clairvoyant") <= 0.05 * jobs
    assert mean(results, "unused_life_days", "clairvoyant") / jobs < 10
    assert results.estimate("clairvoyant", "net_profit", minus="lookahead").mean >= 0


def test_clairvoyant_alone_sees_a_storm_coming(tmp_path):
    wind = np.full(3 * 8760, 8)
    wind[(365 + 100) * 24 : (365 + 140) * 24] = 20
    weather = {"file": str(weather_file(tmp_path, wind)), "years": "historical"}
    part = timed("130 days") | {"preventive": {"cost": 1000, "work": "2 h", "max_wind": "12 m/s"}}
    data = farm({"p": part}, site={"weather": weather}, start="2002-01-01", duration="200 days")
    results = run(data | {"policies": {"p": {"type": "clairvoyant", "to_the_end": False}}})
    assert 90 < days_of(results, "start")[0] < 100 and mean(results, "failures") == 0


@pytest.mark.slow
def test_the_yardstick_is_labelled_and_never_wins(cli, tmp_path):
    policies = {"seer": {"type": "clairvoyant"}, "r": {"type": "reactive"}} | LOOKAHEAD
    path = write(tmp_path, gearboxes(policies=policies, duration="150 days", replications=2))
    done = cli("run", path)
    assert "seer (yardstick)" in done.out and "not a proven optimum" in done.err
    summary = json.loads((tmp_path / "reports/farm/summary.json").read_text())
    assert (summary["ranking"], summary["yardsticks"]) == (["p", "r"], ["seer"])
    assert cli("report", "reports/farm").status == 0
    assert "seer (yardstick)" in (tmp_path / "reports/farm/report.html").read_text()
    write(tmp_path, cli("state", path).out, "fleet.csv")
    assert "cannot plan" in cli("plan", path, "--state", "fleet.csv", "--policy", "seer").err


@pytest.mark.parametrize(
    ("count", "visit", "price", "output"), [(3, 5e4, 0, 0), (1, 1e5, 30, 0), (1, 2e4, 30, 0.9)]
)
def test_a_repair_does_not_wait_for_a_visit_that_would_never_come(count, visit, price, output):
    part = {"wear": {"model": "weibull", "rate": "3 / year"}, "output_when_failed": output}
    parts = {"sudden": part, "planned": timed("900 days")}
    data = farm(parts, count=count, site={"visit_cost": visit}, market={"price": price})
    results = run(data | {"policies": LOOKAHEAD, "duration": "2 years"})
    assert mean(results, "corrective_jobs") == mean(results, "failures") > count


@pytest.mark.parametrize(
    "wear",
    [
        {"model": "weibull", "scale": "1e6 years", "shape": 3},
        {"model": "markov", "matrix": {"good": [1 - 1e-5, 1e-5]}},
    ],
)
def test_a_part_that_lasts_for_ages_is_left_alone(wear):
    part = {"wear": wear, "monitor": {"model": "inspection", "cost": 20}, "preventive": {"cost": 9}}
    policies = {"p": {"type": "lookahead", "step": "1 h"}}
    results = run(farm({"p": part}, duration="3 h", policies=policies))
    assert mean(results, "om_cost") == 0
