"""Seeded random farms, in which all the engine's features meet.

To add a feature, write a function that changes a scenario and mark it with `@feature`. Then teach
`audit` what it does. Lengths of time are whole hours, and the weather is replayed by date, so that
the audit can read both without windsim's help.
"""

import random
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from windsim.study.suite.drawn_worlds import with_life

FEATURES = []
RECORD_STARTS, RECORD_HOURS = datetime(2001, 1, 1), 2 * 8760
SHIFTS = [None, "07:00-19:00", "20:00-06:00"]
BUILT_IN = [
    {"type": "scheduled", "interval": "1200 h"},
    {"type": "tian_thresholds"},
    {"type": "lookahead", "step": "240 h"},
    {"type": "static_cbm"},
    {"type": "scheduled", "interval": "1500 h", "mode": "age"},
    {"type": "aomo", "period": "168 h", "horizon": "2016 h", "gap": 0.2, "node_limit": 1},
    {"type": "byon_cbm"},
    {"type": "ppa_roa", "step": "240 h", "paths": 30, "opportunities": 6},
    {"type": "apmi", "period": "168 h", "horizon": "2016 h", "gap": 0.2, "node_limit": 1},
    {"type": "byon_dp"},
    {"type": "clairvoyant", "step": "240 h"},
]


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def hours(self, low, high, zero=0.0):
        """Even in the log, so that short and long times both come up. `zero` is its chance."""
        if self.chance(zero):
            return "0 h"
        return f"{round(low * (high / low) ** self.random())} h"

    def some(self, items, share=0.5):
        return [item for item in list(items) if self.chance(share)]


