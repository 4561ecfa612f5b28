"""The benchmark: its worlds, its scores and its page."""

import json
import shutil
from types import SimpleNamespace

import pytest
from farms import farm, gearboxes, run, write

import windsim
from windsim.inputs import bundled
from windsim.report.suite import page as suite_page
from windsim.scenario.yaml_file import read_yaml
from windsim.study.suite import suite_runner
from windsim.study.suite.drawn_worlds import drawn_world
from windsim.study.suite.published import PUBLISHED
from windsim.study.suite.scoring import overall_scores, world_scores

STORED = read_yaml(bundled.ROOT / "policies/suite/presets.yaml", []).block("worlds")


def test_the_worlds_differ_in_what_matters_and_each_has_its_presets():
    worlds = {
        name: windsim.load_scenario(f"suite_{name}") for name in suite_runner.bundled_worlds()
    }
    parts = [c for w in worlds.values() for t in w.turbines.values() for c in t.components.values()]
    sites = [site for world in worlds.values() for site in world.sites.values()]
    assert len(worlds) >= 8 and {c.wear.model for c in parts} == {
        "weibull",
        "markov",
        "signal",
        "usage",
    }
    assert {"west_texas", "new_york_bight"} <= {site.weather.file for site in sites}
    assert {bool(world.market.ppa) for world in worlds.values()} == {True, False}
    assert set(STORED) == set(worlds)
    for name, world in worlds.items():
        has_alarms = "model='alarm'" in repr(world.turbines)
        assert set(STORED[name]) == {kind for kind in PUBLISHED if has_alarms or kind != "on_alarm"}


@pytest.mark.slow_except("0", "1", "3")
@pytest.mark.parametrize("number", range(8))
def test_a_drawn_world_runs(number):
    data = drawn_world(7, number) | {"duration": "200 days", "replications": 1}
    results = run(data | {"policies": {"lookahead": {"type": "lookahead"}}})
    assert 0.5 < results.replications["time_availability"][0] <= 1
    assert drawn_world(7, number) != drawn_world(8, number)


def test_a_drawn_worlds_stored_presets_hold_for_its_own_seed_alone():
    def untuned(count, seed, budget=None):
        return suite_runner.SuiteRunner([], count, [], {"seed": seed}, budget).untuned

    assert untuned(13, seed=12) == ["drawn_13"]
    assert untuned(1, seed=11) == untuned(1, seed=12, budget=8) == ["drawn_1"]


def test_the_drawn_worlds_with_stored_presets_are_still_the_ones_that_were_tuned():
    """NumPy does not promise the same draws for ever. If this fails, tune them afresh."""
    worlds = [drawn_world(12, number) for number in range(12)]
    sites = [world["sites"]["farm"] for world in worlds]
    assert [site["count"] for site in sites] == [25, 7, 23, 15, 4, 13, 38, 16, 31, 36, 34, 14]
    assert sum(site["visit_cost"] for site in sites) == 226990


def scored(**challengers):
    """A world's scores from given profits in three replications."""
    profits = {"reactive": [10, 20, 30], "aomo": [14, 25, 36], **challengers}
    profits["clairvoyant"] = [20, 30, 40]
    policies = {name: {"type": "reactive"} for name in profits}
    results = run(gearboxes(policies=policies, replications=3, duration="1 day"))
    for name, own in profits.items():
        results.replications.loc[results.replications["policy"] == name, "net_profit"] = own
    return world_scores(results)


def test_scores_by_hand():
    world = scored(lookahead=[16, 27, 39.5], twin=[14, 25, 36])
    assert world["best_published"] == "aomo"
    assert world["policies"]["aomo"]["share"]["mean"] == pytest.approx(0.5)
    assert world["policies"]["aomo"]["share"]["high"] == pytest.approx(
        0.5 + 4.3027 * 0.1 / 3**0.5, abs=1e-4
    )
    own, twin = world["challengers"]["lookahead"], world["challengers"]["twin"]
    assert (own["verdict"], own["gap_closed"]["mean"]) == ("better", pytest.approx(0.5))
    assert (twin["verdict"], twin["lead"]) == ("level", {"mean": 0, "low": 0, "high": 0})
    overall = overall_scores([world, world])
    assert overall["challengers"]["lookahead"]["better"] == 2
    assert list(overall["share"])[:2] == ["clairvoyant", "lookahead"]


