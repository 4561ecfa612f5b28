"""Decides how many replications make the paired differences as tight as asked."""

import math
from dataclasses import dataclass

from windsim.faults import InputError, shown
from windsim.scenario import limits

CAP = 1000


@dataclass(frozen=True)
class Precision:
    """The most that a 95% interval may reach to either side of its mean.

    `reach` is money a year or, if `is_share`, a share of the mean itself.
    """

    reach: float
    is_share: bool = False
    cap: int = CAP

    @classmethod
    def parse(cls, asked: float | str | None, cap: int | None = None) -> "Precision | None":
        """Reads `20000` or `"5%"`. None asks for no precision."""
        if asked is None:
            if cap is not None:
                raise InputError("--max-replications is the cap for --precision, so give both")
            return None
        text = str(asked).strip()
        try:
            reach = float(text.removesuffix("%"))
        except ValueError:
            reach = math.nan
        if not 0 < reach < math.inf:
            raise InputError(
                "--precision must be above zero: money a year such as 20000, or a share of each "
                f"difference such as 5%, not {shown(asked)}"
            )
        if cap is not None and not (isinstance(cap, int) and 2 <= cap <= limits.REPLICATIONS):
            most = f"{limits.REPLICATIONS:,}"
            raise InputError(f"--max-replications must be from 2 to {most}, not {shown(cap)}")
        is_share = text.endswith("%")
        return cls(reach / 100 if is_share else reach, is_share, cap or CAP)
