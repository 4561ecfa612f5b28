"""Reads a scenario's price file, and checks it against the weather and the run."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windsim.engine.world.case import Case
from windsim.errors import InputError, InputProblem
from windsim.inputs.choices import Choices
from windsim.inputs.files import is_file, no_such_file, versions
from windsim.inputs.prices.file import Prices, read_prices
from windsim.loading.record_padding import pad_record
from windsim.market.prices import PriceRecord
from windsim.scenario.document import Document
from windsim.scenario.market import Market
from windsim.scenario.schema import Scenario
from windsim.weather.climate import Climate, RunPeriod
from windsim.weather.years import Years

_WHERE = ("market", "file")
# Past this, escalation would take a price beyond what a float can hold.
_MOST_ESCALATION = 1e12


def prices_read(scenario: Scenario) -> dict[str, Any] | None:
    """Which prices its files gave: their zone, span and mean. None if it has no such file."""
    if not (paths := tuple(dict.fromkeys(map(Path, scenario.market.files)))):
        return None
    record, prices = _read(paths, versions(paths), scenario.market.choices(), scenario.currency)
    return prices.source._asdict() | {
        "start": f"{record.years.start:%Y-%m-%d %H:%M}",
        "end": f"{record.years.end:%Y-%m-%d %H:%M}",
        "hours": len(prices.hourly),
        "mean": float(prices.hourly.mean()),
    }


def price_record(document: Document, notes: list[str]) -> PriceRecord | None:
    """Reads the files even if the scenario has errors elsewhere. Assumptions go to `notes`."""
    keys = ("file", *Choices.__annotations__)
    try:
        market = Market(**{k: v for k, v in document.block("market").items() if k in keys})
    except ValidationError:
        return None
    paths = tuple(dict.fromkeys(map(Path, market.files)))
    if missing := [path for path in paths if not is_file(path)]:
        raise document.error(_WHERE, no_such_file(missing[0]))
    if not paths:
        return None
    currency = str(document.get("currency") or Scenario.model_fields["currency"].default)
    try:
        record, prices = _read(paths, versions(paths), market.choices(), currency)
    except InputError as error:
        raise document.error(_WHERE, str(error)) from None
    notes += [f"market: {note}" for note in prices.notes]
    sites = document.block("sites")
    if not prices.has_zone and any(document.get("sites", s, "weather", "file") for s in sites):
        notes.append("market: With no `time_zone`, the prices' stamps are taken as UTC.")
    return record


@lru_cache(maxsize=2)
def _read(
    paths: tuple[Path, ...], version: object, choices: Choices, currency: str
) -> tuple[PriceRecord, Prices]:
    """Cached. `version` is only part of the cache's key, so that an edited file is read again."""
    prices = read_prices(paths, choices, currency)
    years = Years(prices.start.astype("datetime64[s]").item(), len(prices.hourly))
    return PriceRecord(prices.hourly, years), prices


def padded_prices(
    prices: PriceRecord | None, climates: Mapping[str, Climate], span: RunPeriod, notes: list[str]
) -> PriceRecord | None:
    """The prices, with days repeated if they only just fail to cover the run."""
    if prices is None or not climates:
        return prices
    is_replayed = any(climate.historical for climate in climates.values())
    padded = pad_record(prices.years, span, "price record", is_replayed=is_replayed)
    if padded is None:
        return prices
    notes.append(f"market: {padded.note}")
    return PriceRecord(prices.prices[padded.hours], padded.years)


def market_problems(case: Case, document: Document) -> Iterator[InputProblem]:
    prices, span, ppa = case.prices, case.span, case.scenario.market.ppa
    if ppa and ppa.escalation > _MOST_ESCALATION ** (8766 / max(span.hours, 8766)) - 1:
        cause = "over this many years, it raises prices past the limit of a trillion times"
        yield document.problem(("market", "ppa", "escalation"), cause)
    if not prices or prices.years.covers(span.origin, span.hours):
        return
    if any(climate.historical for climate in case.climates) or not prices.years.whole:
        reason = (
            "the weather is replayed by date" if prices.years.whole else "they hold no whole year"
        )
        yield document.problem(
            _WHERE,
            f"the prices ({prices.years}) do not cover the run ({span}), "
            f"and years cannot be drawn from them, since {reason}",
        )


def market_notes(case: Case) -> Iterator[str]:
    market, prices = case.scenario.market, case.prices
    if not (market.price or market.file or market.ppa):
        yield "With no `market.price`, energy earns nothing."
    for site, climate in zip(case.scenario.sites, case.climates, strict=True):
        if note := prices and _lost_correlation_note(prices, climate, case.span):
            yield f"{site}: {note}" if len(case.climates) > 1 else note


def _lost_correlation_note(prices: PriceRecord, climate: Climate, span: RunPeriod) -> str | None:
    weather = climate.years
    if weather and not weather.whole:
        if not prices.years.covers(span.origin, span.hours):
            return "The prices are of another year, so any link between wind and price is lost."
    elif weather and not climate.historical:
        shared = len(set(weather.whole) & set(prices.years.whole))
        if shared < len(weather.whole):
            return (
                f"The prices cover {shared} of the weather's {len(weather.whole)} years. In "
                "the others, any link between wind and price is lost."
            )
    return None
