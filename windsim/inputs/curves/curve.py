"""A turbine's power against the wind."""

from dataclasses import dataclass, replace

import numpy as np

from windsim.arrays import Floats


@dataclass(frozen=True)
class PowerCurve:
    """A power curve: kW against hub-height wind in m/s.

    It is straight between points, and zero below cut-in and above cut-out. If it `is_normalised`,
    its powers are shares of a rating that is yet to be given.
    """

    wind_speed: Floats
    power_kw: Floats
    cut_in: float | None = None
    cut_out: float | None = None
    notes: tuple[str, ...] = ()
    is_normalised: bool = False

    def megawatts(self, wind: Floats) -> Floats:
        # Measured curves dip below zero in calm air, and some stop short of cut-out.
        power = np.interp(wind, self.wind_speed, np.maximum(self.power_kw, 0), left=0) / 1000
        cut_out = self.wind_speed[-1] if self.cut_out is None else self.cut_out
        return np.where((wind >= (self.cut_in or 0)) & (wind <= cut_out), power, 0.0)

    def rated(self, kilowatts: float) -> "PowerCurve":
        """The same shape with this as its highest power, as if the rotor's area grew alike."""
        scaled = self.power_kw / (float(self.power_kw.max()) or 1.0) * kilowatts
        return replace(self, power_kw=scaled, is_normalised=False)
