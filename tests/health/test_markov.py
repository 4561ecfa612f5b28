"""Markov wear, inspections, and how well beliefs are calibrated."""

from bisect import bisect_right

import numpy as np
import pytest
from farms import farm, hours_of, mean, run, scripted, views, write
from wears import MATRIX, WEARS

from windsim import Inspect, Maintain, Part, PolicyError, random_streams
from windsim.health.bands import Bands, estimate_chain
from windsim.health.markov import Markov
from windsim.health.weibull import Weibull
from windsim.validation.calibration import calibration

ROWS = np.array(list(MATRIX.values()))
WHOLE = np.vstack((ROWS, np.eye(5)[3:]))
WEAR = Markov(list(MATRIX), ROWS, 7.0)
KEYS = [random_streams.branch(random_streams.key("markov"), n) for n in range(20_000)]
# One step a day, straight down the states, and then the second failure mode.
STAIRS = {
    "model": "markov",
    "period": "1 day",
    "modes": ["never", "always"],
    "matrix": {"a": [0, 1, 0, 0, 0], "b": [0, 0, 1, 0, 0], "c": [0, 0, 0, 0, 1]},
}


def state_at(life, age):
    return life.states[bisect_right(life.leaves, age)] if age < life.span else 3 + life.mode


@pytest.mark.parametrize(("start", "weeks"), [(0, 1), (0, 20), (1, 5)])
def test_drawn_lives_follow_the_matrix(start, weeks):
    states = [state_at(WEAR.draw(key, start=start), 7 * weeks) for key in KEYS]
    expected = np.linalg.matrix_power(WHOLE, weeks)[start]
    assert np.bincount(states, minlength=5) / len(KEYS) == pytest.approx(expected, abs=0.012)


@pytest.mark.slow_except("0.0")
@pytest.mark.parametrize("age", [0.0, 100.0])
def test_survival_and_mean_life_agree_with_drawn_lives(age):
    left = np.array([WEAR.draw(key, age).span for key in KEYS]) - age
    days = np.array([3.0, 30, 100, 400, 5000])
    survival = np.exp(WEAR.log_survival(np.array(age), days))
    assert survival == pytest.approx((left[:, None] > days).mean(axis=0), abs=0.012)
    assert age or WEAR.mean_life == pytest.approx(left.mean(), rel=0.015)


def test_the_belief_is_equation_2():
    belief = np.eye(3)[0]
    for _ in range(9):
        belief = belief @ ROWS[:, :3] / (belief @ ROWS[:, :3]).sum()
    assert WEAR.belief(np.array([0]), np.array([63.0]))[0] == pytest.approx(belief)
    assert WEAR.chain(14).stay == pytest.approx((WHOLE @ WHOLE)[:3, :3])


def test_each_failure_mode_has_its_own_repair():
    repairs = {"never": {"cost": 1}, "always": {"cost": 50, "lead_time": "2 days", "work": "1 day"}}
    results = run(farm({"p": {"wear": STAIRS, "corrective": repairs}}, duration="7 days"))
    assert (mean(results, "om_cost"), mean(results, "downtime_days")) == (50, 3)
    assert results.events.query("event == 'failure'")["detail"].tolist() == ["always"]


def test_a_level_returns_the_part_to_its_state_and_may_stop_the_turbine_at_once():
    minor = {"to": "b", "cost": 2, "lead_time": "10 h", "stop_on_order": True}
    part = {"wear": STAIRS, "preventive": {"minor": minor, "major": {"cost": 9}}}
    policy = scripted(lambda farm: [Maintain(Part(0, 0), level="minor")] if farm.day == 0 else [])
    results = run(farm({"p": part}, duration="59 h", policies={"p": policy}))
    assert (mean(results, "om_cost"), mean(results, "downtime_lead_time_days")) == (2, 10 / 24)
    assert 34 < hours_of(results, "failure")[0] <= 58
    with pytest.raises(PolicyError, match="no level 'mijor'; did you mean"):
        run(
            farm({"p": part}, policies={"p": scripted(lambda f: [Maintain((0, 0), level="mijor")])})
        )


