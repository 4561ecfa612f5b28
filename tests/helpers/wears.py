"""One example of each wear model and each monitor. A test fails until a new one is listed here."""

MATRIX = {
    "good": [0.93, 0.06, 0.009, 0.001, 0],
    "worn": [0, 0.85, 0.12, 0.02, 0.01],
    "bad": [0, 0, 0.8, 0.05, 0.15],
}
WEARS = {
    "weibull": {"model": "weibull", "scale": "200 days", "shape": 3},
    "lognormal": {"model": "lognormal", "median": "185 days", "sigma": 0.4},
    "markov": {"model": "markov", "modes": ["leak", "crack"], "matrix": MATRIX},
    "usage": {"model": "usage", "cycles": 3e6, "shape": 3, "rated_rpm": 14, "rated_wind": "12 m/s"},
    "signal": {
        "model": "signal",
        "threshold": 3,
        "drift_mean": 0.02,
        "drift_sd": 0.005,
        "noise": 0.05,
    },
}
MONITORS = {
    "none": {"model": "none"},
    "perfect": {"model": "perfect"},
    "life_prediction": {"model": "life_prediction", "error": 0.1},
    "alarm": {
        "model": "alarm",
        "detects": 0.8,
        "warning": "30 days",
        "false_alarms": "1 / year",
        "check": {"cost": 20},
    },
    "inspection": {"model": "inspection", "cost": 20},
    "signal": {"model": "signal"},
}
NATURAL = {
    "weibull": "life_prediction",
    "lognormal": "life_prediction",
    "markov": "inspection",
    "signal": "signal",
    "usage": "life_prediction",
}


def component(wear, monitor=None):
    return {
        "wear": WEARS[wear],
        "monitor": MONITORS[monitor or NATURAL[wear]],
        "corrective": {"cost": 20_000, "work": "20 h", "lead_time": "10 days", "crew": "crew"},
        "preventive": {"cost": 1000, "work": "6 h", "lead_time": "2 days", "crew": "crew"},
    }
