"""What a policy sees at a decision."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike

from windsim.agent.fleet import Fleet, TaskArrays
from windsim.agent.group import Group
from windsim.agent.logistics import CrewState, SpareState
from windsim.agent.orders import Part
from windsim.agent.outlook import (
    MOST_BLOCKED,
    ClimateRecord,
    ComingHours,
    Outlook,
    WindPaths,
    access_terms,
)
from windsim.agent.tows import TowEstimate
from windsim.arrays import Flags, Floats, Ints
from windsim.errors import nearest
from windsim.health.beliefs import reread
from windsim.health.prognosis import Alarms, FleetPrognosis, Predictions
from windsim.health.states import StateBelief
from windsim.market.contract import Position
from windsim.scenario.logistics import Spare
from windsim.scenario.tasks import Task
from windsim.scenario.units import seconds
from windsim.weather.forecast import Forecast

_NO_TOW = TowEstimate()


@dataclass(frozen=True, eq=False, kw_only=True)
class FarmView:
    """A read-only copy of what an operator knows at one moment.

    Times are in days. Arrays have a row for each turbine and a column for each component, unless
    they say otherwise.

    Example:
        import windsim
        from windsim.testing import check_policy

        class InCalmWeeks(windsim.Policy):
            def decide(self, farm):
                revenue = farm.forecast(periods=2, days=7).lost_revenue[farm.site]
                is_calmer_now = revenue[:, [0]] <= revenue[:, [1]]
                risky = farm.named("gearbox") & (farm.survival(days=60) < 0.9)
                chosen = farm.parts(risky & is_calmer_now & ~farm.has_order)
                return [windsim.Maintain(part) for part in chosen]

        check_policy(InCalmWeeks)
    """

    day: float
    """Days since the scenario's start; negative during a warm-up."""
    days_left: float
    """Days until the run ends."""
    age: Floats
    """Days of wear since each part was installed."""
    wearing: Flags
    """Parts that are ageing at this moment."""
    failed: Flags
    """Parts that have failed and are not yet repaired."""
    failure_mode: Ints
    """For each failed part, the index of its task in its group's `repairs`."""
    has_order: Flags
    """Parts with an open order, whether the policy gave it or a failure did."""
    ready_day: Floats
    """When each open order's lead time and date will both have passed; NaN with no order."""
    under_way: Flags
    """Parts whose work has started, or whose team is on its way."""
    running: Flags
    """For each turbine, whether it is available to produce."""
    crews: Mapping[str, CrewState]
    """Each kind of crew or vessel, by name."""
    free_technicians: float
    """Those not at work or at sea; infinite if the scenario has no pool of them."""
    spares: Mapping[str, SpareState]
    """Each stock, by name."""
    price: float
    """What one more MWh is expected to earn. Under a contract, that depends on the position."""
    contract: Position | None
    """Where the farm stands in the present year of its power purchase agreement, if it has one."""
    last_round: float
    """The day from which fixed intervals count: the outset, unless a fleet's state gives one."""

    _start: datetime = field(repr=False)
    _fleet: Fleet = field(repr=False)
    _prognosis: FleetPrognosis = field(repr=False)
    _forecast: Forecast = field(repr=False)
    _seasons: ClimateRecord = field(repr=False)

    @property
    def date(self) -> datetime:
        """The date and time, on the weather's clock."""
        return self._start + timedelta(seconds=seconds(self.day))

    @property
    def components(self) -> tuple[str, ...]:
        """The name of each column."""
        return self._fleet.components

    @property
    def sites(self) -> tuple[str, ...]:
        """The name of each site."""
        return self._fleet.sites

    @property
    def site(self) -> Ints:
        """For each turbine, its index in `sites`."""
        return self._fleet.site

    @property
    def exists(self) -> Flags:
        """False where a turbine's type lacks a component that another type has."""
        return self._fleet.exists

    @property
    def maintainable(self) -> Flags:
        """Parts that have a preventive task."""
        return self._fleet.maintainable

    @property
    def inspectable(self) -> Flags:
        """Parts that have an `inspection` monitor."""
        return self._fleet.inspectable

    @property
    def groups(self) -> tuple[Group, ...]:
        """Each site's like parts, with all their tasks and their wear model."""
        return self._fleet.groups

    @property
    def mean_life(self) -> Floats:
        """The mean life of a new part."""
        return self._fleet.mean_life

    @property
    def preventive(self) -> TaskArrays:
        """The `cost`, `work` and `lead_time` of each part's most thorough preventive task."""
        return self._fleet.preventive

    @property
    def corrective(self) -> TaskArrays:
        """The `cost`, `work` and `lead_time` of each part's repair, averaged over failure modes."""
        return self._fleet.corrective

    @property
    def stop_cost(self) -> Floats:
        """For each turbine, the cost of a stop made only for preventive work."""
        return self._fleet.stop_cost

    @property
    def visit_cost(self) -> Floats:
        """For each site, the cost of a visit."""
        return self._fleet.visit_cost

    @property
    def spare_terms(self) -> Mapping[str, Spare]:
        """Each stock's keys in the scenario, by name."""
        return self._fleet.spares

    def notice(self, task: Task) -> float:
        """How far ahead a task must be ordered.

        Args:
            task: One of a group's tasks.

        Returns:
            The days of its lead time, or of its vessel's mobilisation if that is longer.
        """
        return self._fleet.notice(task)

    def charter_cost(self, task: Task) -> float:
        """What calling out a vessel for one task alone would cost.

        Args:
            task: One of a group's tasks.

        Returns:
            The mobilisation and the shortest hire, if the vessel is chartered on demand; or zero.
        """
        return self._fleet.charter_cost(task)

    def tow(self, task: Task) -> TowEstimate:
        """What a tow to port and back adds to a task, on average.

        Args:
            task: One of a group's tasks.

        Returns:
            The turbine's further `.days` out of service, and the `.cost` of tugs and fees. Both are
            zero for work that is done at the site.
        """
        return self._fleet.tows.get(task.crew or "", _NO_TOW)

    def travel(self, crew: str) -> Floats | None:
        """A crew's journeys between the sites.

        Args:
            crew: Its name in the scenario.

        Returns:
            The days from each site to each other; None if it has no `travel` times.
        """
        return self._fleet.travel.get(crew)

    def survival(self, days: ArrayLike) -> Floats:
        """The prognosis: the chance that each part lasts `days` more of running.

        Args:
            days: One number, one for each part, or a list of horizons.

        Returns:
            Turbines × components, and a third axis for a list. It is zero for a failed part.

        Raises:
            ValueError: If `days` is negative or NaN, or has another shape.
        """
        return np.exp(self.log_survival(days))

    def log_survival(self, days: ArrayLike) -> Floats:
        """The log of `survival`, with the same argument. It keeps its precision when a risk is
        tiny.
        """
        horizons = np.asarray(days, dtype=np.float64)
        if not (horizons >= 0).all():
            raise ValueError("days must not be negative or NaN")
        shape = self.age.shape
        if horizons.ndim > 1 and horizons.shape[:2] != shape:
            raise ValueError(f"days has the shape {horizons.shape}, but the farm has {shape}")
        rows = self.age.size if horizons.ndim > 1 else 1
        whole = self._prognosis.log_survival(horizons.reshape(rows, -1))
        whole[self.failed.ravel()] = -np.inf
        return whole.reshape(shape if horizons.ndim in (0, 2) else (*shape, -1))

    def predictions(self) -> Predictions:
        """What `life_prediction` monitors have shown at all decisions since each part was new.

        `survival` rests on the latest prediction alone. So does this, after an alarm.

        Returns:
            For each part, the mean predicted `.life` in days, and the `.number` of predictions. A
            part with none has NaN and zero.
        """
        return Predictions._make(a.reshape(self.age.shape) for a in self._prognosis.predictions)

    def alarms(self) -> Alarms:
        """The standing alarms of `alarm` monitors. `Inspect` orders a group's `check` on one.

        Returns:
            For each part, the `.days` of wear since its oldest standing alarm, and whether a check
            has `.confirmed` it. A part that is silent, or has failed, has NaN and false.
        """
        (days, confirmed), shape = self._prognosis.alarms, self.age.shape
        days = np.where(self.failed, np.nan, days.reshape(shape))
        return Alarms(days, confirmed.reshape(shape) & ~self.failed)

    def belief(self, group: Group) -> Floats:
        """The chance that each of a group's parts is in each wear state, given that it works.

        Args:
            group: One of `groups`.

        Returns:
            Parts × states. Where the wear has no states, they are bands of remaining life: normal,
            alert and alarm.
        """
        prognosis, rows = self._prognosis.piece_with(group.parts)
        if isinstance(prognosis, StateBelief):
            return prognosis.belief()[rows]
        return group.bands.belief(np.exp(prognosis.log_survival(np.array([group.bands]))[rows]))

    def forecast(
        self, periods: int, days: float = 7.0, *, normals_from: datetime | None = None
    ) -> Outlook:
        """The expected energy, revenue and access in the coming periods.

        Args:
            periods: How many.
            days: The length of each.
            normals_from: A date from which to give the season's normals, in place of a forecast.

        Returns:
            By site and period, one turbine's `.energy` in MWh and `.lost_revenue` if it stands
            still, and `.blocked_chance(site, task)`.

        Raises:
            ValueError: If there are no periods, or they have no length.
        """
        if periods < 1 or not days > 0:
            raise ValueError("a forecast needs at least one period, of some length")
        source = Forecast(self._forecast.normals) if normals_from else self._forecast
        amounts = source.amounts(normals_from or self.date, np.arange(periods + 1.0) * days)
        sites = len(self.sites)
        energy, revenue = np.maximum(amounts[:sites], 0.0), amounts[sites : 2 * sites]
        blocked = np.minimum(np.maximum(amounts[2 * sites :] / days, 0.0), MOST_BLOCKED)
        if self.contract and not normals_from:
            this_year = np.clip(self.contract.days_left / days - np.arange(periods), 0, 1)
            later = self._seasons.usual_worth(self.contract)
            revenue = energy * (later + this_year * (self.price - later))
        return Outlook(energy, revenue, blocked, self._seasons.blocking_rows)

    def coming_hours(self, site: int, task: Task) -> ComingHours:
        """The forecast that `windsim plan --forecast` was given, hour by hour.

        Args:
            site: An index in `sites`.
            task: One of the tasks of a group at that site.

        Returns:
            For each hour to its end, the share that is `.workable` for the task, and one turbine's
            `.lost_revenue` if it stands still. Both are empty with no such forecast, as in a run.
        """
        forecast, workable = self._forecast, np.zeros(0)
        if forecast.workable and forecast.issued:
            passed = round((self.date - forecast.issued) / timedelta(hours=1))
            row = self._seasons.blocking_rows[access_terms(site, task)]
            workable = forecast.workable[row][passed:].copy()
        if not len(workable):
            return ComingHours(workable, workable)
        return ComingHours(workable, self.forecast(len(workable), 1 / 24).lost_revenue[site])

    def wind_paths(
        self, site: int, paths: int, periods: int, days: float, rng: np.random.Generator
    ) -> WindPaths:
        """Ways that the coming periods could go: the record's season, scaled to the forecast.

        Args:
            site: An index in `sites`.
            paths: How many to draw.
            periods: How many periods each has.
            days: The length of a period.
            rng: The random numbers to draw with, such as the policy's `self.rng`.

        Returns:
            By path and period, one turbine's `.energy` in MWh, and `.wear` in days of age for each
            component with `usage` wear.
        """
        offsets = np.arange(periods + 1.0) * days
        normal = Forecast(self._forecast.normals).amounts(self.date, offsets)[site]
        expected = self._forecast.amounts(self.date, offsets)[site].clip(0)
        ratio = np.divide(expected, normal, np.ones(periods), where=normal > 1e-9)
        return self._seasons.records[site].draw(self.date, offsets, paths, ratio, rng)

    def parts(self, chosen: ArrayLike = True) -> list[Part]:
        """Turns a mask into the parts that orders can name.

        Args:
            chosen: True or false for each part, or for all.

        Returns:
            The chosen parts, less working parts that have no preventive task.

        Raises:
            ValueError: If `chosen` is not such a mask.
        """
        mask = np.asarray(chosen)
        if mask.dtype != np.bool_ or mask.ndim not in (0, 2):
            raise ValueError(
                f"parts() takes true or false for each part, in the shape {self.age.shape}; "
                f"this is {mask.dtype} in the shape {mask.shape}"
            )
        turbines, components = np.nonzero(mask & (self.maintainable | self.failed))
        return list(map(Part, turbines.tolist(), components.tolist()))

    def named(self, *components: str) -> Flags:
        """Picks parts by component, as in `farm.named("gearbox")`.

        Args:
            *components: Their names.

        Returns:
            A mask of the parts that are one of these.

        Raises:
            ValueError: If the farm has no such component.
        """
        for name in components:
            if name not in self.components:
                raise ValueError(f"unknown component {name!r}; {nearest(name, self.components)}")
        return self.exists & np.isin(self.components, components)


def believing(farm: FarmView, fleet: Fleet) -> FarmView:
    """The same moment, with all that the monitors have shown read by the models of `fleet`."""
    pieces = []
    for group in fleet.groups:
        shown, rows = farm._prognosis.piece_with(group.parts)
        age = farm.age[group.rows, group.column]
        pieces.append((group.parts, reread(shown, rows, age, group.watch)))
    return replace(farm, _fleet=fleet, _prognosis=FleetPrognosis(farm.age.size, pieces))


def fleet_with(farm: FarmView, groups: Iterable[Group]) -> Fleet:
    """The farm's fleet with these groups, which have other models, for `believing`."""
    return farm._fleet.with_groups(groups)


def has_hourly_forecast(farm: FarmView) -> bool:
    return bool(farm._forecast.workable)
