"""From a scenario and its files to a checked case, and a fleet's state. Start at `load`."""
