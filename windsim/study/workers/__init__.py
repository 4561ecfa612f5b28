"""Who runs the replications that a `Lab` asks for: this process, others, or a cluster."""
