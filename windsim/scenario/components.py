"""A component's keys: how it wears, what is known of it, and the work done on it."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from windsim.errors import nearest
from windsim.scenario.fields import Block, Chance, Name
from windsim.scenario.monitors import Monitor, NoMonitor
from windsim.scenario.ranges import Uncertain
from windsim.scenario.tasks import Level, Task
from windsim.scenario.wear import MarkovWear, Wear


def one_or_named(value: Any) -> str:
    """Tells one task from several by name, each of which is a block."""
    is_named = isinstance(value, dict) and any(isinstance(v, dict | Task) for v in value.values())
    return "<named>" if is_named else "<one>"


_Repairs = Annotated[
    Annotated[Task, Tag("<one>")] | Annotated[dict[Name, Task], Tag("<named>")],
    Discriminator(one_or_named),
]
_Levels = Annotated[
    Annotated[Level, Tag("<one>")] | Annotated[dict[Name, Level], Tag("<named>")],
    Discriminator(one_or_named),
]


class Component(Block):
    """A part of a turbine. When any one fails, the turbine stops."""

    wear: Wear
    """The wear model, which decides when it really fails."""
    monitor: Monitor = NoMonitor(model="none")
    """What an operator can know of that: a condition monitoring system (CMS), or inspections."""
    corrective: _Repairs = Task()
    """The replacement after a failure: one task, or one for each failure mode."""
    preventive: _Levels | None = None
    """Work before a failure: one task, or levels by name. Without it, the part runs to failure."""
    output_when_failed: Chance = 0
    """The share of its output that the turbine keeps until the repair starts. Zero stops it."""
    uncertain: Uncertain = Field(default_factory=dict)
    """Ranges for its own keys, such as `wear.scale`, as `windsim fit` prints them."""

    @property
    def states(self) -> list[str]:
        return list(self.wear.matrix) if isinstance(self.wear, MarkovWear) else []

    @property
    def modes(self) -> list[str]:
        return self.wear.modes if isinstance(self.wear, MarkovWear) else ["failure"]

    @property
    def repairs(self) -> list[Task]:
        """The task for each of `modes`."""
        tasks = self.corrective
        return [tasks[mode] if isinstance(tasks, dict) else tasks for mode in self.modes]

    @property
    def levels(self) -> dict[str, Level]:
        """The preventive tasks, the most thorough first. A lone one has no name."""
        if not isinstance(self.preventive, dict):
            return {"": self.preventive} if self.preventive else {}
        return dict(sorted(self.preventive.items(), key=lambda level: self.state_after(level[1])))

    def state_after(self, level: Level) -> int:
        return 0 if level.to is None else self.states.index(level.to)

    def tasks(self) -> dict[tuple[str, ...], Task]:
        """Each corrective and preventive task, by the keys that lead to it."""
        found: dict[tuple[str, ...], Task] = {}
        for kind, tasks in (("corrective", self.corrective), ("preventive", self.preventive)):
            if isinstance(tasks, dict):
                found |= {(kind, name): task for name, task in tasks.items()}
            elif tasks:
                found[(kind,)] = tasks
        return found

    @model_validator(mode="after")
    def _tasks_fit_the_wear(self) -> Self:
        named = self.corrective if isinstance(self.corrective, dict) else None
        for mode in named or ():
            if mode not in self.modes:
                hint = nearest(mode, self.modes)
                raise ValueError(f"`corrective` has {mode!r}, which is no failure mode; {hint}")
        if unrepaired := [mode for mode in self.modes if named and mode not in named]:
            raise ValueError(f"the failure mode {unrepaired[0]!r} has no task under `corrective`")
        for keys, task in self.tasks().items():
            if isinstance(task, Level) and task.to is not None and task.to not in self.states:
                hint = nearest(task.to, self.states) if self.states else "this wear has no states"
                raise ValueError(
                    f"{'.'.join(keys)} returns to {task.to!r}, which is no state; {hint}"
                )
        return self
