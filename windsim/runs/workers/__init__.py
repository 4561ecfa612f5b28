"""Where runs are simulated: in this process, in other local ones, or on a cluster.

A run is one policy in one replication. `run_spec` says what a run needs, and `worker` simulates it.
`executors`, `processes` and `cluster` have the kinds of `Workers`, which share the runs out.
"""
