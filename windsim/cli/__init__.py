"""The command line. Each command has a module of its name, with its arguments and its printing.

`app` lists the commands. They share `options` (flags), `simulation` (loading and running),
`output` (the results' folder) and `screen` (printing).

`windsim --help` imports all of these modules and must stay quick. So whatever brings in NumPy,
pandas, pydantic, matplotlib or rich is imported inside a function, or under `TYPE_CHECKING`.
Quote such types: with `from __future__ import annotations`, Typer is slow to read the options.
"""

from windsim.cli.app import main

__all__ = ["main"]
