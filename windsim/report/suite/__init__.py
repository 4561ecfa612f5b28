"""The page of the suite. Start at `judged`."""
