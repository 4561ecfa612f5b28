"""A library's fixed costs."""

from collections.abc import Iterator

from windsim.errors import shown
from windsim.scenario.yaml_file import OneLine
from windsim.wombat.library import Block, Library

_UNITS = {"$/kw/yr": "per_kw_year", "$/yr": "per_year"}
_CHILDREN = {
    "operations": (
        *("operations_management_administration", "operating_facilities", "insurance"),
        *("environmental_health_safety_monitoring", "annual_leases_fees"),
        *("onshore_electrical_maintenance", "labor"),
    ),
    "operations_management_administration": (
        *("project_management_administration", "marine_management"),
        *("weather_forecasting", "condition_monitoring"),
    ),
    "insurance": (
        *("brokers_fee", "operations_all_risk", "business_interruption"),
        *("third_party_liability", "storm_coverage"),
    ),
    "annual_leases_fees": ("submerge_land_lease_costs", "transmission_charges_rights"),
}


def fixed_costs(library: Library) -> dict[str, OneLine]:
    if (block := library.optional("fixed_costs", "project/config")) is None:
        return {}
    if (unit := _UNITS.get(str(block.data.get("units") or "$/kw/yr").lower())) is None:
        raise block.document.error((*block.path, "units"), f"expected {' or '.join(_UNITS)}")
    costs = dict(_amounts(block, "operations"))
    unused = (key for key, amount in block.data.items() if amount and key not in (*costs, "units"))
    library.notes.drop("the fixed costs, where a parent replaces them or they are unknown", *unused)
    return {name: OneLine({unit: amount}) for name, amount in costs.items()}


def _amounts(block: Block, key: str) -> Iterator[tuple[str, float]]:
    """A parent above 0 replaces its children."""
    amount = block.data.get(key) or 0
    if isinstance(amount, bool) or not isinstance(amount, int | float) or amount < 0:
        cause = f"expected a number of at least 0, not {shown(amount)}"
        raise block.document.error((*block.path, key), cause)
    if amount:
        yield key, amount
    else:
        for child in _CHILDREN.get(key, ()):
            yield from _amounts(block, child)
