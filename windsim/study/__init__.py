"""The studies that are built on runs: tune, sweep, compare, suite and plan."""
