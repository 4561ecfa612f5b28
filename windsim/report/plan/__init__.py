"""The page of a plan: the coming days' weather, each crew's jobs, and the parts at risk."""
