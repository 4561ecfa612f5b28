"""A queue of jobs for vessels, which can be served only in its weather windows."""

from windsim.arrays import Floats
from windsim.engine.core.downtime import CHARTER, CREW, SHIFT, WEATHER, Split
from windsim.engine.core.jobs import Backlog, JobQueue
from windsim.scenario.units import Seconds
from windsim.weather.windows import WeatherWindows


class TripQueue(JobQueue):
    """A queue for vessels, which is held up while none is on hire.

    `least_work` is the shortest time on the turbine that makes a trip worth while.
    """

    held_for = CHARTER

    def __init__(
        self,
        backlog: Backlog,
        crew: str,
        site: int,
        windows: WeatherWindows,
        technicians: int,
        least_work: Seconds,
    ) -> None:
        super().__init__(backlog, crew, site, windows.calendar, technicians)
        self.windows, self.least_work = windows, least_work

    def _clocks(self, times: Floats) -> Split:
        """A job that is left while a vessel could sail lacks a vessel, or technicians."""
        crew, late = self.windows.departures.elapsed(times), self.windows.too_late.elapsed(times)
        usual = super()._clocks(times)
        return {CREW: crew, WEATHER: usual[WEATHER] - crew - late, SHIFT: usual[SHIFT] + late}
