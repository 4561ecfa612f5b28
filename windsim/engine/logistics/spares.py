"""A stock of spares. Jobs reserve their units first come, first served."""

import math
from bisect import insort
from collections import deque
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import repeat
from operator import attrgetter

import simpy

from windsim.engine.core.atomic import AtomicModel, OutputPort, Phase
from windsim.engine.core.jobs import CLOSED, Job
from windsim.engine.core.ledger import Ledger
from windsim.engine.world.fleet_state import Delivery, StockRecord
from windsim.scenario.logistics import Spare
from windsim.scenario.units import DAY, DAYS_PER_YEAR, Seconds, seconds


@dataclass(eq=False)
class _Shipment:
    """Units that have been ordered from the supplier."""

    arrives: Seconds
    units: int


class SpareStock(AtomicModel):
    """The stock of one spare. Units on the shelf are `free`, or reserved for a job.

    Its timer marks the next delivery, or the next reservation for work that was dated ahead.
    """

    phase = Phase.FINISHED_WORK

    def __init__(self, env: simpy.Environment, ledger: Ledger, name: str, terms: Spare) -> None:
        super().__init__(env)
        self.supplied: OutputPort[Job] = OutputPort()
        """The job has its unit."""
        self.brought_forward: OutputPort[Job] = OutputPort()
        """The job's `spare_due_by` is sooner than it was."""
        self.free, self.on_order = terms.stock, 0
        self.waiting: dict[Job, float] = {}
        """Jobs that await a unit, each with the time at which it asked."""
        self._reserved: dict[Job, float] = {}
        self._ledger, self._name, self._terms = ledger, name, terms
        self._lead_time = seconds(terms.lead_time)
        self._shipments: deque[_Shipment] = deque()
        self._from_surplus: set[Job] = set()
        """Jobs for which nothing was bought, since a fleet's state began above the `stock`."""
        self._dated: list[tuple[float, int, Job]] = []
        self._billed_to = 0.0

    def take_over(self, record: StockRecord) -> None:
        """Begins as a fleet's state has it."""
        self.free = record.in_stock
        for days, units in record.deliveries:
            self._expect(seconds(days), units)

    def record(self, now: Seconds, in_use: int) -> StockRecord:
        """For a fleet's state. Work under way starts afresh there, and needs its unit again."""
        coming = (Delivery((s.arrives - now) / DAY, s.units) for s in self._shipments)
        return StockRecord(self.free + len(self._reserved) + in_use, tuple(coming))

    def reorder(self) -> None:
        """Tops the stock up, if it has fallen to its reorder point."""
        terms = self._terms
        if self._position <= (terms.stock - 1 if terms.reorder_at is None else terms.reorder_at):
            self._expect(self.env.now + self._lead_time, terms.stock - self._position)

    def request(self, job: Job) -> None:
        """Work that is dated ahead asks only when it must, to be sure of its unit on the day."""
        asks = job.ready_at - max(job.task.lead_time, self._lead_time)
        if asks > self.env.now:
            heappush(self._dated, (asks, job.number, job))
            self.timer.set(min(asks, self.timer.time))
        else:
            self._reserve(job)

    def hand_over(self, old: Job, new: Job) -> None:
        """The new job takes the old one's unit, or its place in the queue."""
        if old in self._from_surplus:
            self._from_surplus.add(new)
        if old in self._reserved:
            self._reserved[new], new.has_spare = self._reserved.pop(old), True
        elif old in self.waiting:
            self.waiting = {new if job is old else job: at for job, at in self.waiting.items()}
            new.spare_due_by = old.spare_due_by
        else:
            self.request(new)

    def use(self, now: Seconds, job: Job) -> None:
        """The job starts, and takes its unit off the shelf."""
        self.accrue(now)
        del self._reserved[job]

    def withdraw(self, job: Job) -> None:
        """A cancelled job's unit is free again, and what was bought for it is not kept."""
        if job in self._reserved:
            asked, self.free = self._reserved.pop(job), self.free + 1
        elif job in self.waiting:
            asked = self.waiting.pop(job)
        else:
            return
        if self._position > self._terms.stock and job not in self._from_surplus:
            self._call_off_unit(asked + self._lead_time)
        self.timer.set(self.env.now)

    def on_timer(self, now: Seconds) -> None:
        self.accrue(now)
        while self._dated and self._dated[0][0] <= now:
            if (job := heappop(self._dated)[2]).stage != CLOSED:
                self._reserve(job)
        while self._shipments and self._shipments[0].arrives <= now:
            units = self._shipments.popleft().units
            self.free, self.on_order = self.free + units, self.on_order - units
            self._ledger.log_stock(now, "delivery", self._name, units)
        self._hand_out()
        self._date_waiting_jobs()
        delivery = self._shipments[0].arrives if self._shipments else math.inf
        self.timer.set(min(delivery, self._dated[0][0] if self._dated else math.inf))

    def accrue(self, now: Seconds) -> None:
        """Bills the cost of holding stock up to now."""
        yearly = self._terms.holding_cost * (self.free + len(self._reserved))
        cost = yearly * (now - self._billed_to) / DAY / DAYS_PER_YEAR
        self._ledger.bill_steady(self._billed_to, now, "spares", cost)
        self._billed_to = now

    @property
    def _position(self) -> int:
        """The inventory position: free units and those on order, less the jobs that wait."""
        return self.free + self.on_order - len(self.waiting)

    def _reserve(self, job: Job) -> None:
        now = self.waiting[job] = self.env.now
        self._hand_out()
        if self._position >= self._terms.stock:
            self._from_surplus.add(job)
        self.reorder()
        if not job.has_spare:
            job.spare_due_by = now + self._lead_time
            self.timer.set(now)

    def _expect(self, arrives: Seconds, units: int) -> None:
        insort(self._shipments, _Shipment(arrives, units), key=attrgetter("arrives"))
        self.on_order += units
        self.timer.set(min(self._shipments[0].arrives, self.timer.time))

    def _call_off_unit(self, arrives: Seconds) -> None:
        """Cuts the shipment that was due then, or else sends a unit back from the shelf."""
        now = self.env.now
        shipment = next((s for s in self._shipments if s.arrives >= arrives), None)
        if self.free and (shipment is None or arrives <= now):
            self.accrue(now)
            self.free -= 1
            self._ledger.log_stock(now, "spare_return", self._name, 1)
            return
        shipment = shipment or self._shipments[-1]
        shipment.units, self.on_order = shipment.units - 1, self.on_order - 1
        if not shipment.units:
            self._shipments.remove(shipment)

    def _hand_out(self) -> None:
        while self.free and self.waiting:
            job = next(iter(self.waiting))
            self._reserved[job] = self.waiting.pop(job)
            self.free, job.has_spare = self.free - 1, True
            self._bring_forward(job, self.env.now)
            self.supplied.send(job)

    def _date_waiting_jobs(self) -> None:
        """Tells each waiting job which shipment will serve it."""
        units = (time for s in self._shipments for time in repeat(s.arrives, s.units))
        for job, arrives in zip(self.waiting, units, strict=False):
            self._bring_forward(job, arrives)

    def _bring_forward(self, job: Job, time: Seconds) -> None:
        if max(time, job.ready_at) < job.spare_due_by:
            job.spare_due_by = time
            self.brought_forward.send(job)
