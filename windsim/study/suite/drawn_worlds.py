"""Scenarios drawn at random, to test a policy where nobody has fitted it.

The ranges are rules of thumb. They need only be plausible and wide, and describe no real farm.
"""

import math
from typing import Any

import numpy as np

from windsim import random_streams
from windsim.scenario.units import DAYS_PER_YEAR, Duration, Rate

Keys = dict[str, Any]

_ONSHORE = {"file": "west_texas", "wind_height": "50 m", "shear": 0.22}
_OFFSHORE = {"file": "new_york_bight", "wind_height": "10 m", "shear": 0.11}
# A turbine's rough yearly MWh, by whether it is offshore, to set a contract's target by.
_YEARLY_MWH = {False: 6500, True: 22500}
_WEARS = ("weibull", "markov", "signal", "usage")


def drawn_world(seed: int, number: int) -> Keys:
    """A scenario's keys. The first part's wear is each model in turn.

    Its one policy is there to hold the beliefs, if those are wrong.
    """
    draw = _WorldSampler(np.random.default_rng(random_streams.key(seed, "world", number)))
    offshore, count = draw.chance(0.4), round(draw.between(3, 60))
    cost_factor = 3 if offshore else 1
    wears = [
        _WEARS[number % len(_WEARS)],
        *(draw.among(*_WEARS) for _ in range(draw.among(0, 1, 2))),
    ]
    lives = [round(draw.between(300, 3000)) for _ in wears]
    components = {
        f"{wear}_{n}": draw.component(wear, life_days, cost_factor)
        for n, (wear, life_days) in enumerate(zip(wears, lives, strict=True), 1)
    }
    if draw.chance(0.3):
        rate = f"{draw.between(0.3, 2):.2f} / year"
        repair = {"cost": 500 * cost_factor, "work": "4 h", "crew": "light"}
        components["controller"] = {
            "wear": {"model": "weibull", "rate": rate},
            "corrective": repair,
        }
    site = {
        "turbine": "drawn",
        "count": count,
        "weather": _OFFSHORE if offshore else _ONSHORE,
        "utc_offset": "-5 h" if offshore else "-6 h",
        "visit_cost": round(draw.between(1000, 60000) * cost_factor) * draw.chance(0.8),
    }
    turbine = {
        "power_curve": "NREL_Reference_5MW_126" if offshore else "DOE_GE_1.5MW_77",
        "hub_height": "90 m" if offshore else "80 m",
        "stop_cost": round(draw.between(1000, 25000)) * draw.chance(0.5),
        "components": components,
    }
    market = draw.market(count * _YEARLY_MWH[offshore])
    told_life = draw.among(1, 1, 1, 1, 0.7, 1.3)
    beliefs = {n: {"wear": with_life(c["wear"], told_life)} for n, c in components.items()}
    wrong = f" Policies are told lives of {told_life:.0%}." * (told_life != 1)
    return {
        "name": f"Drawn {number + 1}",
        "description": f"{count} turbines {'offshore' if offshore else 'onshore'}, with "
        f"{', '.join(wears)} wear and {'a contract' if 'ppa' in market else 'a flat price'}."
        + wrong,
        "start": "2004-01-01",
        "duration": f"{min(max(round(5 * min(lives) / DAYS_PER_YEAR), 5), 15)} years",
        "replications": 8,
        "sites": {"farm": site},
        "turbines": {"drawn": turbine},
        "crews": draw.crews(count, offshore=offshore),
        "spares": draw.spares(next(iter(components.values()))),
        "market": market,
        "policies": {"reactive": {"type": "reactive", "believes": beliefs if wrong else {}}},
    }


def with_life(wear: Keys, factor: float) -> Keys:
    """The keys of a belief that this wear's lives are `factor` times what they are."""
    if "cycles" in wear:
        return {"cycles": wear["cycles"] * factor}
    if wear.get("rate"):
        return {"rate": f"{Rate(wear['rate']) / factor * DAYS_PER_YEAR:.6g} / year"}
    key = next((key for key in ("scale", "median") if wear.get(key)), "period")
    return {key: f"{Duration(wear[key]) * factor:.6g} days"}


