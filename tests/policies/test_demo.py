"""The demo, as an operator would judge it."""

import pytest
from scipy import stats

import windsim

MAJOR = ["gearbox", "generator", "main_bearing"]


@pytest.mark.slow
def test_no_policy_avoids_more_failures_than_its_monitors_and_replacements_explain():
    results = windsim.run(windsim.load_scenario("typical_onshore"), replications=1)
    assert 0.95 < results.estimate("reactive", "time_availability").mean < 0.985
    by_policy = {p: rows.set_index("component") for p, rows in results.components.groupby("policy")}
    baseline = by_policy["reactive"]["failures"]
    most_detected = stats.binom.ppf(0.999, baseline[MAJOR].sum(), 0.7)
    for policy, own in by_policy.items():
        avoided = baseline - own["failures"]
        assert avoided[MAJOR].sum() <= own["preventive_jobs"].sum(), policy
        assert avoided[MAJOR].sum() <= most_detected, policy
        assert avoided["minor_fault"] <= 0.01 * baseline["minor_fault"], policy
