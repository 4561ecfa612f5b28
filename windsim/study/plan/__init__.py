"""`windsim plan`: the next work orders for a real fleet, and their schedule. Start at `planner`."""
