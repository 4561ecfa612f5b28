"""The page of a run. `page` puts the other modules' sections together."""
