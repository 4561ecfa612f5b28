"""What an hourly record with gaps shows of its coverage, its seasons and its workable windows."""

import numpy as np

from windsim.arrays import Flags, Floats, Ints, each_hour


class Survey:
    """Monthly statistics of one hourly quantity, such as wind speed, from the hour `start` on.

    Hours without a value are NaN, and count in coverage alone.
    """

    def __init__(self, start: np.datetime64, hourly: Floats) -> None:
        self._hourly, self._known = hourly, ~np.isnan(hourly)
        self._months: Ints = each_hour(start, len(hourly)).astype("datetime64[M]").astype(int)
        # A few hours say nothing of their month.
        counts = np.bincount(self._months % 12, self._known, 12)
        self._is_seen: Flags = counts >= min(12, counts.max())

    def coverage(self) -> tuple[Ints, Floats]:
        """The years, and the share of each one's months that has values.

        NaN for a month outside the record, or one that it only grazes by a time zone's hours.
        """
        months, rows, inside = np.unique(self._months, return_inverse=True, return_counts=True)
        begins, ends = (
            (months + n).astype("datetime64[M]").astype("datetime64[h]") for n in (0, 1)
        )
        shares = np.bincount(rows, self._known) / (ends - begins).astype(np.int64)
        shown = inside >= min(24, inside.max())
        first, last = months[shown][[0, -1]] // 12
        by_month = np.full((last - first + 1) * 12, np.nan)
        by_month[months[shown] - first * 12] = shares[shown]
        return np.arange(first, last + 1) + 1970, by_month.reshape(-1, 12)

    def seasons(self) -> Floats:
        """By month of the year: the 10th percentile, the mean and the 90th, as three rows."""
        figures = np.full((3, 12), np.nan)
        for month in np.flatnonzero(self._is_seen):
            values = self._hourly[self._known & (self._months % 12 == month)]
            low, high = np.quantile(values, (0.1, 0.9))
            figures[:, month] = low, values.mean(), high
        return figures

    def workable(self, limit: float, length: int) -> Floats:
        """By month of the year, the share of hours that begin `length` hours within `limit`.

        Only stretches that have all their values count, so that a gap is neither calm nor storm.
        """
        fair, known = (
            _begins_window(self._hourly <= limit, length),
            _begins_window(self._known, length),
        )
        months = self._months[: len(known)] % 12
        return _share(np.bincount(months, fair, 12), np.bincount(months, known, 12) * self._is_seen)


def _begins_window(flags: Flags, length: int) -> Flags:
    """Whether each hour begins `length` flagged hours in a row."""
    counts = np.concatenate(([0], np.cumsum(flags)))
    return np.asarray(counts[length:] - counts[:-length] == length)


def _share(part: Floats | Ints, whole: Floats | Ints) -> Floats:
    return np.where(whole > 0, part / np.maximum(whole, 1), np.nan)
