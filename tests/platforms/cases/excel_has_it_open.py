"""windsim's CLI, with os.replace refusing events.csv as Windows does while Excel has it open."""

import os
from pathlib import Path

from windsim.cli import main

real = os.replace


def replace(source, target, **kw):
    if Path(target).name == "events.csv":
        raise PermissionError(13, "Access is denied", str(source), 5, str(target))
    return real(source, target, **kw)


os.replace = replace

main()
