"""The one tolerant table reader. `table` is its front, and the rest are its stages."""
