"""Writes a scenario and a policy class for a user to start from."""

import os
from pathlib import Path

from windsim.errors import InputError, nearest, shown
from windsim.inputs import bundled
from windsim.inputs.files import file_error
from windsim.runs.storage.folder import check_writable

# A bundled scenario that has policies of its own ends with them, so one more can follow.
_ENTRY = '  mine: {type: "my_policy.py:MyPolicy", limit: 0.9}   # the class beside this file\n'


def write_starter(folder: Path, source: str) -> tuple[Path, Path]:
    """Returns the paths of the scenario and of the policy."""
    scenarios = bundled.scenarios()
    if source not in scenarios:
        raise InputError(f"--from: unknown scenario {shown(source)}; {nearest(source, scenarios)}")
    scenario, policy = folder / "scenario.yaml", folder / "my_policy.py"
    for file in (scenario, policy):
        if os.path.lexists(file):
            raise file_error(file, "this file exists already; choose another folder")
    check_writable(folder, ())
    folder.mkdir(parents=True, exist_ok=True)
    text = scenarios[source].read_bytes()
    heading = b"" if b"\npolicies:" in text else b"\npolicies:\n"
    scenario.write_bytes(text + heading + _ENTRY.encode())
    policy.write_bytes((bundled.ROOT / "policies" / policy.name).read_bytes())
    return scenario, policy
