"""Chooses one zone's prices from a table that has a column, or rows, for each zone."""

import re
from dataclasses import replace

import numpy as np

from windsim.errors import nearest, shown
from windsim.inputs.choices import Choices
from windsim.inputs.hourly.row_times import time_columns
from windsim.inputs.tables.selection import column_holding, labels, names_in, plain_name, rows_of
from windsim.inputs.tables.table import InputTable, tidy

PRICE = re.compile(r"price(?!_?area|_zone)|preis|(^|_)(lb?mp|spp|rrp)(_|$)|(^|_)[km]whr?(_|$)")
# Beside a nodal price, these are the parts that it is the sum of.
_PRICE_PART = re.compile("congestion|loss|component|intraday")
# By heading: the rows that hold another price than the zone's main one.
_OTHER_PRICES = {
    "contracttype|contract_type": "intraday",
    "sequence": r"(sequence )*[2-9]",
    "settlement_point_type|settlementpointtype": r".*ew",
    "lmp_type": "(?!lmp$).*",
    "intervention": "1",
}
_ZONES = (
    *("settlement_point", "settlementpoint", "settlement_point_name", "settlementpointname"),
    *("pricearea", "price_area", "bidding_zone", "price_zone", "zone", "area", "mapcode"),
    *("areamapcode", "areadisplayname", "areaname", "region", "regionid", "node"),
    *("location_name", "pnode_name", "location"),
)
_CURRENCIES = "eur|usd|gbp|dkk|nok|sek|pln|chf|czk|huf|ron|bgn|aud|cad"
# SMARD names the zones by country, in German or English, and OMIE in Spanish.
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
    "es": "preciomarginalenelsistemaespañol",
    "pt": "preciomarginalenelsistemaportugués",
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
    """The heading, Nord Pool's title `Elspot Prices in EUR/MWh`, and any column of currency."""
    title = re.search(r"prices in (\S{1,5}/[km]wh)", "\n".join(table.body.preamble), re.IGNORECASE)
    listed = table.find("currency")
    currency = "" if listed is None else table.head(listed)[0].decode(errors="replace")
    return " ".join(filter(None, (table.header[column], title and title[1], currency)))


def choose_prices(
    table: InputTable, choices: Choices, currency: str | None
) -> tuple[InputTable, int]:
    """The rows of the zone, and the column that has its prices."""
    if choices.column is not None and table.find(choices.column) is None and not choices.zone:
        is_zone = table.find(*_ZONES) is not None or _of_zone(table, choices.column)
        if is_zone and not choices.column.isdigit():
            choices = replace(choices, column=None, zone=choices.column)
    listed = _zone_column(table, choices.zone)
    table = _main_prices(table if listed is None else _zone_rows(table, listed, choices.zone))
    if choices.column is not None:
        return table, table.column(choices.column)
    timed = time_columns(table)
    others = [n for n, heading in enumerate(table.header) if heading and n not in (*timed, listed)]
    priced = _price_columns(table, others)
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


def zone_of(table: InputTable, choices: Choices) -> str | None:
    """The zone of the rows that were chosen, if the user or the file names one."""
    listed = _zone_column(table, None)
    return choices.zone or (None if listed is None else names_in(table, listed)[0])


def _zone_column(table: InputTable, zone: str | None) -> int | None:
    """The column that lists zones: by its heading, or else because it holds the one asked for."""
    listed = table.find(*_ZONES)
    if listed is None and "lbmp" in tidy(" ".join(table.header)):
        listed = table.find("name")
    if zone is None or (listed is None and _of_zone(table, zone)):
        return listed
    if listed is not None and plain_name(zone) in map(plain_name, names_in(table, listed)):
        return listed
    holding = column_holding(table, zone)
    return listed if holding is None else holding


def _price_columns(table: InputTable, others: list[int]) -> list[int]:
    if table.find("lmp_type") is not None and (own := table.find("mw", "prc", "value")) is not None:
        return [own]  # CAISO heads its prices MW
    priced = [n for n in others if PRICE.search(tidy(table.header[n]))]
    nameless = others if len(others) == 1 and table.header[others[0]].isdigit() else []
    return (
        [n for n in priced if not _PRICE_PART.search(tidy(table.header[n]))] or priced or nameless
    )


def _zone_rows(table: InputTable, column: int, zone: str | None) -> InputTable:
    if zone is not None:
        return rows_of(table, column, zone, "zone")
    if len(names := names_in(table, column)) > 1:
        listed = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
        raise table.error(f"there are prices for several zones ({listed}); choose one with `zone`")
    return table


def _main_prices(table: InputTable) -> InputTable:
    """Leaves out intraday and second auctions, weighted copies, and the parts of a nodal price."""
    for headings, pattern in _OTHER_PRICES.items():
        if (column := table.find(*headings.split("|"))) is None:
            continue
        codes, names = labels(table, column)
        other = [n for n, name in enumerate(names) if re.fullmatch(pattern, name.casefold())]
        if 0 < len(other) < len(names):
            marks = ", ".join(shown(names[n]) for n in other[:5])
            table.notes.append(
                f"Rows marked {marks} under {shown(table.header[column])} are a second price, and "
                "are not read."
            )
            table = table.only(~np.isin(codes, other))
    return table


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
