"""Decides how many replications make the confidence intervals of the gains as narrow as asked.

Stopping as soon as an interval is narrow favours samples whose spread is low by chance, and their
intervals miss too often. So the rule checks seldom, at counts that depend on the results alone, and
never stops on a very small sample.
"""

import math
from dataclasses import dataclass

from windsim.arrays import Floats
from windsim.errors import InputError, shown
from windsim.runs.results import Results
from windsim.runs.results_builder import ResultsBuilder
from windsim.runs.statistics import estimate
from windsim.scenario import limits
from windsim.scenario.units import DAYS_PER_YEAR

USUAL_MAX_REPLICATIONS = 1000
# On normal samples, a first check at 10 lets coverage fall to 93.5%, and one at 20 to about 94%.
MIN_REPLICATIONS = 20
# Each check is at this many times the replications of the last, at least and at most.
_GROWTH = (1.25, 4.0)
# Aiming a little past the count that seems enough saves further checks.
_MARGIN = 1.1


@dataclass(frozen=True)
class Precision:
    """A target for the 95% interval of each policy's gain in net profit on the baseline.

    `half_width` is the most that it may reach to either side of its mean: money a year or, if
    `is_share`, a share of the mean itself.
    """

    half_width: float
    is_share: bool = False
    cap: int | None = None
    """The most replications to run."""

    @classmethod
    def parse(cls, asked: float | str | None, cap: int | None = None) -> "Precision | None":
        """Reads `20000` or `"5%"`. None asks for no precision."""
        if asked is None:
            if cap is not None:
                raise InputError("--max-replications is the cap for --precision, so give both")
            return None
        text = str(asked).strip()
        try:
            half_width = float(text.removesuffix("%"))
        except ValueError:
            half_width = math.nan
        if not 0 < half_width < math.inf:
            raise InputError(
                "--precision must be above zero: money a year such as 20000, or a share of each "
                f"difference such as 5%, not {shown(asked)}"
            )
        if cap is not None and not (isinstance(cap, int) and 2 <= cap <= limits.REPLICATIONS):
            most = f"{limits.REPLICATIONS:,}"
            raise InputError(f"--max-replications must be from 2 to {most}, not {shown(cap)}")
        is_share = text.endswith("%")
        return cls(half_width / 100 if is_share else half_width, is_share, cap)

    def replications_wanted(self, builder: ResultsBuilder) -> int:
        """How many replications to have at the next check; no more than now, if that is enough."""
        scenario = builder.loaded.case.scenario
        if not builder.replications:
            return min(max(scenario.replications, MIN_REPLICATIONS), self._cap(builder))
        return min(self.next_count(_yearly_gains(builder)), self._cap(builder))

    def _cap(self, builder: ResultsBuilder) -> int:
        return self.cap or max(USUAL_MAX_REPLICATIONS, builder.loaded.case.scenario.replications)

    def next_count(self, gains: Floats) -> int:
        """How many replications to have next, or the present number n if that is enough.

        An interval narrows as 1 / √n, so one that is r times too wide needs n · r² replications. As
        a rule of thumb, since r is itself noisy, this adds a margin and bounds the growth. `gains`
        has a row for each difference, and a column for each replication so far.
        """
        count, ratio = int(gains.shape[1]), self._width_ratio(gains)
        if ratio <= 1:
            return count
        least, most = _GROWTH
        growth = min(max(_MARGIN * ratio * ratio, least), most)
        return math.ceil(count * growth)

    def _width_ratio(self, gains: Floats) -> float:
        """How many times too wide the worst interval is."""
        worst = 0.0
        for gain in map(estimate, gains):
            assert gain.high is not None
            allowed = self.half_width * (abs(gain.mean) if self.is_share else 1)
            if gain.high > gain.mean:
                worst = max(worst, (gain.high - gain.mean) / allowed if allowed else math.inf)
        return worst

    def results(self, builder: ResultsBuilder) -> Results:
        """The results, saying whether they are as tight as asked."""
        ratio = self._width_ratio(_yearly_gains(builder))
        currency = builder.loaded.case.scenario.currency
        money = f"{self.half_width:,.12g} {currency} a year"
        asked, cap = f"{100 * self.half_width:g}%" if self.is_share else money, self._cap(builder)
        notes = []
        if ratio > 1:
            needed = cap * ratio * ratio
            about = f"about {float(f'{needed:.2g}'):,.0f}" if needed < 1e6 else "over a million"
            notes.append(
                f"The precision of ±{asked} was not reached at the cap of {cap:,} "
                f"replications (--max-replications). It would take {about}."
            )
        precision = {"within": asked, "max_replications": cap, "reached": ratio <= 1}
        return builder.results(notes, precision=precision)


def _yearly_gains(builder: ResultsBuilder) -> Floats:
    """Each policy's net profit a year minus the baseline's; or a lone policy's own."""
    years = builder.loaded.case.scenario.duration / DAYS_PER_YEAR
    profits = builder.samples("net_profit") / years
    return profits[1:] - profits[0] if len(profits) > 1 else profits
