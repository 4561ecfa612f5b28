"""`windsim weather`."""

import typer

app = typer.Typer()
