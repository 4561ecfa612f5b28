"""`windsim suite`: the benchmark of every policy in every world. Start at `suite_runner`."""
