"""`believes`: a policy is told one model while the world has another."""

import gc

import numpy as np
import pytest
from farms import farm, gearboxes, run, views, write
from wears import MONITORS, WEARS, component

import windsim
from windsim.health.weibull import Weibull
from windsim.report.run.inputs import inputs

CREWS = {"crew": {"count": 2}}
PAIRS = [(w, m) for w in WEARS for m in MONITORS if m != "signal" or w == "signal"]
WEIBULL = {"model": "weibull", "scale": "300 days", "shape": 3}


def seen(part, **entry):
    data = farm({"part": part}, count=4, crews=CREWS)
    return views(data, every="40 days", **entry)


@pytest.mark.parametrize(("wear", "monitor"), PAIRS)
def test_believing_the_truth_changes_no_prognosis(wear, monitor):
    part = component(wear, monitor)
    told = seen(part, believes={"part": {"wear": WEARS[wear]}})
    for true, believed in zip(seen(part), told, strict=True):
        assert believed.survival([5, 30, 200]) == pytest.approx(true.survival([5, 30, 200]))
        assert believed.belief(believed.groups[0]) == pytest.approx(true.belief(true.groups[0]))


def test_the_prognosis_follows_the_belief_and_the_failures_the_truth():
    part = {"wear": WEIBULL}
    told = seen(part, believes={"part": {"wear": {"scale": "900 days"}}})
    for true, believed in zip(seen(part), told, strict=True):
        assert (believed.age == true.age).all()
        by_hand = np.exp((true.age / 900) ** 3 - ((true.age + 60) / 900) ** 3)
        assert believed.survival(60) == pytest.approx(by_hand)
        assert believed.mean_life == pytest.approx(3 * true.mean_life)


def test_a_monitor_that_is_trusted_too_far_makes_silence_look_safe():
    monitor = {"model": "alarm", "detects": 0, "warning": "60 days", "warning_spread": 0}
    part = {"wear": WEIBULL, "monitor": monitor}
    view = seen(part, believes={"part": {"monitor": {"detects": 1}}})[5]
    assert view.survival(50)[view.age > 60] == pytest.approx(1)
    assert seen(part)[5].survival(50).min() < 0.9


def test_a_believed_error_widens_the_same_prediction():
    part = {"wear": WEIBULL, "monitor": {"model": "life_prediction", "error": 0.05}}
    true, told = seen(part)[1], seen(part, believes={"part": {"monitor": {"error": 0.5}}})[1]
    assert told.predictions().life == pytest.approx(true.predictions().life)
    assert (told.survival(20) < true.survival(20)).all()


@pytest.mark.parametrize("monitor", ["none", "inspection", "alarm"])
def test_nothing_in_the_view_leads_to_the_true_model(monitor):
    part = {"wear": WEIBULL | {"scale": "317 days"}, "monitor": MONITORS[monitor]}
    view = seen(part, believes={"part": {"wear": {"scale": "900 days"}}})[2]
    found, waiting = {}, [view]
    while waiting:
        if id(item := waiting.pop()) not in found and not callable(item):
            found[id(item)] = item
            waiting += gc.get_referents(item)
    scales = {
        float(x.scale) for x in found.values() if isinstance(x, Weibull) or hasattr(x, "rate")
    }
    assert scales == {900}


def test_another_kind_of_wear_can_be_believed():
    chain = {"model": "markov", "period": "10 days", "matrix": {"only": [0.9, 0.1]}}
    view = seen({"wear": WEIBULL}, believes={"part": {"wear": chain}})[0]
    assert view.survival(20) == pytest.approx(0.81)
    view = seen({"wear": chain}, believes={"part": {"wear": WEIBULL}})[0]
    assert view.survival(300) == pytest.approx(np.exp(-1))


@pytest.mark.parametrize(
    ("part", "belief", "says"),
    [
        (("weibull", "none"), "{gearbx: {}}", "gearbx: unknown component 'gearbx'"),
        (("weibull", "none"), "{part: {wear: {scael: 3 days}}}", "did you mean 'scale'"),
        (("weibull", "none"), "{part: {corrective: {}}}", "unknown key"),
        (("weibull", "alarm"), "{part: {monitor: {detects: 1.2}}}", "detects: must be at most 1"),
        (("weibull", "alarm"), "{part: {monitor: {warning: -3 days}}}", "warning"),
        (("weibull", "alarm"), "{part: {monitor: {yearly_cost: 5}}}", "no matter of belief"),
        (("weibull", "alarm"), "{part: {monitor: {model: perfect}}}", "under `monitors`"),
        (("weibull", "none"), "{part: {wear: {clock: calendar}}}", "true ages"),
        (("weibull", None), "{part: {monitor: {alarm: 9 days}}}", "cannot add or remove"),
        (("signal", None), "{part: {wear: {model: weibull, rate: 1 / year}}}", "needs `signal`"),
        (("markov", None), "{part: {wear: {model: weibull, rate: 1 / year}}}", "cannot read"),
    ],
)
def test_a_belief_that_cannot_be_held_is_refused_with_its_line(tmp_path, part, belief, says):
    write(tmp_path, farm({"part": component(*part)}, crews=CREWS), "base.yaml")
    text = f"extends: base.yaml\npolicies:\n  reactive:\n    believes: {belief}\n"
    with pytest.raises(windsim.InputError) as error:
        windsim.load_scenario(write(tmp_path, text))
    assert says in str(error.value) and "farm.yaml:4" in str(error.value)


def test_a_changed_belief_is_not_answered_from_stored_runs_and_the_report_shows_both(tmp_path):
    def results(error):
        entry = {"type": "tian_thresholds", "believes": {"gearbox": {"monitor": {"error": error}}}}
        return run(gearboxes(policies={"p": entry}, replications=1), folder=tmp_path)

    first, last = results(0.02), results(0.6)
    assert not first.replications.equals(last.replications)
    (row,) = inputs(last.scenario, [])["Beliefs"].rows
    assert row == ["p", "gearbox", "life_prediction, error 0.6", "life_prediction, error 0.1"]
