"""The folders, fleet states and scenarios that a release wrote still open, and mean the same.

Stored numbers must come back as they are. A new simulation is never set against them, since a
correction to the engine may change it. Only the public interface is used.
"""

import hashlib
import html
import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import windsim

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/interface.json"))
RUNS = ("run_offshore", "run_onshore", "run_own_files")
TABLES = ("replications", "events", "monthly", "decisions", "contract_years", "vessels")
ONSHORE = "inputs/onshore.yaml"
QUICK = ("--jobs", 1, "--no-report")
# The folder in which stored results say that their inputs were.
HOME = "/farm"


class Witness(windsim.Policy):
    """Orders nothing, and records the fleet as it first saw it."""

    def start(self, farm):
        self._seen = {
            "date": farm.date.isoformat(),
            "age": farm.age.ravel().tolist(),
            "has_order": farm.has_order.ravel().tolist(),
            "delivered": farm.contract.delivered if farm.contract else 0,
        }

    def decide(self, farm):
        return []

    def records(self):
        return self._seen


@pytest.fixture(autouse=True, params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    """Each test works in its own copy of a release's files."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def succeed(cli):
    """Runs a command that must succeed, and returns what it printed."""

    def command(*arguments):
        finished = cli(*arguments)
        assert finished.status == 0, finished.err
        return finished.out

    return command


def read_json(path):
    return json.loads(Path(path).read_bytes())


def read_yaml(path):
    return yaml.safe_load(Path(path).read_bytes())


def leaves(data, path=()):
    """Each plain value in nested data, by its path."""
    if not isinstance(data, dict | list):
        return {path: data}
    items = data.items() if isinstance(data, dict) else enumerate(data)
    return {at: leaf for key, item in items for at, leaf in leaves(item, (*path, key)).items()}


def assert_holds(found, stored, rel=1e-9):
    """All that is stored is found, perhaps among more."""
    ours, theirs = leaves(found), leaves(stored)
    assert theirs
    for at, leaf in theirs.items():
        expected = pytest.approx(leaf, rel, abs=1e-6) if isinstance(leaf, float) else leaf
        assert ours.get(at, "missing") == expected, at


def assert_same_table(table, path):
    """The table has the file's rows and columns, and perhaps more columns."""
    stored = pd.read_csv(path)
    assert len(table) == len(stored)
    for name, column in stored.items():
        filled = column.notna().to_numpy()
        found = table[name][filled]
        if pd.api.types.is_numeric_dtype(column):
            assert found.astype(float).tolist() == pytest.approx(column[filled].tolist()), name
        else:
            assert list(map(str, found)) == column[filled].tolist(), name


def assert_is_scenario(scenario, written):
    assert scenario.name == written["name"]
    assert scenario.duration == windsim.Duration(written["duration"])
    assert set(written["policies"]) <= set(scenario.policies)
    for name, site in written["sites"].items():
        assert "count" not in site or scenario.sites[name].count == site["count"]
    for name, turbine in written["turbines"].items():
        assert set(turbine["components"]) <= set(scenario.turbines[name].components)


def text_of(page):
    return html.unescape(re.sub(r"<[^>]*>", " ", Path(page).read_text("utf-8")))


def shows(text, number):
    """Whether a page has this amount to three digits or more, in units, thousands or millions."""
    sizes = {"": 1, "k": 1e3, "M": 1e6}
    amounts = re.findall(r"(\d[\d,]*\.?\d*)(?:\s([kM])\b)?", text)
    values = (float(digits.replace(",", "")) * sizes[size] for digits, size in amounts)
    return any(value == pytest.approx(abs(number), rel=0.005) for value in values)


def yearly_profits(study, years=None):
    years = years or study["years"]
    return [own["net_profit"]["mean"] / years for own in study["policies"].values()]


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def test_the_stored_files_are_as_the_release_wrote_them():
    receipts = list(Path().glob("*/.windsim-files.json"))
    assert len(receipts) >= 12
    for receipt in receipts:
        for name, known in read_json(receipt).items():
            if not name.endswith((".html", ".svg")):
                assert hashlib.sha256((receipt.parent / name).read_bytes()).hexdigest() in known


@pytest.mark.parametrize("folder", RUNS)
def test_a_run_loads_with_its_stored_numbers(folder):
    shutil.rmtree("inputs")
    results, summary = windsim.load_results(folder), read_json(f"{folder}/summary.json")
    del summary["format"]
    assert_holds(results.summary, summary)
    assert_is_scenario(results.scenario, read_yaml(f"{folder}/scenario.yaml"))
    assert results.records == read_json(f"{folder}/records.json")
    for name in TABLES:
        assert_same_table(getattr(results, name), f"{folder}/{name}.csv")


def test_a_loaded_run_has_every_table_and_answers_questions():
    results, summary = windsim.load_results("run_offshore"), read_json("run_offshore/summary.json")
    assert all(len(getattr(results, name)) for name in TABLES)
    assert list(results.ranking().index) == [*summary["ranking"], *summary["yardsticks"]]
    gain = results.estimate("aomo", "net_profit", minus="reactive")
    found = {"mean": gain.mean, "low": gain.low, "high": gain.high}
    assert found == pytest.approx(summary["differences"]["aomo"]["net_profit"])


def test_a_loaded_run_can_be_saved_again():
    windsim.save(windsim.load_results("run_offshore"), "again", report=False)
    again = windsim.load_results("again")
    assert_holds(again.summary["policies"], read_json("run_offshore/summary.json")["policies"])
    for name in TABLES:
        assert_same_table(getattr(again, name), f"run_offshore/{name}.csv")


@pytest.fixture
def page_of(succeed):
    """Rebuilds a folder's page with no input at hand, and returns its text and the summary."""

    def rebuild(folder):
        shutil.rmtree("inputs")
        before = contents(folder)
        del before[".windsim-files.json"]
        succeed("report", folder)
        assert before.items() <= contents(folder).items()
        return text_of(f"{folder}/report.html"), read_json(f"{folder}/summary.json")

    return rebuild


def test_a_run_gets_its_page(page_of):
    text, summary = page_of("run_offshore")
    assert all(name in text for name in (summary["scenario"], *summary["policies"], "jack_up"))
    assert all(shows(text, profit) for profit in yearly_profits(summary))


def test_a_sweep_gets_its_page(page_of):
    text, summary = page_of("sweep")
    assert "market.price" in text
    assert all(shows(text, max(yearly_profits(point))) for point in summary["points"])


def test_a_search_gets_its_page(page_of):
    text, summary = page_of("tune")
    assert summary["best"]["interval"] in text
    assert all(shows(text, profit) for profit in yearly_profits(summary))


def test_a_comparison_gets_its_page(page_of):
    text, summary = page_of("compare")
    for run in summary["runs"]:
        assert run["run"] in text
        assert shows(text, max(yearly_profits(run, summary["years"])))


def test_a_suite_gets_its_page(page_of):
    text, summary = page_of("suite")
    shares = summary["overall"]["share"]
    assert all(policy in text for policy in shares)
    assert f"{shares['lookahead']['mean']:.0%}" in text


def test_stored_runs_compare_as_they_did(succeed):
    stored = read_json("compare/summary.json")
    succeed("compare", *(run["run"] for run in stored["runs"]), "--out", "again", "--no-report")
    found = read_json("again/summary.json")
    assert_holds(found["runs"], stored["runs"])
    for ours, theirs in zip(found["comparisons"], stored["comparisons"], strict=True):
        assert ours["paired"] == theirs["paired"]
        assert_holds(ours["differences"], theirs["differences"])


def test_stored_runs_with_the_same_luck_are_paired():
    shutil.copytree("run_onshore", "twin")
    table = windsim.compare("run_onshore", "twin").table
    assert table["paired"].all()
    assert (table[["mean", "low", "high"]] == 0).all(axis=None)


def test_a_stored_run_compares_with_a_new_one():
    new = windsim.run(windsim.load_scenario(ONSHORE))
    table = windsim.compare("run_onshore", new).table.set_index(["policy", "metric"])
    old = read_json("run_onshore/summary.json")["policies"]["scheduled"]["om_cost"]["mean"]
    change = new.estimate("scheduled", "om_cost").mean - old
    assert table["mean"]["scheduled", "om_cost"] == pytest.approx(change, abs=1e-6)


@pytest.mark.parametrize("folder", ["run_offshore", "run_own_files", "sweep", "tune"])
def test_a_folders_own_scenario_runs_again(folder):
    text = Path(folder, "scenario.yaml").read_text("utf-8")
    Path("again.yaml").write_text(text.replace(f"{HOME}/", f"{Path.cwd().as_posix()}/"), "utf-8")
    results = windsim.run(windsim.load_scenario("again.yaml"), replications=1)
    written = yaml.safe_load(text)
    assert_is_scenario(results.scenario, written)
    assert list(results.replications["policy"]) == list(written["policies"])
    assert (results.replications["energy_mwh"] > 0).all()


def test_a_suites_worlds_load_with_their_presets():
    presets = read_yaml("suite/presets.yaml")["worlds"]
    for name, world in read_yaml("suite/worlds.yaml").items():
        Path("world.yaml").write_text(yaml.safe_dump(world, sort_keys=False), "utf-8")
        scenario = windsim.load_scenario("world.yaml")
        assert_is_scenario(scenario, world)
        assert scenario.policies["tian_thresholds"].d1 == presets[name]["tian_thresholds"]["d1"]


def test_a_tuned_preset_serves_in_a_scenario():
    scenario = windsim.load_scenario(ONSHORE, {"policies.scheduled": "tune/preset.yaml"})
    best = read_json("tune/summary.json")["best"]["interval"]
    assert windsim.Duration(str(scenario.policies["scheduled"].interval)) == windsim.Duration(best)


@pytest.mark.parametrize("model", ["weibull", "signal", "markov", "life"])
def test_a_fitted_block_serves_in_a_scenario(model):
    block = yaml.safe_load(read_json(f"fit_{model}/fit.json")["block"])
    farm = read_yaml(ONSHORE)
    farm["turbines"]["small"]["components"]["gearbox"] |= block
    Path("fitted.yaml").write_text(yaml.safe_dump(farm, sort_keys=False), "utf-8")
    results = windsim.run(windsim.load_scenario("fitted.yaml"), replications=1)
    gearbox = results.scenario.turbines["small"].components["gearbox"]
    assert all(getattr(gearbox, key).model == own["model"] for key, own in block.items())
    assert (results.replications["energy_mwh"] > 0).all()


def test_the_same_command_in_an_old_folder_gives_what_it_gives_in_a_new_one(succeed):
    assert Path("run_onshore/.windsim-runs").is_file()
    for folder in ("run_onshore", "new"):
        succeed("run", ONSHORE, "--out", folder, *QUICK)
    assert_same_table(windsim.load_results("run_onshore").replications, "new/replications.csv")


@pytest.mark.parametrize(
    ("folder", "outdated", "kept"),
    [
        ("sweep", ["sweep.csv"], []),
        ("tune", ["trials.csv"], ["preset.yaml"]),
        ("compare", ["comparison.csv"], []),
        ("suite", ["worlds.yaml"], ["presets.yaml"]),
        ("plan", [], ["orders.csv"]),
        ("fit_weibull", [], ["fit.json"]),
    ],
)
def test_a_new_run_takes_over_an_old_folder(succeed, folder, outdated, kept):
    before = contents(folder)
    succeed("run", ONSHORE, "--replications", 1, "--seed", 9, "--out", folder, *QUICK)
    after = contents(folder)
    assert windsim.load_results(folder).summary["seed"] == 9
    assert all(name in before and name not in after for name in outdated)
    assert all(after[name] == before[name] for name in kept)


def test_an_edited_file_in_an_old_folder_is_not_replaced(cli):
    with Path("run_onshore/events.csv").open("a") as events:
        events.write("my own note\n")
    finished = cli("run", ONSHORE, "--out", "run_onshore", *QUICK)
    assert finished.status == 2
    assert "events.csv" in finished.err
    assert Path("run_onshore/events.csv").read_text("utf-8").endswith("my own note\n")


def test_a_fit_is_repeated_in_its_old_folder(succeed):
    stored = read_json("fit_weibull/fit.json")
    succeed("fit", "weibull", "inputs/weibull.csv", "--out", "fit_weibull")
    found = read_json("fit_weibull/fit.json")
    assert set(stored) <= set(found)
    assert_holds(found, {key: stored[key] for key in ("shape", "scale", "intervals")}, rel=1e-3)
    assert "weibull.csv" in text_of("fit_weibull/fit.html")


@pytest.mark.parametrize("farm", ["onshore", "offshore"])
def test_a_run_begins_from_a_stored_state(farm):
    table = pd.read_csv(f"states/{farm}.csv")
    witness = {"witness": {"type": f"{Path(__file__).absolute()}:Witness"}}
    changes = {"state": f"states/{farm}.csv", "policies": witness, "duration": "10 days"}
    results = windsim.run(windsim.load_scenario(f"inputs/{farm}.yaml", changes), replications=1)
    seen = results.records["witness"]
    assert pd.Timestamp(seen["date"]) == pd.Timestamp(table["date"][0])
    assert seen["age"] == pytest.approx(table["age_days"].tolist())
    assert seen["has_order"] == table["order"].notna().tolist()
    assert seen["delivered"] == pytest.approx(table.get("delivered_mwh", [0])[0])


def test_a_plan_is_made_from_a_stored_state_in_its_old_folder(succeed):
    stored = pd.read_csv("plan/orders.csv")
    all_due = "policies.scheduled={type: scheduled, mode: age, interval: 1 day}"
    succeed("plan", ONSHORE, "--state", "states/onshore.csv", "--set", all_due, "--out", "plan")
    what = ["policy", "site", "turbine", "component", "work", "cost"]
    assert len(stored)
    found = pd.read_csv("plan/orders.csv")
    assert sorted(found[what].to_numpy().tolist()) == sorted(stored[what].to_numpy().tolist())


def test_what_init_wrote_runs_with_its_policy_class(succeed):
    short = ("--set", "duration=1 year", "--replications", 1)
    summary = json.loads(succeed("run", "init", *short, "--json", *QUICK))
    assert list(summary["policies"]) == list(read_yaml("init/scenario.yaml")["policies"])
    assert summary["policies"]["mine"]["energy_mwh"]["mean"] > 0


def test_copies_of_the_bundled_scenarios_load():
    files = sorted(Path("scenarios").glob("*.yaml"))
    assert files
    for file in files:
        assert_is_scenario(windsim.load_scenario(file), read_yaml(file))
