"""Sets a farm's parts as a given state has them, with lives that agree with what is known."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from windsim.agent.group import Group
from windsim.engine.core.jobs import PartState, SiteTask, WorkKind
from windsim.engine.logistics.dispatcher import Dispatcher
from windsim.engine.world.fleet_state import OpenOrder, PartRecord
from windsim.health.catalogue import build_monitors
from windsim.health.monitors import Monitor
from windsim.health.wear import Life
from windsim.scenario.schema import Scenario
from windsim.scenario.units import seconds


def possible_monitors(scenario: Scenario, group: Group) -> list[Monitor]:
    """Each monitor that could have shown what is known of a part, the component's own first.

    A policy's monitors change what it sees, but all policies must face the same lives.
    """
    others = (entry.monitor(group.name, group.spec) for entry in scenario.policies.values())
    alike = (replace(group, monitor=spec) for spec in dict.fromkeys((group.spec.monitor, *others)))
    return [build_monitors([like.watch])[0][1] for like in alike]


class InitialState:
    """What a run takes over from a fleet's state: its parts, its failures and its open orders."""

    def __init__(self, tie_break: Callable[[PartState], tuple[str, int, str]]) -> None:
        self._tie_break = tie_break
        self.unread: dict[Group, list[int]] = defaultdict(list)
        """Parts of which the state says less than their monitors would."""
        self._orders: list[tuple[PartState, OpenOrder]] = []
        self._failed: list[PartState] = []

    def install(self, part: PartState, record: PartRecord, monitors: Sequence[Monitor]) -> None:
        source = next((monitor for monitor in monitors if monitor.can_show(record.known)), None)
        part.install_known(seconds(record.known.age), partial(_life, part.group, record, source))
        if type(part.monitor) is type(source):
            part.show(record.known)
        elif part.monitor.is_continuous and record.mode is None:
            self.unread[part.group].append(part.index)
        if record.mode is not None:
            part.fail(0.0)
            self._failed.append(part)
        if record.order:
            self._orders.append((part, record.order))

    def reopen_orders(self, dispatcher: Dispatcher) -> None:
        for part, order in sorted(self._orders, key=lambda pair: self._tie_break(pair[0])):
            if task := _task(part, order):
                ready = task.lead_time if order.ready is None else seconds(order.ready)
                dispatcher.reopen(part, task, ready)

    def report_failures(self, dispatcher: Dispatcher) -> None:
        """Has the failed parts that have no order treated as if they had just failed."""
        for part in sorted(self._failed, key=self._tie_break):
            if part.job is None:
                dispatcher.on_failure(part)


def _life(group: Group, record: PartRecord, source: Monitor | None, key: int) -> Life:
    """A life that agrees with the record, whose readings come from a monitor like `source`."""
    known = record.known
    if record.mode is not None:
        return replace(group.wear.draw(key), span=max(known.age, 1e-6), mode=record.mode)
    if source is None:
        return group.wear.draw(key, known.age)
    return source.life_showing(0, group.wear, key, known)


def _task(part: PartState, order: OpenOrder) -> SiteTask | None:
    """An open order's task. None for an inspection, under a policy that has another monitor."""
    if order.kind is WorkKind.CORRECTIVE:
        return part.repair
    if order.kind is WorkKind.PREVENTIVE:
        levels = part.tasks.levels
        return levels[order.level or next(iter(levels))]
    return part.tasks.inspection
