"""Where replications are run: in this process, in others, or on a cluster."""
