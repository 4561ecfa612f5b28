"""Chooses one zone's prices from a table that has a column, or rows, for each zone."""

import re
from dataclasses import replace

import numpy as np

from windsim.errors import nearest, shown
from windsim.inputs.choices import Choices
from windsim.inputs.hourly.row_times import time_columns
from windsim.inputs.hourly.series import names_in, plain_name, rows_of
from windsim.inputs.tables.table import InputTable, tidy

PRICE = re.compile(r"price(?!_?area|_zone)|preis|(^|_)(lmp|spp)(_|$)|(^|_)[km]wh(_|$)")
_ZONES = (
    *("settlement_point", "settlementpoint", "settlement_point_name", "settlementpointname"),
    *("pricearea", "price_area", "bidding_zone", "price_zone", "zone", "area", "mapcode"),
    *("areamapcode", "areadisplayname", "areaname", "region", "node"),
)
_CURRENCIES = "eur|usd|gbp|dkk|nok|sek|pln|chf|czk|huf|ron|bgn|aud|cad"
# SMARD names the zones by country, in German or English.
_CODES = {
    "delu de": "deutschlandluxemburg germanyluxembourg",
    "dk1": "dänemark1 denmark1",
    "dk2": "dänemark2 denmark2",
    "no2": "norwegen2 norway2",
    "se4": "schweden4 sweden4",
    "at": "österreich austria",
    "be": "belgien belgium",
    "ch": "schweiz switzerland",
    "cz": "tschechien czechrepublic",
    "fr": "frankreich france",
    "hu": "ungarn hungary",
    "nl": "niederlande netherlands",
    "pl": "polen poland",
    "si": "slowenien slovenia",
}


def currency_of(text: str) -> str | None:
    """The currency that a heading or a label names. A dollar sign alone could be several."""
    code = re.search(
        rf"(?<![a-z])({_CURRENCIES})o?(?![a-z])|price({_CURRENCIES})$", text.casefold()
    )
    if code:
        return (code[1] or code[2]).upper()
    return "EUR" if "€" in text else "GBP" if "£" in text else None


def unit_text(table: InputTable, column: int) -> str:
    """The heading, and Nord Pool's title `Elspot Prices in EUR/MWh`."""
    title = re.search(r"prices in (\S{1,5}/[km]wh)", "\n".join(table.body.preamble), re.IGNORECASE)
    return table.header[column] + (f" {title[1]}" if title else "")


def choose_prices(
    table: InputTable, choices: Choices, currency: str | None
) -> tuple[InputTable, int]:
    """The rows of the zone, and the column that has its prices."""
    if choices.column is not None and table.find(choices.column) is None and not choices.zone:
        is_zone = table.find(*_ZONES) is not None or _of_zone(table, choices.column)
        if is_zone and not choices.column.isdigit():
            choices = replace(choices, column=None, zone=choices.column)
    listed = table.find(*_ZONES)
    if listed is not None:
        table = _main_auction(_zone_rows(table, listed, choices.zone))
    if choices.column is not None:
        return table, table.column(choices.column)
    timed = time_columns(table)
    others = [n for n, heading in enumerate(table.header) if heading and n not in (*timed, listed)]
    priced = [n for n in others if PRICE.search(tidy(table.header[n]))]
    priced = [n for n in priced if "intraday" not in tidy(table.header[n])] or priced
    if choices.zone is not None and listed is None:
        priced = _zone_columns(table, choices.zone, priced, others)
    if len(priced) > 1 and currency:
        own = [n for n in priced if currency_of(table.header[n]) == currency_of(currency)]
        is_one_price = len({currency_of(table.header[n]) for n in priced} - {None}) == len(priced)
        priced = own if own and is_one_price else priced
    if not others:
        raise table.error("there is no column of prices beside the times")
    if len(priced) != 1:
        names = ", ".join(shown(_zone_name(table.header[n])) for n in (priced or others)[:40])
        keys = "`column`" if choices.zone or listed is not None else "`zone` or `column`"
        raise table.error(f"cannot tell which column is the price ({names}); name it with {keys}")
    return table, priced[0]


def _zone_rows(table: InputTable, column: int, zone: str | None) -> InputTable:
    if zone is not None:
        return rows_of(table, column, zone, "zone")
    if len(names := names_in(table, column)) > 1:
        listed = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
        raise table.error(f"there are prices for several zones ({listed}); choose one with `zone`")
    return table


def _main_auction(table: InputTable) -> InputTable:
    """Leaves out ENTSO-E's second auction, and ERCOT's energy-weighted copy of a load zone."""
    column = table.find("sequence", "settlement_point_type", "settlementpointtype")
    if column is None:
        return table
    words = np.strings.lower(table.words(column))
    second = np.isin(words, [b"sequence 2", b"sequence 3", b"sequence sequence 2", b"lzew"])
    if second.all() or not second.any():
        return table
    kind = table.only(second).text(column).iloc[0]
    table.notes.append(f"Rows marked {shown(kind)} are a second price, and are not read.")
    return table.only(~second)


def _zone_name(heading: str) -> str:
    """`Belgien [€/MWh] Originalauflösungen` and `SE3 Price (EUR)` are named for their zones."""
    return re.sub(r"(?i)\s*(\[.*|[ _]price\b.*|\([^)]*/[km]wh\).*)", "", heading) or heading


def _of_zone(table: InputTable, zone: str) -> list[int]:
    wanted = {plain_name(zone)}
    for codes, names in _CODES.items():
        if wanted & set(spellings := f"{codes} {names}".split()):
            wanted |= set(spellings)
    return [
        n
        for n, heading in enumerate(table.header)
        if {plain_name(heading), plain_name(_zone_name(heading))} & wanted
        or plain_name(re.sub(r"(?i)^price|\(.*", "", heading)) in wanted
    ]


def _zone_columns(table: InputTable, zone: str, priced: list[int], others: list[int]) -> list[int]:
    found = _of_zone(table, zone)
    # An older ENTSO-E export names its one zone over an empty column.
    if len(priced) == 1 and any(tidy(table.header[n]).startswith("bzn_") for n in found):
        return priced
    if found:
        return [n for n in found if n in priced] or found
    names = [_zone_name(table.header[n]) for n in others]
    if len(priced) == 1 and re.match(r"(day_ahead_|spot_?)?price", tidy(table.header[priced[0]])):
        if not (own := [name for name in names if tidy(name).startswith("bzn_")]):
            table.notes.append(f"The file names no zone; its one price is taken for {zone}.")
            return priced
        names = own
    raise table.error(f"there is no zone {shown(zone)}; {nearest(zone, names)}")