class _WorldSampler:
    """A source of random blocks of a scenario: components, crews and a market."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng

    def chance(self, chance: float) -> bool:
        return bool(self._rng.random() < chance)

    def between(self, low: float, high: float) -> float:
        """Evenly on a log scale, to three digits."""
        return float(f"{math.exp(self._rng.uniform(math.log(low), math.log(high))):.3g}")

    def among(self, *choices: Any) -> Any:
        return choices[self._rng.integers(len(choices))]

    def component(self, wear: str, life_days: int, cost_factor: int) -> Keys:
        cost, hours = round(self.between(5000, 40000) * cost_factor), round(self.between(4, 30))
        lead_days, crew = self.among(0, 7, 14, 30), self.among("light", "heavy")
        return {
            "wear": self._wear(wear, life_days),
            "monitor": self._monitor(wear, life_days, cost),
            "preventive": {
                "cost": cost,
                "work": f"{hours} h",
                "lead_time": f"{lead_days} days",
                "crew": crew,
            },
            "corrective": {
                "cost": round(cost * self.between(1.5, 6)),
                "work": f"{2 * hours} h",
                "lead_time": f"{lead_days + self.among(0, 7, 30)} days",
                "crew": "heavy",
            },
        }

    def crews(self, turbines: int, *, offshore: bool) -> Keys:
        usual = {"count": 1 + turbines // 20, "shift": "07:00-19:00"}
        if not offshore:
            heavy = {"max_wind": "10 m/s", "day_rate": round(self.between(1000, 8000))}
            return {"light": usual | {"max_wind": "18 m/s"}, "heavy": usual | heavy}
        heavy = {"max_wave": "2 m", "max_wind": "14 m/s", "day_rate": round(self.between(5e3, 4e4))}
        if self.chance(0.5):
            cost = round(self.between(2e4, 3e5))
            charter = {"model": "on_demand", "mobilisation": "21 days", "mobilisation_cost": cost}
            charter |= {"length": "7 days", "after_jobs": self.among(1, 1, 2, 3)}
            heavy |= {"count": 1, "charter": charter}
        return {"light": usual | {"max_wave": "1.5 m", "day_rate": 3000}, "heavy": usual | heavy}

    def spares(self, component: Keys) -> Keys:
        """Sometimes a small stock, on which the component's tasks are then made to draw."""
        if not self.chance(0.25):
            return {}
        component["preventive"]["spare"] = component["corrective"]["spare"] = "part"
        lead_time = f"{round(self.between(20, 120))} days"
        return {"part": {"stock": self.among(0, 1, 2, 4), "lead_time": lead_time}}

    def market(self, yearly_mwh: float) -> Keys:
        price = round(self.between(25, 100))
        if not self.chance(0.3):
            return {"price": price}
        target = round(yearly_mwh * self.between(0.85, 1.05))
        terms = {"price": price, "excess_price": price // 4, "penalty": price // 2}
        return {"ppa": {"target_mwh": target, **terms}}

    def _wear(self, model: str, life_days: int) -> Keys:
        shape = self.between(1.5, 4)
        if model == "weibull":
            return {"model": model, "scale": f"{life_days} days", "shape": shape}
        if model == "usage":
            rotor = {"rated_rpm": 14, "rated_wind": "12 m/s"}
            return {"model": model, "cycles": 13000 * life_days, "shape": shape, **rotor}
        if model == "signal":
            drift = 3 * 7 / life_days
            rates = {"drift_mean": drift, "drift_sd": drift * self.between(0.15, 0.45)}
            noise = self.between(0.1, 0.3) * math.sqrt(3 * drift)
            return {"model": model, "period": "1 week", "threshold": 3, "noise": noise, **rates}
        a, b, c = (7 / (life_days * share) for share in (0.6, 0.3, self.between(0.08, 0.25)))
        sudden = self.between(0.01, 0.15)
        matrix = {
            "normal": [1 - a, a * (1 - sudden), 0, a * sudden],
            "alert": [0, 1 - b, b * (1 - 2 * sudden), b * 2 * sudden],
            "alarm": [0, 0, 1 - c, c],
        }
        return {"model": model, "period": "1 week", "matrix": matrix}

    def _monitor(self, wear: str, life_days: int, cost: int) -> Keys:
        if self.chance(0.4):
            return self._alarm_monitor(life_days, cost)
        natural = {"markov": "inspection", "signal": "signal", "usage": "late"}.get(
            wear, "prediction"
        )
        kind = self.among(natural, natural, natural, "none", "prediction", "inspection")
        if kind == "inspection":
            fee = round(cost * self.between(0.005, 0.05))
            return {"model": kind, "cost": fee, "misses": self.among(0, 0.1, 0.3)}
        if kind in ("none", "signal"):
            return {"model": kind}
        errors = {"error": self.between(0.08, 0.4), "persistence": self.among(0, 0.5, 0.9, 1)}
        alarm = (
            {"alarm": f"{round(life_days * self.between(0.05, 0.25))} days"}
            if kind == "late"
            else {}
        )
        return {"model": "life_prediction", **errors, **alarm}

    def _alarm_monitor(self, life_days: int, cost: int) -> Keys:
        check = {"cost": round(cost * self.between(0.02, 0.2)), "work": "4 h", "crew": "light"}
        return {
            "model": "alarm",
            "detects": self.between(0.4, 0.95),
            "warning": f"{round(life_days * self.between(0.04, 0.2))} days",
            "warning_spread": self.among(0.25, 0.5, 0.75),
            "false_alarms": f"{self.between(0.1, 2)} / year",
            "check": check | {"visit": self.chance(0.3)} if self.chance(0.75) else None,
        }