@pytest.mark.parametrize("work", ["0 h", "2 h"])
def test_an_inspection_is_paid_for_makes_the_belief_exact_and_shares_its_visit(work):
    after = []

    def orders(farm):
        if farm.day == 70 and not after:
            after.append(None)
            return [Inspect(part) for part in farm.parts(~farm.has_order)]
        if len(after) == 1:
            after.append(farm.belief(farm.groups[0])[farm.age[:, 0] > 69.9])
            return [Maintain(farm.parts(~farm.has_order)[0])]
        return []

    monitor = {"model": "inspection", "cost": 3, "work": work}
    part = {
        "wear": WEARS["markov"],
        "monitor": monitor,
        "preventive": {},
        "corrective": {"lead_time": "1 year"},
    }
    policy = scripted(orders, every="70 days", wakes_on=("inspected",))
    data = farm({"p": part}, count=40, duration="71 days", turbine={"stop_cost": 1})
    results = run(data | {"policies": {"p": policy}})
    assert set(after[1].ravel()) == {0, 1} and after[1].any(axis=0).all()
    assert mean(results, "cost_inspection") == 3 * mean(results, "inspections") == 3 * len(after[1])
    assert (mean(results, "visits"), mean(results, "cost_stops")) == (1, 1)


@pytest.mark.slow_except("weibull, inspected")
@pytest.mark.parametrize(
    ("case", "most"),
    [
        ("markov", 0.02),
        ("weibull, age alone", 0.02),
        ("weibull, inspected", 0.02),
        ("weibull, predicted", 0.15),
    ],
)
def test_beliefs_are_calibrated(case, most):
    """The last is Tian's prediction, which ignores the population and so cannot be exact."""
    found = calibration(case, seed=1, turbines=400)
    assert found.mean_error < most
    assert found.at_30_percent == pytest.approx(0.3, abs=most + 0.02)


def test_the_bands_matrix_keeps_the_time_in_each_band():
    chain = estimate_chain(Weibull(1000, 5), Bands(280, 70), 7.0)
    weeks = chain.new @ np.linalg.inv(np.eye(3) - chain.stay)
    assert weeks * 7 == pytest.approx([918 - 280, 210, 70], rel=0.02)
    assert chain.fail[:2].sum() == 0


def test_a_band_is_read_off_any_prognosis():
    part = {"wear": {"model": "weibull", "scale": "1000 days", "shape": 1e6}, "monitor": "perfect"}
    view = views(farm({"p": part}, count=3, site={"age": ["0 days", "900 days", "990 days"]}))[0]
    assert view.belief(view.groups[0]).tolist() == np.eye(3).tolist()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"wear": STAIRS | {"matrix": {"a": [0.5, 0.3, 0.1]}}},
            "wear.matrix.a: this row sums to 0.9",
        ),
        ({"wear": STAIRS | {"matrix": {"a": [0.5, 0.5]}}}, "row 'a' has 2 numbers"),
        ({"wear": STAIRS | {"matrix": {"a": [1, 0, 0]}}}, "from row 'a' the part can never fail"),
        ({"corrective": {"never": {}}}, "failure mode 'always' has no task"),
        ({"corrective": {"never": {}, "alwys": {}}}, "did you mean 'always'?"),
        (
            {"corrective": {"never": {}, "always": {"cots": 1}}},
            "always.cots: unknown key; did you mean 'cost'?",
        ),
        ({"corrective": {"never": {}, "always": {"crew": "x"}}}, "always.crew: unknown crew"),
        ({"preventive": {"minor": {"to": "d"}}}, "preventive.minor returns to 'd'"),
        ({"preventive": {"minor": {"max_wind": "2 m/s"}}}, "preventive.minor: can never be done"),
        ({"monitor": {"model": "inspection", "max_wind": "2 m/s"}}, "monitor: can never be done"),
    ],
)
def test_faults_name_the_row_the_mode_or_the_task(cli, tmp_path, change, words):
    status, _, err = cli("check", write(tmp_path, farm({"p": {"wear": STAIRS} | change})))
    assert status == 2 and words in err
