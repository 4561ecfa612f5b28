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

    def grid(self, site):
        """Each asset's name, the key of its entry, its keys, and the turbines behind it."""
        count = self.sites[site]["count"]
        for key, asset in self.sites[site].get("grid", {}).items():
            if "strings" not in asset:
                one = asset.get("turbines")
                yield key, key, asset, [int(one)] if one else range(1, count + 1)
                continue
            length = np.ravel(asset["strings"])[0]
            for n in range(1, count + 1):
                last = min(math.ceil(n / length) * length, count)
                yield f"{key} {n}", key, asset, range(n, last + 1)

    def is_within(self, periods, time):
        day = self.origin + timedelta(seconds=time)
        for first, last in (period.split(" to ") for period in periods):
            today = f"{day:%Y-%m-%d}"[-len(first) :]
            if first <= today <= last if first <= last else not last < today < first:
                return True
        return False

    def in_season(self, crew, time):
        charter, month = self.charter(crew), (self.origin + timedelta(seconds=time)).month
        return month in charter["months"] or self.is_within(charter.get("dates", ()), time)

    def is_closed(self, crew, time):
        return self.is_within(self.crews[crew].get("closed", ()), time)

    def port(self, crew):
        return self.crews[crew].get("port") if crew else None

    def is_tug(self, crew):
        return any(port["tug"] == crew for port in filter(None, map(self.port, self.crews)))

    def tow(self, site, crew):
        """The times of a tug's sailing and of its towing, and a task that stands for its trip."""
        port = self.port(crew)
        tug = self.crews[port["tug"]]
        km = number(port["distance"] or tug.get("distance") or self.sites[site]["distance"])
        trip = {"crew": port["tug"], "max_wave": port["max_wave"], "stage": "tow"}
        return km / number(tug["speed"]) * HOUR, km / number(port["tow_speed"]) * HOUR, trip

    def is_vessel(self, crew):
        return crew is not None and "speed" in self.crews[crew]

    def charter(self, crew):
        return (self.crews[crew].get("charter") if crew else None) or {"model": None}

    def transit(self, site, crew):
        distance = self.crews[crew].get("distance") or self.sites[site]["distance"]
        return number(distance) / number(self.crews[crew]["speed"]) * HOUR

    def shortest_trip(self, site, task):
        """There and back, with an hour's work or all of a shorter task. Zero with no vessel."""
        if not self.is_vessel(crew := task.get("crew")):
            return 0
        one_way = self.transit(site, crew) + seconds(self.crews[crew]["transfer"])
        work = min(seconds(task["work"]), HOUR)
        return 2 * one_way + max(work, "sailing" in self.crews[crew])

    def stretches(self, site, task):
        """The start and the end of each unbroken stretch in which the task can be done."""
        key = site, task.get("crew"), task.get("max_wave"), task.get("stage")
        if key not in self._stretches:
            changes = np.diff(self._workable(site, task), prepend=False, append=False)
            self._stretches[key] = (np.flatnonzero(changes) * HOUR).reshape(-1, 2).T
        return self._stretches[key]

    def workable_seconds(self, site, task, start, end):
        opens, closes = self.stretches(site, task)
        return (closes.clip(start, end) - opens.clip(start, end)).sum()

    def next_window(self, site, task, time, trip=None):
        """The first moment from `time` on at which a crew that was free could set to work.

        A vessel with limits of its own for sailing may be able to leave earlier.
        """
        opens, closes = self.stretches(site, task)
        opens = np.maximum(opens, time)
        fits = closes - opens >= max(self.shortest_trip(site, task) if trip is None else trip, 1)
        return opens[fits][0] if fits.any() else math.inf

    def _workable(self, site, task):
        crew, file = self.crews.get(task.get("crew"), {}), self.sites[site]["weather"]["file"]
        holders = [crew, task, crew.get("sailing", {})]
        if task.get("stage") == "sailing":
            holders = [crew.get("sailing", crew)]
        waves = min(number(holder.get("max_wave"), math.inf) for holder in holders)
        workable = self.hourly(file, "wave_height") <= waves
        workable &= self.hourly(file, "wind_speed") <= number(crew.get("max_wind"), math.inf)
        shift = task.get("stage") != "tow" and crew.get("shift")
        first, last = (int(shift[:2]), int(shift[6:8])) if shift else (0, 24)
        local = self.origin.hour + int(number(self.sites[site]["utc_offset"]))
        days, hours = np.divmod(np.arange(len(workable)) + local - first, 24)
        workable &= hours <= (last - first - 1) % 24
        # A night shift belongs to the day on which it begins.
        for day in set(days.tolist()) if crew.get("working_days") or crew.get("closed") else ():
            weekday = f"{self.origin + timedelta(days=day):%a}".lower()
            is_off = weekday not in (crew["working_days"] or [weekday])
            workable[days == day] &= not (is_off or self.is_closed(task["crew"], day * DAY))
        return workable
