"""The page of a search. Start at `tuned`."""