@pytest.mark.parametrize(
    ("profits", "ending"),
    [
        ([20, 24, 39], "cannot be told apart in 1."),
        ([17, 27.5, 38], "It closes 50% of the gap to the yardstick (95% interval 50% to 50%)."),
        ([11, 22.5, 34], "closes −50% of the gap to the yardstick (95% interval −50% to −50%)."),
    ],
)
def test_the_headline_claims_no_part_of_the_gap_that_could_be_luck(profits, ending):
    world = scored(lookahead=profits)
    summary = {
        "yardstick": "clairvoyant",
        "worlds": {"mesa": world},
        "overall": overall_scores([world]),
    }
    assert suite_page.verdict(SimpleNamespace(summary=summary)).answer.endswith(ending)


@pytest.mark.slow
def test_a_guest_reaches_the_page_and_a_copy_of_a_policy_ties_with_it(cli, tmp_path, monkeypatch):
    short = {
        "extends": "suite_small_fleet",
        "duration": "2 years",
        "sites": {"mesa": {"age": "4 years"}},
    }
    world = write(tmp_path, short).name
    presets = {"version": 1, "worlds": {world: STORED["small_fleet"]}}
    monkeypatch.setattr(suite_runner, "_STORED", write(tmp_path, presets, "presets.yaml"))
    shutil.copy(bundled.ROOT / "policies/my_policy.py", tmp_path)
    guests = ("--policy", "my_policy.py:MyPolicy", "--policy", "lookahead")
    done = cli("suite", world, *guests, "--replications", 2, "--jobs", 1)
    assert done.status == 0 and "clairvoyant (yardstick)" in done.out
    folder = tmp_path / "reports/suite"
    policies = json.loads((folder / "summary.json").read_text())["worlds"][world]["policies"]
    assert policies["lookahead"] == policies["lookahead+"]
    page = (folder / "report.html").read_text()
    assert "MyPolicy against the best published policy" in page
    assert cli("report", folder).status == 0 and (folder / "report.html").read_text() == page


@pytest.fixture
def odd_suite(cli, tmp_path, monkeypatch):
    """Runs worlds that are all called Mesa. In `bare.yaml` no part can be maintained."""
    blade = {"wear": {"model": "weibull", "scale": "100 days", "shape": 3}}
    blade["corrective"] = {"cost": 9000}
    parts = {"bare.yaml": blade, "kept.yaml": blade | {"preventive": {"cost": 900}}}
    for name, part in parts.items():
        write(tmp_path, farm({"blade": part}, name="Mesa", duration="200 days"), name)
    presets = {"version": 1, "worlds": dict.fromkeys(parts, STORED["small_fleet"])}
    monkeypatch.setattr(suite_runner, "_STORED", write(tmp_path, presets, "presets.yaml"))

    def suite(*arguments):
        done = cli("suite", *arguments, "--jobs", 1)
        assert done.status == 0, done.err
        return done.out, (tmp_path / "reports/suite/report.html").read_text("utf-8")

    return suite


def test_a_world_with_nothing_to_gain_gets_a_page_that_says_so(odd_suite):
    for text in odd_suite("bare.yaml"):
        assert "In Mesa even the yardstick gains nothing" in text and "closes" not in text
        assert "With one replication" in text


@pytest.mark.usefixtures("blank_figures")
def test_namesakes_are_told_apart_and_a_guest_yardstick_is_no_challenger(odd_suite):
    for text in odd_suite("bare.yaml", "kept.yaml", "--policy", "clairvoyant"):
        assert "In bare.yaml even the yardstick" in text and "kept.yaml" in text
        assert "clairvoyant+ (yardstick)" in text and "clairvoyant+ is better" not in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["smal_fleet"], "did you mean 'small_fleet'"), (["--policy", "gone.py:Mine"], "gone.py")],
)
def test_bad_input_is_refused_before_any_simulation(cli, tmp_path, arguments, message):
    done = cli("suite", *arguments)
    assert done.status == 2 and message in done.err and not (tmp_path / "reports").exists()


@pytest.mark.slow
def test_a_users_world_is_tuned_first(cli, tmp_path):
    path = write(tmp_path, gearboxes(duration="1 year", count=4))
    world = json.loads(cli("suite", path, "--budget", 8, "--json").out)["worlds"][str(path)]
    assert world["policies"]["tian_thresholds"]["gain"]["mean"] > 0
    tuned = read_yaml(tmp_path / "reports/suite/presets.yaml", []).block("worlds", str(path))
    assert set(tuned) == set(PUBLISHED) and tuned["scheduled"]["interval"] != "3 years"
