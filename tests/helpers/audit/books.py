"""What the results should say: downtime, energy, counts and money."""

import math
from collections import Counter, defaultdict
from datetime import datetime
from itertools import pairwise

import numpy as np
from pytest import approx

from audit.inputs import DAY, HOUR, YEAR, seconds

COSTS = (
    *("corrective", "preventive", "service", "inspection", "stops", "visits"),
    *("crews", "charters", "technicians", "spares", "monitoring", "fixed", "ports"),
)
COUNTS = {
    "failure": "failures",
    "alarm": "alarms",
    "false_alarm": "false_alarms",
    "visit": "visits",
    "corrective": "corrective_jobs",
    "preventive": "preventive_jobs",
    "service": "services",
    "inspection": "inspections",
}


class Books:
    def __init__(self, farm):
        self.farm, self.inputs, self._has_monitors = farm, farm.inputs, farm.has_monitors
        self.costs, self.present_cost = dict.fromkeys(COSTS, 0.0), 0.0
        self.counts, self.down = Counter(), Counter()
        self.years, self.components = defaultdict(Counter), defaultdict(Counter)
        self._names = {part: (part.site, part.account) for part in farm.parts.values()}
        self.vessels = defaultdict(
            lambda: dict.fromkeys(("charters", "hired_days", "trips", "at_sea_days"), 0.0)
        )
        self._rate = self.inputs.scenario["market"].get("discount_rate")
        self._edges = np.arange(0, self.inputs.end + 1, HOUR)
        self._running = {site: np.zeros(len(self._edges) - 1) for site in self.inputs.sites}
        """By site and hour, the turbine-hours at full output."""
        self._stopped_for_planned_work = set()
        self._needs_no_stop = {turbine for turbine in farm.turbines if self._has_failed(turbine)}

    @property
    def _counts_now(self):
        return self.farm.now >= self.inputs.warm_up

    def enter(self, row):
        farm = self.farm
        if self._counts_now:
            self.counts[COUNTS.get(row.task if row.event == "start" else row.event)] += 1
            self.counts["false_alarms"] += row.detail == "false_alarm"
            self._enter_in_breakdowns(row)
        if row.event in ("start", "resume"):
            self._enter_work(row, farm.parts[row.site, row.turbine, row.component].job)
        elif row.event == "failure":
            self._needs_no_stop |= {t for t in farm.turbines if self._has_failed(t)}
        elif row.event == "visit":
            self._pay("visits", self.inputs.sites[row.site]["visit_cost"])
        elif row.event == "berth":
            self._pay("ports", self.inputs.port(row.detail)["call_fee"])
        elif row.event in ("mobilise", "sail"):
            kind, is_call = farm.vessels[row.crew].kind, row.event == "mobilise"
            self.vessels[kind]["charters" if is_call else "trips"] += self._counts_now
            self._pay("charters", is_call * self.inputs.charter(kind).get("mobilisation_cost", 0))

    def close_instant(self, rows, until):
        """Bills the instant's stops, and all that runs until the next."""
        farm, inputs = self.farm, self.inputs
        inspections = (job for job in farm.open_jobs() if job.kind == "inspection")
        inspected = {(job.part.site, job.part.turbine) for job in inspections if job.stops_turbine}
        for turbine, (_, grid) in farm.turbines.items():
            if not all(part.output for part in grid):
                self._needs_no_stop.add(turbine)
        for site, _ in self._stopped_for_planned_work - self._needs_no_stop - inspected:
            self._pay("stops", inputs.turbine(site)["stop_cost"])
        settled = self._needs_no_stop | self._stopped_for_planned_work
        self._needs_no_stop = {turbine for turbine in settled if farm.is_down(turbine)}
        self._stopped_for_planned_work = set()
        if self._counts_now:
            self._produce(until)
            self._pay_by_time(until)

    def metrics(self):
        inputs = self.inputs
        first = int(inputs.warm_up // HOUR)
        energy = sum(self._running[site] * inputs.power(site) for site in inputs.sites)[first:]
        possible = sum(s["count"] * inputs.power(name) for name, s in inputs.sites.items())[first:]
        cash, cost = self._revenue(energy), sum(self.costs.values())
        rated = inputs.kilowatts * (inputs.end - inputs.warm_up)
        for year, own in self.years.items():
            hours = slice(year * 8766, (year + 1) * 8766)
            own["energy_mwh"], own["revenue"] = energy[hours].sum(), cash[hours].sum()
        turbine_time = len(self.farm.turbines) * (inputs.end - inputs.warm_up)
        found = {
            **{f"cost_{kind}": amount for kind, amount in self.costs.items()},
            **{metric: self.counts[metric] for metric in COUNTS.values()},
            "om_cost": cost,
            "opex_per_kw_year": cost / rated * YEAR,
            "capacity_factor": energy.sum() * 1000 * HOUR / rated,
            "revenue": cash.sum(),
            "lost_revenue": self._revenue(possible).sum() - cash.sum(),
            "net_profit": cash.sum() - cost,
            "energy_mwh": energy.sum(),
            "energy_availability": energy.sum() / possible.sum(),
            "time_availability": 1 - self.down.total() / turbine_time,
            "downtime_days": self.down.total() / DAY,
            "downtime_grid_days": self.down["grid"] / DAY,
        }
        found = {metric: approx(value, rel=1e-9, abs=1e-5) for metric, value in found.items()}
        if self._rate is not None:
            # The engine spreads each day's revenue evenly over that day.
            days = np.append(self._edges[first:-1:24], inputs.end)
            daily = np.add.reduceat(cash, np.arange(0, len(cash), 24))
            factors = [self._mean_discount(*day) for day in pairwise(days)]
            capex = inputs.scenario.get("capex", {}).get("per_kw", 0) * inputs.kilowatts
            found["npv"] = approx(daily @ factors - self.present_cost - capex, rel=1e-8, abs=1e-2)
            if capex and (
                present := np.add.reduceat(energy, np.arange(0, len(cash), 24)) @ factors
            ):
                found["lcoe"] = approx((capex + self.present_cost) / present, rel=1e-7)
        return found

    def _enter_in_breakdowns(self, row):
        part = self.farm.parts.get((row.site, row.turbine, row.component))
        own, year = part and self.components[self._names[part]], self._year
        if row.event == "failure":
            own["failures"] += 1
            year["failures"] += 1
        elif row.event == "start":
            own[COUNTS[row.task]] += 1
            own[f"cost_{row.task}"] += row.cost
        elif (row.event, row.task) == ("finish", "corrective"):
            own.update(repairs_finished=1, repair_days=(row.time - part.failed_at) / DAY)

    @property
    def _year(self):
        return self.years[self.inputs.year(self.farm.now)]

    def _has_failed(self, turbine):
        parts = (part for own in self.farm.turbines[turbine] for part in own)
        return any(part.failed and not part.spec.get("output_when_failed") for part in parts)

    def _enter_work(self, row, job):
        if row.event == "start":
            self._pay(job.kind, job.task["cost"])
        if not job.task.get("stops_turbine", True):
            return
        if row.turbine is None:
            behind = self.farm.turbines.items()
            self._needs_no_stop |= {key for key, (_, grid) in behind if job.part in grid}
        elif row.event == "start" and job.kind == "preventive":
            self._stopped_for_planned_work.add((row.site, row.turbine))
        elif seconds(job.task["work"]) and job.kind != "inspection":
            self._needs_no_stop.add((row.site, row.turbine))

    def _produce(self, until):
        farm = self.farm
        hours = np.diff(self._edges.clip(farm.now, until)) / HOUR
        for site, spec in self.inputs.sites.items():
            outputs = (farm.output((site, n + 1)) for n in range(spec["count"]))
            self._running[site] += hours * sum(outputs)
        for turbine, (own, grid) in farm.turbines.items():
            if farm.is_down(turbine):
                days = (until - farm.now) / DAY
                self._year["downtime_days"] += days
                causes = {self._names[part] for part in (*own, *grid) if not part.output}
                is_towed = turbine in farm.tows
                causes |= {self._names[part] for part in own if is_towed}
                for cause in causes:
                    self.components[cause].update(
                        down_at_most=days, down_at_least=days * (len(causes) == 1)
                    )
                is_cut_off = not is_towed and all(part.output for part in own)
                self.down["grid" if is_cut_off else "own"] += until - farm.now

    def _pay_by_time(self, until):
        farm, scenario, crews = self.farm, self.inputs.scenario, self.inputs.crews
        days, yearly = (until - farm.now) / DAY, Counter()
        for vessel in farm.vessels.values():
            is_chartered = crews[vessel.kind]["charter"] is not None
            is_hired, is_out = is_chartered and vessel.hired is not None, vessel.site is not None
            self.vessels[vessel.kind]["hired_days"] += days * is_hired
            self.vessels[vessel.kind]["at_sea_days"] += days * is_out
            rate = crews[vessel.kind]["day_rate"] * 365.25 * (is_hired if is_chartered else is_out)
            yearly["charters" if is_chartered else "crews"] += rate
        for job in farm.open_jobs():
            if job.worker and job.worker not in farm.vessels:
                yearly["crews"] += crews[job.crew]["day_rate"] * 365.25
        for name in filter(self.inputs.port, crews):
            port, berthed = self.inputs.port(name), len(farm.at_quay(name))
            yearly["ports"] += port["yearly_fee"] + berthed * port["berth_fee"] * 365.25
        for name, units in farm.shelf.items():
            yearly["spares"] += units * scenario["spares"][name]["holding_cost"]
        if staff := scenario.get("technicians"):
            yearly["technicians"] = staff["count"] * staff["yearly_cost"]
        for part in farm.parts.values() if self._has_monitors else ():
            yearly["monitoring"] += part.spec.get("monitor", {}).get("yearly_cost", 0)
        for cost in scenario.get("fixed_costs", {}).values():
            yearly["fixed"] += (
                cost.get("per_year", 0) + cost.get("per_kw_year", 0) * self.inputs.kilowatts
            )
        for kind, rate in yearly.items():
            self._pay(kind, rate * (until - farm.now) / YEAR, until)

    def _pay(self, kind, amount, until=None):
        if self._counts_now:
            amount = self.inputs.inflated(amount, self.farm.now)
            self._year["om_cost"] += amount
            self.costs[kind] += amount
            self.present_cost += amount * self._mean_discount(self.farm.now, until or self.farm.now)

    def _mean_discount(self, start, end):
        """By Simpson's rule, which is exact enough over a month."""
        times = (start, (start + end) / 2, end)
        first, middle, last = (
            (1 + (self._rate or 0)) ** ((self.inputs.warm_up - t) / YEAR) for t in times
        )
        return (first + 4 * middle + last) / 6

    def _revenue(self, energy):
        """In each counted hour."""
        market = self.inputs.scenario["market"]
        if "file" in market:
            return energy * self.inputs.hourly(market["file"], "price")[-len(energy) :]
        return (
            self._contract(market["ppa"], energy) if "ppa" in market else energy * market["price"]
        )

    def _contract(self, terms, energy):
        start = datetime.fromisoformat(self.inputs.scenario["start"])
        firsts = (datetime.fromisoformat(f"{y}-{terms['year_starts']}") for y in range(2000, 2005))
        edges = [int((first - start).total_seconds()) // HOUR for first in firsts]
        years = [(a, b) for a, b in pairwise(edges) if b > 0 and a < len(energy)]
        cash = []
        for number, (first, last) in enumerate(years):
            total = np.append(0, energy[max(first, 0) : last].cumsum())
            target = terms["target_mwh"] * (len(total) - 1) / (last - first)
            within = np.minimum(total, target)
            earned = within * terms["price"] + (total - within) * terms["excess_price"]
            earned[-1] -= terms["penalty"] * max(target - total[-1], 0)
            cash.append(np.diff(earned) * math.pow(1 + terms["escalation"], number))
        return np.concatenate(cash)
