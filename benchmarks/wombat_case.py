"""Runs one configuration of a library in WOMBAT. Only WOMBAT's environment can run this file.

The arguments are the library's folder, the configuration and the seed.
"""

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path

from wombat import Simulation

source, configuration, seed = sys.argv[1:]
with tempfile.TemporaryDirectory() as scratch:
    # WOMBAT writes its logs into its library, so it gets a copy.
    library = shutil.copytree(source, Path(scratch) / "library")
    began = time.process_time()
    simulation = Simulation(library, f"{configuration}.yaml", random_seed=int(seed))
    simulation.run()
    seconds = time.process_time() - began
    metrics, years = simulation.metrics, simulation.env.end_year - simulation.env.start_year + 1
    events = metrics.events
    done = events[events["action"].isin(["repair complete", "maintenance complete"])]
    asked = events[events["action"].isin(["repair request", "maintenance request"])]
    found = {
        "seconds": seconds,
        "jobs": done.drop_duplicates("request_id")["reason"].value_counts().to_dict(),
        "requests": asked.drop_duplicates("request_id")["reason"].value_counts().to_dict(),
        "time": float(metrics.time_based_availability("project", "windfarm").to_numpy()[0, 0]),
        "energy": float(
            metrics.production_based_availability("project", "windfarm").to_numpy()[0, 0]
        ),
        "costs": (metrics.opex("project", by_category=True).iloc[0] / years).to_dict(),
        "vessels": (
            metrics.equipment_costs("project", by_equipment=True).iloc[0] / years
        ).to_dict(),
    }
print(json.dumps(found))