def write_records(folder):
    """Two weather files and a price file, which all farms share. One has a 40-day storm."""
    rng, time = (
        np.random.default_rng(0),
        pd.date_range(RECORD_STARTS, periods=RECORD_HOURS, freq="h"),
    )

    def spells(low, high, hours):
        return rng.uniform(low, high, RECORD_HOURS // hours).repeat(hours).round(1)

    for name in ("mild", "rough"):
        weather = {"time": time, "wind_speed": spells(2, 16, 6), "wave_height": spells(0, 2.6, 20)}
        if name == "rough":
            weather["wave_height"][5000:5960] = 4
        pd.DataFrame(weather).to_csv(folder / f"{name}.csv", index=False)
    prices = {"time": time, "price": spells(-10, 120, 3)}
    pd.DataFrame(prices).to_csv(folder / "prices.csv", index=False)
    return folder


def random_farm(seed, folder):
    """`folder` has the records. Each feature has its own dice, so a new one moves few others."""
    farm = {
        "version": 1,
        "seed": seed,
        "replications": 1,
        "market": {"price": 50},
        "crews": {},
        "policies": {
            "reactive": {"type": "reactive"},
            "erratic": {"type": "random_policies:Erratic", "holds": seed % 3 == 0},
            "built_in": BUILT_IN[seed % len(BUILT_IN)],
        },
    }
    for add, share in FEATURES:
        if (dice := Dice(f"{seed} {add.__name__}")).chance(share):
            add(farm, dice, folder)
    return farm


def feature(share=1.0):
    """Gives this share of the farms a feature. Features are added in the order of this file."""

    def register(add):
        FEATURES.append((add, share))
        return add

    return register


def components(farm):
    return [
        part for turbine in farm["turbines"].values() for part in turbine["components"].values()
    ]


def inspections(farm):
    monitors = [part.get("monitor", {}) for part in components(farm)]
    checks = [monitor["check"] for monitor in monitors if "check" in monitor]
    return [monitor for monitor in monitors if monitor.get("model") == "inspection"] + checks


def tasks(farm):
    found = inspections(farm)
    for part in components(farm):
        for task in filter(None, (part["corrective"], part.get("preventive"))):
            found += [task] if "cost" in task else task.values()
    for turbine in farm["turbines"].values():
        found += turbine.get("services", {}).values()
    for site in farm["sites"].values():
        for asset in site.get("grid", {}).values():
            found += [asset["corrective"], *asset.get("services", {}).values()]
    return found


def _task(dice, cost):
    return {
        "cost": dice.randint(cost // 2, cost),
        "work": dice.hours(1, 70, zero=0.15),
        "lead_time": dice.hours(2, 400, zero=0.4),
    }


def _weibull(dice):
    """A shape of a million is a fixed life, which lets the audit check a part's wear."""
    shape = dice.choice([1, 3, 1e6, 1e6])
    clock = dice.choice(["running", "running", "calendar"])
    return {"model": "weibull", "scale": dice.hours(900, 7000), "shape": shape, "clock": clock}


@feature()
def sites(farm, dice, folder):
    farm["start"] = f"{RECORD_STARTS + timedelta(hours=dice.randint(1000, 7000)):%Y-%m-%d %H:%M}"
    farm["duration"] = dice.hours(3000, 9000)
    farm["sites"], farm["turbines"] = {}, {}
    for name in dice.sample(["north", "east", "south"], dice.choice([1, 2, 2, 3])):
        kind, file = dice.choice(["small", "large"]), dice.choice(["mild.csv", "rough.csv"])
        farm["turbines"][kind] = {
            "power_curve": {"wind_speed": [3, 12, 25], "power_kw": [0, *[len(name) * 500] * 2]},
            "stop_cost": dice.choice([0, 700, 700]),
        }
        farm["sites"][name] = {
            "turbine": kind,
            "count": dice.randint(1, 4),
            "weather": {"file": str(folder / file), "years": "historical"},
            "visit_cost": dice.choice([0, 300, 5000]),
            "utc_offset": f"{dice.randint(-6, 2)} h",
            "distance": f"{dice.choice([0, 10, 30])} km",
        }


@feature()
def parts(farm, dice, folder):
    for turbine in farm["turbines"].values():
        names = dice.sample(["gearbox", "blade", "pitch", "yaw"], dice.randint(1, 3))
        turbine["components"] = {
            name: {"wear": _weibull(dice), "corrective": _task(dice, 40_000)} for name in names
        }
    for part in dice.some(components(farm), 0.8):
        part["preventive"] = _task(dice, 6000) | {"stop_on_order": dice.chance(0.15)}


@feature(0.5)
def other_wear(farm, dice, folder):
    matrix = {"good": [0.9, 0.08, 0.02, 0], "worn": [0, 0.8, 0.05, 0.15]}
    part = dice.choice(components(farm))
    part["wear"] = dice.choice(
        [
            {"model": "markov", "modes": ["leak", "crack"], "matrix": matrix},
            {"model": "usage", "cycles": 2e6, "shape": 3, "rated_rpm": 14, "rated_wind": "12 m/s"},
            {"model": "signal", "threshold": 3, "drift_mean": 0.03, "noise": 0.05},
        ]
    )
    if part["wear"]["model"] == "markov":
        part["corrective"] = {"leak": _task(dice, 9000), "crack": _task(dice, 50_000)}
        part["preventive"] = {
            "major": _task(dice, 6000),
            "minor": _task(dice, 900) | {"to": "worn"},
        }


@feature(0.15)
def lognormal_lives(farm, dice, folder):
    """Apart from `other_wear`, and only in place of a Weibull, so that no other draw moves."""
    part = dice.choice(components(farm))
    if part["wear"]["model"] == "weibull":
        part["wear"] = {
            "model": "lognormal",
            "median": dice.hours(900, 7000),
            "sigma": dice.choice([0.1, 0.5, 1.5]),
            "clock": part["wear"]["clock"],
        }


@feature(0.9)
def monitors(farm, dice, folder):
    for part in components(farm):
        prediction = {
            "model": "life_prediction",
            "error": 0.3,
            "persistence": dice.choice([0.6, 1]),
        }
        inspection = {"model": "inspection", **_task(dice, 200)}
        at_once = {"model": "inspection", "cost": 50, "work": "0 h", "lead_time": "0 h"}
        choices = [prediction, prediction | {"alarm": "720 h"}, inspection, at_once]
        choices += [{"model": "perfect"}, {"model": "none"}]
        choices += [{"model": "signal"}] * 4 * (part["wear"]["model"] == "signal")
        part["monitor"] = dice.choice(choices) | {"yearly_cost": dice.choice([0, 400])}


@feature(0.35)
def alarm_monitors(farm, dice, folder):
    for part in dice.some(components(farm), 0.7):
        check = dice.choice([_task(dice, 300), {"cost": 50, "work": "0 h", "lead_time": "0 h"}])
        part["monitor"] = {
            "model": "alarm",
            "detects": dice.choice([0, 0.7, 1, 1]),
            "warning": dice.hours(48, 2000),
            "warning_spread": dice.choice([0, 0, 0.5, 2]),
            "false_alarms": dice.choice([None, "3 / year", "12 / year"]),
            "yearly_cost": dice.choice([0, 400]),
            **dice.choice([{}, {"check": check}, {"check": check}]),
        }
    if dice.chance(0.6):
        farm["policies"]["on_alarm"] = {"type": "on_alarm"}


@feature(0.5)
def inspections_that_miss(farm, dice, folder):
    for part in components(farm):
        if part.get("monitor", {}).get("model") == "inspection":
            part["monitor"]["misses"] = dice.choice([0.2, 0.6, 1])


@feature(0.35)
def wrong_beliefs(farm, dice, folder):
    """Only of components that are alike in every type of turbine that has them."""
    claims = {
        "alarm": {"detects": 0.5, "warning": "500 h", "false_alarms": "1 / year"},
        "life_prediction": {"error": dice.choice([0, 0.1]), "persistence": 0},
        "inspection": {"misses": dice.choice([0, 0.3])},
    }
    named = [
        pair for turbine in farm["turbines"].values() for pair in turbine["components"].items()
    ]
    beliefs = {
        name: {
            "wear": with_life({"period": "24 h"} | part["wear"], dice.choice([0.5, 1, 2])),
            "monitor": claims.get(part.get("monitor", {}).get("model"), {}),
        }
        for name, part in named
        if [other for other, _ in named].count(name) == 1
    }
    farm["policies"]["mistaken"] = farm["policies"]["built_in"] | {"believes": beliefs}


@feature(0.5)
def reduced_output(farm, dice, folder):
    for part in dice.some(components(farm)):
        part["output_when_failed"] = dice.choice([0.3, 0.9, 1])


@feature(0.6)
def services(farm, dice, folder):
    for turbine in farm["turbines"].values():
        turbine["services"] = {
            name: _task(dice, 2000) | {"months": dice.sample(range(1, 13), dice.randint(1, 3))}
            for name in dice.some(["annual", "oil"], 0.7)
        }


@feature(0.5)
def grid(farm, dice, folder):
    for site in farm["sites"].values():
        site["grid"] = {
            name: {"wear": _weibull(dice), "corrective": _task(dice, 90_000)} | behind
            for name, behind in dice.some({"export": {}, "string": {"turbines": "1"}}.items(), 0.6)
        }


@feature(0.5)
def strings_and_grid_services(farm, dice, folder):
    for site in farm["sites"].values():
        assets = site.setdefault("grid", {})
        if dice.chance(0.5):
            cable = {"wear": _weibull(dice), "corrective": _task(dice, 20_000)}
            assets["array"] = cable | {"strings": dice.choice([2, [site["count"]]])}
        for asset in assets.values():
            asset["output_when_failed"] = dice.choice([0, 0.5, 1])
            if dice.chance(0.5):
                asset["services"] = {"survey": _task(dice, 900) | {"every": dice.hours(900, 4000)}}


@feature(0.4)
def service_intervals(farm, dice, folder):
    for turbine in farm["turbines"].values():
        for service in turbine.get("services", {}).values():
            service["every"] = dice.hours(700, 5000)
            service["first"] = dice.choice([None, "2000-03-01", "2001-11-20 09:00"])


@feature(0.3)
def renewals(farm, dice, folder):
    for turbine in farm["turbines"].values():
        for name, part in turbine["components"].items():
            for task in filter(None, (part["corrective"], part.get("preventive"))):
                for own in [task] if "cost" in task else task.values():
                    own["renews"] = dice.some(sorted(turbine["components"].keys() - {name}))


@feature(0.5)
def ages(farm, dice, folder):
    for site in farm["sites"].values():
        names = [*farm["turbines"][site["turbine"]]["components"], *site.get("grid", ())]
        by_turbine = [dice.hours(10, 800) for _ in range(site["count"])]
        by_name = {name: dice.choice([by_turbine, "500 h"]) for name in dice.some(names)}
        site["age"] = dice.choice([dice.hours(10, 800), by_turbine, by_name])


@feature(0.8)
def land_crews(farm, dice, folder):
    for name in dice.some(["van", "crane"], 0.7):
        farm["crews"][name] = {
            "count": dice.randint(1, 2),
            "shift": dice.choice(SHIFTS),
            "max_wind": dice.choice([None, "9 m/s", "13 m/s"]),
            "day_rate": dice.choice([0, 900]),
            "travel": dice.choice([None, None, "1 h", "30 h"]),
        }


@feature(0.8)
def vessels(farm, dice, folder):
    for name in dice.some(["ctv", "jack_up", "barge"], 0.6):
        farm["crews"][name] = {
            "count": dice.randint(1, 2),
            "shift": dice.choice(SHIFTS),
            "max_wave": dice.choice([None, "1.5 m", "2.2 m"]),
            "day_rate": dice.choice([0, 2000]),
            "speed": "20 km/h",
            "transfer": dice.choice(["0 h", "0.25 h"]),
            "seats": dice.choice([None, 4, 9]),
            "charter": _charter(dice),
        }


def _charter(dice):
    on_demand = {
        "model": "on_demand",
        "mobilisation": dice.hours(24, 700, zero=0.3),
        "mobilisation_cost": dice.choice([0, 9000]),
        "length": dice.hours(24, 500, zero=0.3),
    }
    jobs, downtime = {"after_jobs": dice.randint(2, 4)}, {"after_downtime": dice.choice([0.3, 0.8])}
    months = dice.sample(range(1, 13), dice.randint(2, 9))
    return dice.choice(
        [
            None,
            {"model": "all_year"},
            *[{"model": "seasonal", "months": months, "mobilisation_cost": 4000}] * 2,
            *(
                on_demand | threshold
                for threshold in ({}, {}, jobs, jobs, downtime, jobs | downtime)
            ),
        ]
    )


@feature(0.35)
def dated_and_fixed_charters(farm, dice, folder):
    for charter in filter(None, (crew.get("charter") for crew in farm["crews"].values())):
        if charter["model"] == "seasonal":
            charter["dates"] = [_period(dice) for _ in range(2)]
        elif charter["model"] == "on_demand":
            charter |= {"fixed": True, "length": dice.hours(24, 500)}


@feature(0.3)
def days_off(farm, dice, folder):
    for crew in dice.some(farm["crews"].values(), 0.7):
        crew["working_days"] = dice.choice([None, ["mon", "tue", "wed", "thu", "fri"], ["sun"]])
        crew["closed"] = dice.choice([[], [_period(dice)]])


def _period(dice):
    first = datetime(2001, 3, 1) + timedelta(days=dice.randint(0, 350))
    last = first + timedelta(days=dice.choice([0, 12, 70]))
    form = dice.choice(["%m-%d", "%Y-%m-%d"])
    return f"{first:{form}} to {last:{form}}"


@feature(0.3)
def own_passage(farm, dice, folder):
    for crew in (crew for crew in farm["crews"].values() if "speed" in crew):
        crew["distance"] = dice.choice([None, "0 km", "50 km"])
        if crew["max_wave"] == "1.5 m":
            crew["sailing"] = {"max_wave": dice.choice(["1.3 m", "2.2 m", None])}


@feature()
def crews_for_tasks(farm, dice, folder):
    for task in dice.some(tasks(farm), 0.8) if farm["crews"] else ():
        task["crew"] = dice.choice(list(farm["crews"]))
        task["technicians"] = dice.randint(bool(farm["crews"][task["crew"]].get("seats")), 4)


@feature(0.3)
def any_of_several_crews(farm, dice, folder):
    for task in dice.some(task for task in tasks(farm) if task.get("crew")):
        others = dice.some(sorted(farm["crews"].keys() - {task["crew"]}))
        task["crew"], task["technicians"] = [task["crew"], *others], max(task["technicians"], 1)


@feature(0.3)
def tows(farm, dice, folder):
    tug = {"count": dice.randint(1, 2), "shift": dice.choice(SHIFTS), "day_rate": 3000}
    farm["crews"]["tug"] = tug | {"speed": "20 km/h", "transfer": "0 h", "charter": _charter(dice)}
    tugs = sorted(name for name, crew in farm["crews"].items() if "speed" in crew)
    ports = ["quay", "yard"][: dice.choice([1, 1, 2])]
    for name in ports:
        port = {
            "tug": dice.choice(tugs),
            "tow_speed": "5 km/h",
            "distance": dice.choice([None, "40 km"]),
            "berths": dice.randint(1, 2),
            "unmooring": dice.hours(1, 9, zero=0.2),
            "mooring": dice.hours(1, 9, zero=0.2),
            "max_wave": dice.choice([None, "2 m"]),
            **{f"{kind}_fee": dice.choice([0, 700]) for kind in ("yearly", "call", "berth")},
        }
        for threshold in ("after_jobs", "after_downtime"):
            (farm["crews"][port["tug"]]["charter"] or {}).pop(threshold, None)
        crew = {"count": dice.randint(1, 2), "shift": dice.choice(SHIFTS), "day_rate": 400}
        farm["crews"][name] = crew | {"port": port}
    for part in dice.some(components(farm), 0.6):
        for task in filter(None, (part["corrective"], part.get("preventive"))):
            for own in dice.some([task] if "cost" in task else task.values(), 0.7):
                own["crew"] = dice.choice(ports)


@feature(0.5)
def technicians(farm, dice, folder):
    farm["technicians"] = {"count": dice.randint(4, 9), "yearly_cost": 7000}


@feature(0.6)
def spares(farm, dice, folder):
    farm["spares"] = {}
    for name in ("box", "kit"):
        stock = dice.randint(0, 3)
        farm["spares"][name] = {
            "stock": stock,
            "reorder_at": dice.choice([None, dice.randint(-1, stock - 1)]),
            "lead_time": dice.hours(24, 2500, zero=0.1),
            "holding_cost": dice.choice([0, 3000]),
        }
    for task in dice.some(tasks(farm)):
        task["spare"] = dice.choice(["box", "box", "kit"])


@feature(0.8)
def ways_of_working(farm, dice, folder):
    for task in tasks(farm):
        task["stops_turbine"] = dice.choice([True, True, False, "while_working"])
        task["visit"] = dice.chance(0.8)
        task["priority"] = dice.choice([None, None, 0, 5])
        task["max_wave"] = dice.choice([None, None, None, "1.2 m"])


@feature(0.6)
def market(farm, dice, folder):
    target = 5000 * sum(site["count"] for site in farm["sites"].values()) * dice.uniform(1, 3)
    contract = {"target_mwh": round(target), "price": 70, "excess_price": 20, "penalty": 30}
    contract |= {"year_starts": dice.choice(["01-01", "09-15"]), "escalation": 0.03}
    prices = {"file": str(folder / "prices.csv"), "time_zone": "UTC"}
    farm["market"] = dice.choice([{"ppa": contract}, prices])


@feature(0.6)
def discounting(farm, dice, folder):
    farm["market"]["discount_rate"] = dice.choice([0.07, 0.5])


@feature(0.5)
def finance(farm, dice, folder):
    farm["fixed_costs"] = {"insurance": {"per_kw_year": 14}, "office": {"per_year": 9000}}
    farm["market"]["cost_inflation"] = dice.choice([0, 0.025, 0.5])
    if dice.chance(0.6):
        farm["capex"] = {"per_kw": 1500}


@feature(0.3)
def uncertain_inputs(farm, dice, folder):
    for part in dice.some(components(farm), 0.7):
        part["uncertain"] = {"corrective.cost": 0.4} if "cost" in part["corrective"] else {}
        if part["wear"].get("shape") in (1, 3) and "scale" in part["wear"]:
            part["uncertain"]["wear.scale"] = {"low": "900 h", "high": "7000 h"}


@feature(0.4)
def forecast(farm, dice, folder):
    farm["forecast"] = {"model": "noisy", "horizon": dice.hours(48, 600)}


@feature(0.35)
def warm_up(farm, dice, folder):
    farm["warm_up"] = dice.hours(100, 1000)


@feature(0.4)
def given_state(farm, dice, folder):
    if "warm_up" in farm:
        return
    rows = [
        _state_row(dice, part) | {"site": name, "turbine": number, "component": component}
        for name, site in farm["sites"].items()
        for component, part in farm["turbines"][site["turbine"]]["components"].items()
        for number in range(1, site["count"] + 1)
    ]
    farm["state"] = str(folder / f"state_{farm['seed']}.csv")
    pd.DataFrame(rows).to_csv(farm["state"], index=False)


@feature(0.6)
def supplies_in_the_state(farm, dice, folder):
    if "state" not in farm:
        return
    start = datetime.fromisoformat(farm["start"])
    rows = [
        {"spare": name, "in_stock": dice.randint(0, spare["stock"])}
        for name, spare in dice.some(farm.get("spares", {}).items(), 0.7)
    ]
    for name, crew in farm["crews"].items():
        if (crew.get("charter") or {}).get("model") == "on_demand" and dice.chance(0.7):
            hired = start + timedelta(hours=dice.choice([0, 90]))
            rows.append({"vessel": name, "hired_from": hired})
    table = pd.read_csv(farm["state"], dtype=str, keep_default_na=False)
    pd.concat([table, pd.DataFrame(rows, dtype=str)]).to_csv(farm["state"], index=False)


def _state_row(dice, part):
    row = {"age_days": dice.randint(1, 30), "failed": "", "order": ""}
    if dice.chance(0.2):
        row["failed"] = dice.choice(part["wear"].get("modes", ["yes"]))
        row["order"] = dice.choice(["", "repair"])
    elif "preventive" in part and dice.chance(0.2):
        row["order"] = "preventive"
    # Given evidence, a life is drawn on a grid, which would blur a fixed one.
    if part.get("monitor", {}).get("model") == "alarm" and part["wear"].get("shape") != 1e6:
        row["alarm_status"] = dice.choice(["", "quiet", "raised", "confirmed"])
    return row
