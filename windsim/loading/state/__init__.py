"""The table that says how a fleet stands on one day: read, written, and planned from."""
