"""A random farm's scenario, in seconds from the start of its warm-up."""

import math
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pandas as pd

HOUR, DAY, YEAR = 3600, 86400, 86400 * 365.25


def number(text, default=0.0):
    """The number before a unit."""
    return default if text is None else float(text.split()[0])


def seconds(text):
    assert text is None or text.endswith(" h")
    return number(text) * HOUR


@cache
def _table(file):
    return pd.read_csv(file, index_col="time", parse_dates=True)


class Inputs:
    def __init__(self, scenario):
        self.scenario, self.sites, self.crews = scenario, scenario["sites"], scenario["crews"]
        self.warm_up = seconds(scenario.get("warm_up"))
        self.end = self.warm_up + seconds(scenario["duration"])
        self.origin = datetime.fromisoformat(scenario["start"]) - timedelta(seconds=self.warm_up)
        self.technicians = scenario.get("technicians", {}).get("count", math.inf)
        self._stretches = {}

    def hourly(self, file, column):
        return _table(file)[column][self.origin :].to_numpy()[: int(self.end) // HOUR]

    def year(self, time):
        """Of the counted run, from 0."""
        return max(int((time - self.warm_up) // YEAR), 0)

    def inflated(self, cost, time):
        return cost * (1 + self.scenario["market"].get("cost_inflation", 0)) ** self.year(time)

    @property
    def kilowatts(self):
        curves = {site: self.turbine(site)["power_curve"] for site in self.sites}
        return sum(self.sites[s]["count"] * max(c["power_kw"]) for s, c in curves.items())

    def turbine(self, site):
        return self.scenario["turbines"][self.sites[site]["turbine"]]

    def power(self, site):
        """One turbine's MW in each hour."""
        curve = self.turbine(site)["power_curve"]
        wind = self.hourly(self.sites[site]["weather"]["file"], "wind_speed")
        return np.interp(wind, curve["wind_speed"], curve["power_kw"]) / 1000

    def month(self, time):
        return (self.origin + timedelta(seconds=time)).month

    def is_vessel(self, crew):
        return crew is not None and "speed" in self.crews[crew]

    def charter(self, crew):
        return (self.crews[crew].get("charter") if crew else None) or {"model": None}

    def transit(self, site, crew):
        return number(self.sites[site]["distance"]) / number(self.crews[crew]["speed"]) * HOUR

    def shortest_trip(self, site, task):
        """There and back, with an hour's work or all of a shorter task. Zero with no vessel."""
        if not self.is_vessel(crew := task.get("crew")):
            return 0
        one_way = self.transit(site, crew) + seconds(self.crews[crew]["transfer"])
        return 2 * one_way + min(seconds(task["work"]), HOUR)

    def stretches(self, site, task):
        """The start and the end of each unbroken stretch in which the task can be done."""
        key = site, task.get("crew"), task.get("max_wave")
        if key not in self._stretches:
            changes = np.diff(self._workable(site, task), prepend=False, append=False)
            self._stretches[key] = (np.flatnonzero(changes) * HOUR).reshape(-1, 2).T
        return self._stretches[key]

    def workable_seconds(self, site, task, start, end):
        opens, closes = self.stretches(site, task)
        return (closes.clip(start, end) - opens.clip(start, end)).sum()

    def next_window(self, site, task, time):
        """The first moment from `time` on at which a crew that was free could set to work."""
        opens, closes = self.stretches(site, task)
        opens = np.maximum(opens, time)
        fits = closes - opens >= max(self.shortest_trip(site, task), 1)
        return opens[fits][0] if fits.any() else math.inf

    def _workable(self, site, task):
        crew, file = self.crews.get(task.get("crew"), {}), self.sites[site]["weather"]["file"]
        waves = min(number(holder.get("max_wave"), math.inf) for holder in (crew, task))
        workable = self.hourly(file, "wave_height") <= waves
        workable &= self.hourly(file, "wind_speed") <= number(crew.get("max_wind"), math.inf)
        if shift := crew.get("shift"):
            first, last = int(shift[:2]), int(shift[6:8])
            local = self.origin.hour + number(self.sites[site]["utc_offset"])
            workable &= (np.arange(len(workable)) + local - first) % 24 < (last - first) % 24
        return workable
