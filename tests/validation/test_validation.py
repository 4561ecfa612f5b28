"""The published cases at full length."""

import json

import pytest

from windsim.validation.cases import CASES


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_published_case_meets_its_limits(cli, case):
    status, out, _ = cli("validate", case, "--json")
    findings = json.loads(out)[case]
    assert [f for f in findings if f["met"] is False] == []
    assert status == 0 and any(f["met"] for f in findings)


def test_an_unknown_case_is_refused(cli):
    status, _, err = cli("validate", "tian2011")
    assert status == 2 and "did you mean 'tian_2011'?" in err
