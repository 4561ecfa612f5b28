"""The audit and the relations, on a few dozen of the random farms."""

import ast
from pathlib import Path

import audit
import pytest
import relations
from random_farms import FEATURES, Dice, random_farm, write_records

# Those after the range are farms in which the audit has found faults that are rare.
AUDITED = [*range(33), 91, 307, 376, 446, 556, 706]


@pytest.fixture(scope="session")
def records(tmp_path_factory):
    return write_records(tmp_path_factory.mktemp("records"))


@pytest.mark.parametrize("seed", AUDITED)
def test_the_audit_agrees(seed, records):
    relations.the_audit_agrees(random_farm(seed, records))


@pytest.mark.slow_except(*range(len(relations.RELATIONS) - 1))
@pytest.mark.parametrize("seed", range(24))
def test_the_other_relations_hold(seed, records):
    others = relations.RELATIONS[1:]
    others[seed % len(others)](random_farm(100 + seed // 2, records))


def test_a_decision_after_the_last_departure_changes_no_cause_of_downtime(records):
    relations.orders_that_are_never_carried_out_gain_nothing(random_farm(55, records))
    relations.inspecting_a_running_turbine_changes_nothing_else(random_farm(1276, records))


def test_jobs_wait_for_a_charter_from_the_moment_that_a_vessel_is_released(records):
    relations.orders_that_are_never_carried_out_gain_nothing(random_farm(889, records))


def test_a_tug_is_called_as_the_last_stint_at_the_quay_begins(records):
    relations.orders_that_are_never_carried_out_gain_nothing(random_farm(112, records))


@pytest.mark.slow
def test_the_order_of_sites_settles_no_tie_in_a_plan(records):
    relations.the_order_of_keys_changes_nothing(random_farm(1647, records))


def test_the_audited_farms_have_every_feature():
    for add, share in FEATURES:
        assert sum(Dice(f"{seed} {add.__name__}").chance(share) for seed in AUDITED) >= 5


def test_the_audit_imports_nothing_of_windsim():
    for file in Path(audit.__file__).parent.glob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
        assert imports and not any("windsim" in line for line in imports)
