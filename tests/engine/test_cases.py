"""Farms on which features meet, each with its right answer, and others of the same kind."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from farms import farm, fixed_life, hours_of, mean, run, scripted, write

import windsim
from windsim import Cancel, Inspect, Maintain
from windsim.inputs import bundled

CASES = Path(__file__).parent / "cases"
NEVER = {"model": "weibull", "rate": "0 / year"}
GEARBOX = "turbines.t.components.gearbox"


def case(name, changes=None, **options):
    return windsim.run(windsim.load_scenario(CASES / f"{name}.yaml", changes), **options)


def days_of(results, event, **columns):
    return pytest.approx([hours / 24 for hours in hours_of(results, event, **columns)], abs=0.01)


def notes(results):
    return " ".join(results.summary["notes"])


def on_days(orders):
    return {"p": scripted(lambda view: orders.get(view.day))}


def on_demand(**keys):
    return {"charter": {"model": "on_demand", **keys}}


@pytest.fixture(scope="module")
def with_records(tmp_path_factory):
    """Copies a case beside the weather and price files that it names."""
    folder = tmp_path_factory.mktemp("records")
    wind = pd.read_csv(bundled.weather()["west_texas"]).iloc[:, :2]
    wind.columns = ["time", "wind_speed"]
    year = pd.to_datetime(wind["time"]).dt.year
    for name, years in {
        "2010": (2010, 2010),
        "2010_11": (2010, 2011),
        "2006_15": (2006, 2015),
    }.items():
        wind[year.between(*years)].to_csv(folder / f"w_{name}.csv", index=False)
    prices = pd.DataFrame({"time": wind["time"], "price": (110 - 10 * wind["wind_speed"]).round(2)})
    prices[year.between(2006, 2015)].to_csv(folder / "p_2006_15.csv", index=False)
    write(folder, (CASES / "probes.py").read_text(), "probes.py")

    def load(name, changes=None):
        path = write(folder, (CASES / f"{name}.yaml").read_text(), f"{name}.yaml")
        return windsim.load_scenario(path, changes)

    return load


class TestCharters:
    def test_a_vessel_comes_once_for_a_job_that_waits_for_its_spare(self):
        results = case("charter_and_spare")
        assert mean(results, "cost_charters") == pytest.approx(5e6)
        assert hours_of(results, "on_hire") == hours_of(results, "delivery")

    def test_and_so_does_one_that_comes_at_once(self):
        assert mean(case("charter_and_spare_hang"), "cost_charters") == pytest.approx(300_000)

    def test_a_vessel_comes_sooner_when_a_cancelled_order_frees_a_spare(self):
        task = {"crew": "ship", "spare": "box"}
        parts = {"a": {"wear": NEVER, "preventive": task}}
        parts["b"] = {"wear": fixed_life("20 days"), "corrective": task}
        data = farm(parts, duration="45 days", crews={"ship": on_demand(mobilisation="5 days")})
        data["spares"] = {"box": {"stock": 1, "lead_time": "300 days"}}
        data["policies"] = on_days({0: [Maintain((0, 0), 200)], 30: [Cancel((0, 0))]})
        assert days_of(run(data), "mobilise") == [30]

    def test_no_second_vessel_is_called_for_work_that_the_first_has_begun(self):
        task = {"work": "30 h", "crew": "ship", "technicians": 1}
        ship = on_demand() | {"count": 2, "seats": 4, "shift": "07:00-19:00"}
        data = farm({"p": {"wear": fixed_life("10 days"), "corrective": task}}, count=2)
        results = run(data | {"crews": {"ship": ship}, "duration": "19 days"})
        assert (len(hours_of(results, "mobilise")), mean(results, "corrective_jobs")) == (2, 2)

    def test_of_two_vessels_one_leaves_when_one_job_is_left(self):
        parts = {
            name: {"wear": fixed_life("240 h") | {"clock": "calendar"}}
            | {"corrective": {"work": work, "crew": "ship"}}
            for name, work in {"a": "2 h", "b": "50 h"}.items()
        }
        ship = on_demand(length="1 day") | {"count": 2, "shift": "07:00-19:00"}
        results = run(farm(parts, crews={"ship": ship}, duration="19 days"))
        assert hours_of(results, "off_hire") == pytest.approx([264, 345], abs=0.02)

    def test_a_farm_is_not_stranded_behind_its_cable(self):
        assert mean(case("cable_strands_farm"), "time_availability") > 0.9

    def test_a_threshold_that_cannot_be_met_is_not_waited_for(self):
        short = {"replications": 2, "sites.bight.grid.west_string.wear.rate": "0.3 / year"}
        short["duration"] = "6 years"
        waits = case("threshold_never_met", short)
        at_once = case("threshold_never_met", short | {"crews.jack_up.charter.after_jobs": 1})
        assert waits.replications.equals(at_once.replications) and mean(waits, "cost_charters")
        assert "after_jobs" in notes(waits)

    def test_nor_is_a_share_of_downtime_that_no_job_could_bring(self):
        part = {"wear": fixed_life("10 days"), "output_when_failed": 0.5}
        data = farm({"p": part | {"corrective": {"crew": "ship"}}}, count=2, duration="12 days")
        data["sites"]["site"]["age"] = ["0 days", "4 days"]
        results = run(data | {"crews": {"ship": on_demand(after_downtime=0.5)}})
        assert days_of(results, "finish") == [6, 10]

    def test_two_thresholds_do_not_wait_for_each_other(self):
        parts = {
            name: {"wear": fixed_life("100 days"), "corrective": {"crew": name}} for name in "ab"
        }
        ages = {"a": ["90 days", "0 days"], "b": ["0 days", "80 days"]}
        crews = dict.fromkeys("ab", on_demand(after_jobs=2))
        results = run(farm(parts, count=2, site={"age": ages}, crews=crews, duration="30 days"))
        assert days_of(results, "finish") == [20, 20]

    def test_a_stop_for_service_counts_towards_the_downtime(self):
        part = {"wear": fixed_life("200 days"), "corrective": {"crew": "ship"}}
        data = farm({"p": part}, count=2, site={"age": ["190 days", "0 days"]}, duration="60 days")
        data["turbines"]["t"]["services"] = {"oil": {"months": [2], "work": "1 h"}}
        assert days_of(run(data | {"crews": {"ship": on_demand(after_downtime=1)}}), "sail") == [39]

    def test_a_vessel_that_is_at_the_site_as_its_season_ends_works_no_longer(self):
        part = {"wear": fixed_life("30 days"), "corrective": {"work": "5 days", "crew": "ship"}}
        crews = {"ship": {"charter": {"model": "seasonal", "months": [1]}}}
        results = run(farm({"p": part}, crews=crews, start="2001-01-01", duration="50 days"))
        assert days_of(results, "pause") == [31] and not hours_of(results, "finish")

    def test_a_run_notes_a_job_that_waited_over_a_year(self):
        assert "over a year" not in notes(case("charter_and_spare"))
        results = case("charter_and_spare", {"spares.gearbox.lead_time": "2 years"})
        assert "1.1 years, for corrective work on gearbox at s" in notes(results)

    def test_the_long_waits_of_many_policies_share_one_note(self):
        policies = {name: {"type": "reactive"} for name in "abc"}
        changes = {"spares.gearbox.lead_time": "2 years", "policies": policies, "replications": 1}
        said = notes(case("charter_and_spare", changes))
        assert said.count("over a year") == 1 and "a, b, c: in 3 of 3 runs" in said


class TestVisits:
    def test_a_job_whose_vessel_is_away_holds_no_visit_open(self):
        results = case("visit_held_open")
        assert mean(results, "visits") == pytest.approx(mean(results, "corrective_jobs"), rel=0.03)
        assert mean(results, "visits") == pytest.approx(48, rel=0.1)

    @pytest.mark.parametrize("charter", [{"mobilisation": "1 year"}, {"after_jobs": 2}])
    def test_nor_does_one_whose_vessel_is_yet_to_come(self, charter):
        results = case("visit_held_open", {"crews.barge": on_demand(**charter)})
        assert mean(results, "visits") == pytest.approx(48, rel=0.1)

    def test_nor_one_that_weather_holds_up_for_months(self, tmp_path):
        hours = pd.date_range("2001", periods=8760, freq="h")
        wind = pd.DataFrame({"time": hours, "wind_speed": np.where(hours.month < 12, 10, 2)})
        wind.to_csv(tmp_path / "wind.csv", index=False)
        changes = {"crews.barge": {"max_wind": "5 m/s"}}
        results = case(
            "visit_held_open", changes | {"sites.s.weather.file": f"{tmp_path}/wind.csv"}
        )
        assert mean(results, "visits") == pytest.approx(48, rel=0.1)

    def test_a_crew_that_stands_by_overnight_keeps_its_visit(self):
        part = {"wear": fixed_life("7 h"), "corrective": {"work": "12 h", "crew": "c"}}
        crews = {"c": {"shift": "07:00-19:00"}}
        results = run(farm({"p": part}, count=2, crews=crews, duration="32 h"))
        assert (mean(results, "corrective_jobs"), mean(results, "visits")) == (2, 1)

    def test_a_task_can_need_no_visit(self):
        def yearly_visits(**keys):
            changes = {"turbines.ge15.services": {"oil": {"cost": 600, **keys}}}
            changes |= {"duration": "1 year", "replications": 1}
            results = windsim.run(windsim.load_scenario("starter", changes), policies=["scheduled"])
            return mean(results, "visits") - mean(results, "corrective_jobs"), notes(results)

        assert yearly_visits()[0] >= 18 and "visit: false" in yearly_visits()[1]
        assert yearly_visits(visit=False)[0] == 0 and "visit" not in yearly_visits(visit=False)[1]


class TestWearDuringWork:
    @pytest.mark.slow
    def test_inspections_of_a_running_turbine_change_no_failure(self):
        failures = case("inspection_freezes_wear", {"duration": "5 years"}).ranking()["failures"]
        assert failures.nunique() == 1 and failures.iloc[0] == pytest.approx(50, rel=0.15)

    def test_a_part_that_wears_by_the_calendar_can_fail_while_it_is_inspected(self):
        monitor = {"model": "inspection", "work": "10 days", "crew": "c"}
        part = {"wear": fixed_life("3 days") | {"clock": "calendar"}, "monitor": monitor}
        data = farm({"p": part | {"corrective": {"crew": "c"}}}, crews={"c": {"day_rate": 1}})
        results = run(data | {"duration": "5 days", "policies": on_days({0: [Inspect((0, 0))]})})
        assert days_of(results, "failure") == [3] == days_of(results, "finish")
        assert mean(results, "cost_crews") == pytest.approx(3, abs=0.001)

    def test_so_can_one_that_is_maintained_while_its_turbine_runs(self):
        task = {"work": "9 days", "stops_turbine": False}
        data = farm({"p": {"wear": fixed_life("3 days"), "preventive": task}}, duration="5 days")
        assert days_of(run(data | {"policies": on_days({0: [Maintain((0, 0))]})}), "failure") == [3]

    def test_a_site_s_age_is_its_cables_too(self):
        assert mean(case("old_cable"), "failures") == 1

    @pytest.mark.parametrize(
        ("age", "failures"),
        [({"cable": "20 years"}, 1), ({"c": "20 years"}, 0), (["1 year", "20 years"], 1)],
    )
    def test_an_age_can_name_a_cable_or_come_from_its_oldest_turbine(self, age, failures):
        assert mean(case("old_cable", {"sites.s.age": age}), "failures") == failures


class TestOrdersAndSpares:
    def test_a_part_that_fails_keeps_the_spare_of_its_order(self):
        assert mean(case("spare_lost"), "downtime_days") == pytest.approx(2)

    def test_or_its_place_in_the_queue_for_one(self):
        changes = {"spares.gearbox.stock": 0, "sites.s.age": ["990 days", "0 days"]}
        assert days_of(case("spare_lost", changes), "start", turbine=1) == [180]

    def test_an_order_for_the_far_future_keeps_no_spare_from_a_repair(self):
        policies = on_days({0: [Maintain((1, 0), 1000)]})
        assert mean(case("spare_lost", {"policies": policies}), "downtime_days") == pytest.approx(1)

    def test_ordering_and_cancelling_gains_nothing(self):
        results = case("phantom_orders", {"duration": "5 years", "sites.mesa.count": 30})
        assert mean(results, "failures") > 5
        assert results.estimate("phantom", "net_profit", minus="reactive").mean == 0

    def test_a_cancelled_order_leaves_no_spare_behind(self):
        policies = on_days({0: [Maintain((1, 0), 30)], 6: [Cancel((1, 0))]})
        changes = {"policies": policies, "spares.gearbox": {"stock": 0, "lead_time": "5 days"}}
        changes[f"{GEARBOX}.preventive.lead_time"] = "30 days"
        results = case("spare_lost", changes)
        assert days_of(results, "spare_return") == [6]
        assert mean(results, "downtime_spares_days") == 5


class TestStops:
    def test_sound_turbines_do_not_stand_all_winter(self):
        results = case("season_end", {"replications": 2})
        assert mean(results, "downtime_charter_days") == 0 and mean(results, "services") > 140

    def test_a_turbine_can_run_between_a_vessel_s_stints(self):
        changes = {"turbines.t.services.annual.stops_turbine": "while_working", "replications": 2}
        results = case("season_end", changes)
        assert mean(results, "downtime_days") == mean(results, "downtime_work_days")
        assert mean(results, "downtime_days") == pytest.approx(372, abs=4)

    def test_and_through_a_land_crew_s_nights_for_one_stop_cost(self):
        task = {"work": "30 h", "crew": "c", "stops_turbine": "while_working"}
        data = farm({"p": {"wear": NEVER, "preventive": task}}, turbine={"stop_cost": 9})
        data["crews"] = {"c": {"shift": "07:00-19:00", "day_rate": 24}}
        results = run(data | {"duration": "4 days", "policies": on_days({0: [Maintain((0, 0))]})})
        assert (hours_of(results, "stop"), hours_of(results, "restart")) == (
            [7, 31, 55],
            [19, 43, 61],
        )
        assert (mean(results, "cost_stops"), mean(results, "cost_crews")) == (9, 54)

    def test_a_way_to_stop_that_is_unknown_is_refused(self):
        with pytest.raises(windsim.InputError, match="true, false or while_working, not 'no'"):
            case("spare_lost", {f"{GEARBOX}.preventive.stops_turbine": "no"})

    @pytest.mark.parametrize(("date", "cost"), [("06-03", 0), ("06-02", 0), ("06-01", 25_000)])
    def test_preventive_work_in_a_service_s_stop_pays_for_none(self, date, cost):
        results = case("stop_in_a_service", {"policies.with_service.dates": [date]})
        assert (mean(results, "preventive_jobs"), mean(results, "cost_stops")) == (1, cost)

    def test_nor_does_it_behind_a_failed_cable(self):
        cable = {"wear": fixed_life("100 days"), "corrective": {"work": "60 days"}}
        changes = {"sites.s.grid": {"cable": cable}, "policies.with_service.dates": ["05-01"]}
        assert mean(case("stop_in_a_service", changes), "cost_stops") == 0


class TestMoney:
    def test_holding_is_discounted_as_it_is_spent(self):
        assert mean(case("npv_of_holding"), "npv") == pytest.approx(-952_368, abs=1)

    @pytest.mark.parametrize("crew", [{}, {"seats": 1}, {"charter": "all_year"}])
    def test_and_so_is_every_day_rate(self, crew):
        task = {"work": "25 years", "crew": "c", "technicians": 1}
        data = farm({"p": {"wear": NEVER, "preventive": task}}, duration="25 years")
        data["crews"] = {"c": crew | {"day_rate": 100_000 / 365.25}}
        data["policies"] = {"p": scripted(lambda _: [Maintain((0, 0))], every="30 years")}
        results = run(data | {"market": {"price": 0, "discount_rate": 0.1}})
        assert mean(results, "npv") == pytest.approx(-952_368, abs=1)

    def test_the_verdict_says_when_the_winner_loses_on_present_value(self, cli):
        out = cli("run", CASES / "npv_rank.yaml", "--jobs", 1, "--no-report").out
        assert "early earns most" in out and "138 k" in out

    def test_each_site_s_wind_keeps_its_prices(self, with_records):
        first, second = (
            mean(windsim.run(with_records(name, {"replications": 2})), "revenue")
            for name in ("site_order", "site_order_swapped")
        )
        assert first == pytest.approx(second) == pytest.approx(77e6, rel=0.03)


class TestWhatPoliciesSee:
    @pytest.mark.slow
    def test_two_looks_at_a_prediction_tell_no_more_than_one(self):
        results = case("alarm_leak")
        seen = results.decisions.dropna().groupby("turbine").first()
        failed = results.events.query("event == 'failure'").groupby("turbine")["day"].first()
        errors = (seen["inferred"] - failed).dropna()
        assert len(errors) >= 10 and 20 < np.sqrt((errors**2).mean()) < 60

    @pytest.mark.slow
    @pytest.mark.parametrize("file", ["w_2010.csv", "w_2010_11.csv"])
    def test_a_noisy_forecast_has_its_skill_on_a_short_record(self, with_records, file):
        def anomalies(model):
            scenario = with_records("forecast_leak", {"forecast": model, "replications": 6})
            weather = scenario.sites["s"].weather
            data = scenario.model_dump(mode="json", exclude_none=True)
            data["sites"]["s"]["weather"]["file"] = str(Path(weather.file).with_name(file))
            return run(data).decisions.query("day < 345")

        noisy, truth = anomalies({"model": "noisy", "horizon": "7 days"}), anomalies("perfect")
        skill = [noisy[days].corr(truth[days]) for days in ("a0", "a7", "a14")]
        assert skill == pytest.approx([0.93, 0.34, 0.13], abs=0.06)

    def test_foreseen_random_failures_get_a_note(self):
        results = case("memoryless_predicted", {"duration": "1 year"}, policies=["lookahead"])
        assert "no monitor could" in notes(results).lower()


class TestAomoAndTravel:
    @staticmethod
    def worst_wait(changes):
        events = case("aomo_short_drive", {"replications": 1} | changes, policies=["aomo"]).events
        events = events.query("event in ('failure', 'start')")
        waits = events.groupby(["site", "turbine", "component"])["day"].diff()
        return waits[events["event"] == "start"].max()

    @pytest.mark.slow
    @pytest.mark.parametrize("cranes", [4, 1])
    def test_a_short_drive_costs_no_period(self, cranes):
        changes = {"crews.crane.count": cranes}
        without = self.worst_wait(changes | {"crews.crane.travel": None})
        assert self.worst_wait(changes) == pytest.approx(without, abs=3) and without < 90

    @pytest.mark.slow
    def test_nor_does_a_short_lead_time(self):
        def waits(lead_time):
            parts = ("gearbox", "generator")
            keys = (f"turbines.ge15.components.{name}.corrective.lead_time" for name in parts)
            return self.worst_wait(dict.fromkeys(keys, lead_time))

        assert waits("1 h") == pytest.approx(waits("0 h"), abs=3)
