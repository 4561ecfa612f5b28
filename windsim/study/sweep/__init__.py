"""`windsim sweep`: a scenario at each point of a grid of inputs. Start at `sweeper`."""
