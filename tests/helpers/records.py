"""Records drawn from the simulator's own wear and monitors, for the fits to recover."""

import numpy as np

from windsim import random_streams
from windsim.fitting.network import History
from windsim.fitting.signal import Track
from windsim.fitting.transitions import Moves
from windsim.fitting.weibull import Lifetimes
from windsim.health.markov import Markov
from windsim.health.passage import Prior
from windsim.health.predictions import Predictor
from windsim.health.signal import Signal, SignalReader
from windsim.health.states import StateTracker
from windsim.health.wear import Life
from windsim.health.weibull import Weibull
from windsim.scenario.monitors import LifePrediction

WEIBULL = Weibull(scale=2400.0, shape=3.0)
SIGNAL = Signal(Prior(0.5, 0.2, 0.02, 0.004, 0.04), threshold=3.5, least_drift=0.005, period=1.0)
STATES, MODES = ("normal", "alert", "alarm"), ("broken",)
MATRIX = np.array([[0.97, 0.025, 0.004, 0.001], [0, 0.95, 0.04, 0.01], [0, 0, 0.92, 0.08]])
MARKOV = Markov(STATES, MATRIX, period=7.0)


def lives(wear, seed, count):
    return [wear.draw(random_streams.key("records", seed, n)) for n in range(count)]


def spans(wear, seed, count):
    return np.array([life.span for life in lives(wear, seed, count)])


def lifetimes(seed, count, watched, late_entry=False):
    """Each part is watched up to a random age of at most `watched`."""
    random = np.random.default_rng(seed)
    life, end = spans(WEIBULL, seed, count), random.uniform(0, watched, count)
    entry = end * random.uniform(0, 1, count) * late_entry
    seen = life > entry
    return Lifetimes(
        np.minimum(life, end)[seen], (life <= end)[seen], np.ones(seen.sum()), entry[seen]
    )


def tracks(seed, count, until=np.inf, wear=SIGNAL):
    """Read every 2 to 8 days, up to the age `until` or to the last reading before failure."""
    random, found = np.random.default_rng(seed), []
    for life in lives(wear, seed, count):
        ages = np.cumsum(random.uniform(2, 8, 500))
        ages = ages[ages < min(life.span, until)]
        reader = SignalReader(wear, len(ages), 1.0, integrated=True)
        for slot in range(len(ages)):
            reader.install(slot, life)
        found.append(Track(ages, reader.level(ages)))
    return found


def inspections(seed, count, exact=False, wear=MARKOV):
    """Rows of unit, age and state, every 20 to 120 days for up to 600."""
    random, tracker, rows = np.random.default_rng(seed), StateTracker(wear, 0.0, 1), []
    for unit, life in enumerate(lives(wear, seed, count)):
        tracker.install(0, life)
        age = 0.0
        while age < min(life.span, 600):
            tracker.inspect(0, age)
            rows.append((unit, age, int(tracker.read(np.array([age])).state[0])))
            age += int(random.integers(20, 121))
        if life.span <= age < 600 or (exact and life.span < 600):
            rows.append((unit, life.span if exact else age, len(wear.states) + life.mode))
        elif exact:
            tracker.inspect(0, 600.0)
            rows.append((unit, 600.0, int(tracker.read(np.array([600.0])).state[0])))
    return rows


def moves(seed, count, exact=False):
    unit, age, state = np.array(inspections(seed, count, exact)).T
    same, state = unit[1:] == unit[:-1], state.astype(int)
    return Moves(STATES, MODES, state[:-1][same], state[1:][same], np.diff(age)[same] / 7, exact)


def predictions(seed, spans, error, persistence, looks):
    """The monitor's predicted life for each part (a row) at each share of its life in `looks`."""
    spec = LifePrediction(model="life_prediction", error=error, persistence=persistence)
    monitor = Predictor([spec] * len(spans))
    for slot, span in enumerate(spans):
        monitor.install(slot, Life(span, random_streams.key("predictions", seed, slot)))
    return np.array([monitor.read(spans * look).remaining + spans * look for look in looks]).T


def histories(seed, count, error=0.08, persistence=0.6):
    """Each unit's one sensor shows the life percentage that the monitor's prediction implies."""
    life, looks = spans(Weibull(2400.0, 2.0), seed, count) + 200, np.arange(1, 26) / 25
    random = np.random.default_rng(seed)
    found = []
    for n, span in enumerate(life):
        # Uneven, or the gap between two inspections would give the life away.
        shares = np.append(np.sort(random.uniform(0, 1, len(looks) - 1)), 1)
        predicted = predictions((seed * 10_000 + n), life[n : n + 1], error, persistence, shares)[0]
        found.append(History(str(n), span * shares, (span * shares / predicted)[:, None], span))
    return found


def table(folder, header, rows, name="records.csv"):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (folder / name).write_text("\n".join(filter(None, lines)) + "\n", encoding="utf-8")
    return folder / name


def track_rows(found, value=np.exp, time=float):
    return [
        (f"WT{unit}", time(age), value(level))
        for unit, track in enumerate(found)
        for age, level in zip(*track, strict=True)
    ]


def history_rows(found):
    return [
        (h.name, age, row[0]) for h in found for age, row in zip(h.age, h.readings, strict=True)
    ]
