"""`windsim fit`."""

import typer

app = typer.Typer()
