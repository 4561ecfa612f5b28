"""`windsim schema`: the scenario's JSON Schema."""

import json

from windsim.cli.list import installed_policies


def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    from windsim.scenario.json_schema import json_schema

    params = {name: policy.Params for name, policy in installed_policies().items()}
    print(json.dumps(json_schema(params), indent=2))
