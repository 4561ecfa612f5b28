import numpy as np

from windsim import Cancel, Duration, Inspect, Maintain, Policy


class OnlyInspect(Policy):
    """Inspects, and never acts on what it finds."""

    def decide(self, farm):
        ok = farm.inspectable & ~farm.has_order & ~farm.failed
        return [Inspect(p) for p in farm.parts(ok)]


class Phantom(Policy):
    """Keeps a preventive order on every part, and cancels it a day before it is ready."""

    class Params(Policy.Params):
        decide_every: Duration = Duration("29 days")

    def decide(self, farm):
        out = []
        for p in farm.parts(~farm.failed & ~farm.under_way):
            if farm.has_order[p]:
                out.append(Cancel(p))
            out.append(Maintain(p))
        return out


class TwoLooks(Policy):
    """Public API only: two looks at an alarmed part's prediction give its true failure age."""

    class Params(Policy.Params):
        decide_every: Duration = Duration("6 h")

    def start(self, farm):
        self.last = None
        self.done = np.zeros(farm.age.shape, bool)

    def decide(self, farm):
        age, left = farm.age, farm.predictions().life - farm.age
        if self.last is not None:
            a0, l0 = self.last
            ok = (
                np.isfinite(left)
                & np.isfinite(l0)
                & (age > a0)
                & (np.floor(age) == np.floor(a0))
                & ~farm.failed
                & ~self.done
            )
            for t, c in zip(*np.nonzero(ok), strict=True):
                true_left = left[t, c] * (age[t, c] - a0[t, c]) / (l0[t, c] - left[t, c])
                self.log.append(
                    {
                        "turbine": int(t) + 1,
                        "monitor_says": farm.day + float(left[t, c]),
                        "inferred": farm.day + float(true_left),
                    }
                )
            self.done |= ok
        self.last = age.copy(), left
        return []


class LogForecast(Policy):
    class Params(Policy.Params):
        decide_every: Duration = Duration("1 day")

    def decide(self, farm):
        f, n = (
            farm.forecast(21, 1).energy[0],
            farm.forecast(21, 1, normals_from=farm.date).energy[0],
        )
        self.log.append({f"a{k}": float(f[k] - n[k]) for k in (0, 7, 14)})
        return []


class OrderOnce(Policy):
    def decide(self, farm):
        return [Maintain(p, day=50) for p in farm.parts()] if farm.day == 0 else []
