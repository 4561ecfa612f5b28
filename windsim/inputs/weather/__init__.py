"""Weather files as each provider writes them. `record` joins them for a run."""
