"""docs/clusters.md's ThreadPoolExecutor example, with a policy that reaches SciPy's MIP."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import windsim

plan = {
    "type": "apmi",
    "period": "2 weeks",
    "horizon": "110 weeks",
    "freeze": "8 weeks",
    "capacity": 1,
    "gap": 0,
}
changes = {
    "duration": "16 weeks",
    "warm_up": "0 days",
    "sites.fleet.count": 14,
    "sites.fleet.age": "30 weeks",
    "turbines.generator.components.bearing.preventive.work": "5 weeks",
    "policies": {"a": plan},
}
scenario = windsim.load_scenario("apmi_2016", changes)
with ThreadPoolExecutor(2) as executor:
    results = windsim.run(scenario, replications=4, executor=executor)
print(results.decisions.method.value_counts().to_dict(), file=sys.stderr)
print("stdout now goes to", Path("/proc/self/fd/1").readlink(), file=sys.stderr)
print("THIS LINE SHOULD BE PRINTED")
