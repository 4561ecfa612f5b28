"""The one tolerant table reader. Callers use `table`; the other modules are its stages."""
