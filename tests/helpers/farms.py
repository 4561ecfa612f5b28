"""Small scenarios for tests, and ways to run them."""

import copy
from datetime import datetime, timedelta

import windsim
from windsim import Policy
from windsim.scenario.yaml_file import dump_yaml

# 1 MW in any wind, so that an hour down is one MWh lost.
FLAT_CURVE = {"wind_speed": [0, 60], "power_kw": [1000, 1000]}


def fixed_life(life):
    """Wear that ends at this age, to within a few parts in a million."""
    return {"model": "weibull", "scale": life, "shape": 1e6}


def farm(components, *, count=1, site=None, turbine=None, policies=None, **top):
    return {
        "version": 1,
        "duration": "1 year",
        "replications": 1,
        "sites": {
            "site": {"turbine": "t", "count": count, "weather": {"wind_speed": "9 m/s"}}
            | (site or {})
        },
        "turbines": {
            "t": {"power_curve": FLAT_CURVE, "components": copy.deepcopy(components)}
            | (turbine or {})
        },
        "market": {"price": 1},
        "policies": policies or {"reactive": {"type": "reactive"}},
        **top,
    }


def gearboxes(**top):
    """Ten turbines with something of everything."""
    gearbox = {
        "wear": {"model": "weibull", "scale": "300 days", "shape": 3},
        "monitor": {"model": "life_prediction", "error": 0.1},
        "corrective": {"cost": 9000, "work": "20 h", "lead_time": "9 days", "crew": "crane"},
        "preventive": {"cost": 2000, "work": "8 h", "lead_time": "5 days", "crew": "crane"},
    }
    controller = {"wear": {"model": "weibull", "rate": "2 / year"}, "corrective": {"cost": 50}}
    policies = {
        "reactive": {"type": "reactive"},
        "block": {"type": "scheduled", "interval": "150 days"},
        "tian": {"type": "tian_thresholds"},
    }
    defaults = {
        "count": 10,
        "duration": "3 years",
        "replications": 4,
        "crews": {"crane": {"count": 1, "shift": "07:00-19:00", "day_rate": 100}},
        "site": {"visit_cost": 500},
        "turbine": {"stop_cost": 100},
        "policies": policies,
    }
    return farm({"gearbox": gearbox, "controller": controller}, **(defaults | top))


def write(folder, data, name="farm.yaml"):
    path = folder / name
    path.write_text(data if isinstance(data, str) else dump_yaml(data), encoding="utf-8")
    return path


def run(data, **options):
    return windsim.run(windsim.Scenario.model_validate(data), **options)


def mean(results, metric, policy=None):
    return results.estimate(policy or results.baseline, metric).mean


def hours_of(results, event, policy=None, **columns):
    """The hours from the start at which an event was logged."""
    log = results.events
    chosen = (log["event"] == event) & (log["policy"] == (policy or results.baseline))
    for column, value in columns.items():
        chosen &= log[column] == value
    return (log.loc[chosen, "day"] * 24).round(2).tolist()


def weather_file(folder, wind, waves=None, start=datetime(2001, 1, 1), name="weather.csv"):
    lines = ["time,wind_speed" + (",wave_height" if waves is not None else "")]
    for hour, speed in enumerate(wind):
        wave = f",{waves[hour]}" if waves is not None else ""
        lines.append(f"{start + timedelta(hours=hour):%Y-%m-%d %H:%M},{speed}{wave}")
    return write(folder, "\n".join(lines) + "\n", name)


def scripted(orders, *, every="1 day", **attributes):
    """A policy entry that gives `orders(farm)`."""
    name = f"Scripted{len(globals())}"
    members = {"decide": lambda self, farm: orders(farm) or [], "__module__": __name__}
    globals()[name] = type(name, (Policy,), members | attributes)
    return {"type": f"{__name__}:{name}", "decide_every": every}


def views(data, *, every="10 days", **entry):
    """The view at each decision of a policy that orders nothing."""
    seen = []
    run(data | {"policies": {"watcher": scripted(seen.append, every=every) | entry}})
    return seen
