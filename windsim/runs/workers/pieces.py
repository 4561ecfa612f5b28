"""One run's outcome as compressed JSON, in which form it travels and is stored."""

import json
import zlib

import numpy as np

from windsim.engine.core.ledger import Event, LongWait
from windsim.engine.outcome import Outcome


def to_piece(outcome: Outcome) -> bytes:
    decisions = [{str(key): cell for key, cell in row.items()} for row in outcome.decisions]
    data = vars(outcome) | {"monthly": outcome.monthly.tolist(), "decisions": decisions}
    return zlib.compress(json.dumps(data, separators=(",", ":"), default=_plain).encode(), 1)


def from_piece(piece: bytes) -> Outcome:
    data = json.loads(zlib.decompress(piece))
    data["monthly"] = np.array(data["monthly"], np.float64)
    data["events"] = [Event(*event) for event in data["events"]]
    data["long_waits"] = [LongWait(*wait) for wait in data["long_waits"]]
    return Outcome(**data)


def _plain(value: object) -> object:
    """A policy may log anything. What JSON has no form for becomes the text of its CSV cell."""
    if isinstance(value, np.floating):
        return float(value)
    return value.item() if isinstance(value, np.integer | np.bool_) else str(value)
