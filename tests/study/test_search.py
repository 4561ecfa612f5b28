"""The search and its race, on surfaces whose answer is known."""

import math
from typing import Annotated

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windsim import Duration, InputError, Policy, Tunable
from windsim.agent.tunable import declared
from windsim.policies.registry import BUILT_IN, find_policy
from windsim.study.tune.candidates import Candidate, CandidatePool
from windsim.study.tune.search import ParameterSearch
from windsim.study.tune.space import axes_of, parse_ranges


class Params(Policy.Params):
    share: Annotated[float, Tunable(0, 1)] = 0.5
    risk: Annotated[float, Tunable(1e-8, 0.1, log=True)] = 0.01
    batch: Annotated[int, Tunable(1, 4)] = 1
    wait: Annotated[Duration, Tunable("1 week", "2 years", log=True)] | None = None
    notice: Annotated[Duration, Tunable("30 min", "2 days")] = Duration("1 h")
    way: Annotated[str, Tunable(choices=["near", "far"])] = "near"
    label: str = ""


AXES = {axis.name: axis for axis in axes_of(Params, {})}


def search(profit, start, budget, seed=1, noise=0.0, refusal=lambda values: ""):
    """Each replication has a large luck that all share, and a small one of each candidate's."""
    rng = np.random.default_rng(seed)

    def simulate(asked):
        assert not any(refusal(values) for values, _ in asked)
        return [
            [profit(values) + 50 * math.sin(n) + noise * rng.normal() for n in replications]
            for values, replications in asked
        ]

    searcher = ParameterSearch([AXES[name] for name in start], refusal, seed, budget)
    searcher.open(start)
    return searcher.run(simulate)


def bowl(values):
    return -((values["share"] - 0.3) ** 2) - (math.log10(values["risk"] / 1e-5) / 7) ** 2


@given(st.sampled_from(list(AXES.values())), st.floats(0, 1))
def test_every_position_is_a_valid_value_that_lies_near_it(axis, position):
    value = axis.at(position)
    Params(**{axis.name: value})
    grain = 0.25 if axis.choices else 0.126 if axis.whole else 0.02
    assert abs(axis.position(value) - position) <= grain


def test_the_type_decides_what_a_range_yields():
    assert [AXES["batch"].at(p) for p in np.arange(0.05, 1, 0.125)] == [1, 1, 2, 2, 3, 3, 4, 4]
    assert AXES["share"].at(0.4321) == 0.432
    assert AXES["risk"].at(3 / 7) == 1e-5
    assert AXES["wait"].at(0.5) == f"{round(math.sqrt(7 * 730.5))} days"
    assert [AXES["notice"].at(p) for p in (0, 1)] == ["0.5 h", "48 h"]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("shar=0..1", "unknown parameter; did you mean 'share'"),
        ("share=1..0", "must rise"),
        ("share=0..1:log", "above zero"),
        ("share=a..b", "expected a number"),
        ("batch=1.5..3", "whole numbers"),
        ("wait=3..9 days", "needs a unit"),
        ("label=1..2", "give it choices"),
        ("way=near,,far", "a value is missing"),
        ("share", "expected NAME=LOW..HIGH"),
    ],
)
def test_bad_ranges_are_refused(option, cause):
    with pytest.raises(InputError, match=f"--range.*{cause}"):
        axes_of(Params, parse_ranges([option]))


@pytest.mark.parametrize("given", [{}, {"low": 1}, {"low": 1, "high": 2, "choices": [1]}])
def test_a_declaration_needs_a_range_or_choices(given):
    with pytest.raises(ValueError, match="either"):
        Tunable(**given)


@pytest.mark.parametrize(
    "kind", sorted(set(BUILT_IN) - {"reactive", "on_alarm", "lookahead", "clairvoyant"})
)
def test_built_in_ranges_hold_their_defaults_and_valid_values(kind):
    params = find_policy(kind).Params
    assert declared(params)
    defaults = params.model_construct().model_dump(mode="json")
    for axis in axes_of(params, {}):
        if defaults[axis.name] is not None:
            assert 0 <= axis.position(defaults[axis.name]) <= 1
        for end in (0, 1):
            params(
                **{"d1": {"d2": 0}, "d2": {"d1": 0.9}}.get(axis.name, {}),
                **{axis.name: axis.at(end)},
            )


def test_scores_are_the_least_squares_fit():
    rng = np.random.default_rng(0)
    race = CandidatePool(None)
    race.candidates = [Candidate({}, profits=list(rng.normal(size=n))) for n in (1, 5, 2, 5, 3, 1)]
    cells = [(i, n, x) for i, c in enumerate(race.candidates) for n, x in enumerate(c.profits)]
    design = np.array([[*np.eye(6)[i], *np.eye(5)[n]] for i, n, _ in cells])
    fit = np.linalg.lstsq(design, [x for *_, x in cells])[0]
    scores = race.scores()
    assert [scores[c] for c in race.candidates] == pytest.approx(fit[:6] + fit[6:].mean())


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_bottom_of_a_noisy_bowl_and_spends_little_on_the_rim(seed):
    race, winner = search(bowl, {"share": 1.0, "risk": 0.1}, 120, seed, noise=0.004)
    assert bowl(winner.values) > -0.01  # the start's is −0.8, and 3% of the space is this good
    poor = [len(c.profits) for c in race.candidates[1:] if bowl(c.values) < -0.15]
    assert len(poor) >= 4 and max(poor) <= 2 and len(winner.profits) >= 3


@settings(max_examples=12)
@given(st.integers(8, 90), st.integers(0, 99), st.sets(st.sampled_from(list(AXES)), min_size=1))
def test_the_budget_is_kept_and_no_candidate_is_repeated(budget, seed, names):
    start = {name: Params().model_dump(mode="json")[name] for name in sorted(names)}
    race, winner = search(lambda values: 0, start, budget, seed, noise=1)
    assert race.spent <= budget and winner.profits
    assert race.candidates[0].values == start
    assert len({str(c.values) for c in race.candidates}) == len(race.candidates)


def test_invalid_combinations_are_never_simulated():
    def refusal(values):
        return "too risky" if values["risk"] > 1e-4 * values["share"] else ""

    race, winner = search(bowl, {"share": 1.0, "risk": 1e-8}, 80, refusal=refusal)
    assert any(candidate.refusal for candidate in race.candidates)
    assert bowl(winner.values) > -0.02


def test_a_small_space_is_tried_whole():
    def profit(values):
        return -abs(values["batch"] - 3) + (values["way"] == "far")

    race, winner = search(profit, {"batch": 1, "way": "near"}, 80)
    assert len(race.candidates) == 8 and winner.values == {"batch": 3, "way": "far"}


def test_the_start_wins_a_tie_and_may_lie_outside_the_range():
    assert search(lambda values: 0, {"share": 0.5}, 30)[1].values == {"share": 0.5}
    assert search(lambda values: values["share"], {"share": 7.0}, 30)[1].values == {"share": 7.0}
