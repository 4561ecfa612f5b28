"""Reads the options that give a key several values."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from windsim.errors import InputError, InputProblem, Place, shown
from windsim.scenario.commas import is_cut_number
from windsim.scenario.yaml_file import parse_value


def assignments(options: Sequence[str], flag: str, form: str) -> dict[str, str]:
    """Splits each KEY=TEXT of a `flag`. `form` is how an error shows the right way to write it."""
    texts: dict[str, str] = {}
    for option in options:
        key, _, text = (piece.strip() for piece in option.partition("="))
        if not key or not text:
            raise InputError(InputProblem(f"expected {form}, not {shown(option)}", Place(flag)))
        if key in texts:
            raise InputError(InputProblem("this key is given twice", Place(flag), key))
        texts[key] = text
    return texts


def parse_values(text: str, source: str) -> list[Any]:
    """Splits at commas, except inside brackets, braces or quotes."""
    pieces, depth, quote = [""], 0, ""
    for letter in text:
        if letter == "," and not depth and not quote:
            pieces.append("")
            continue
        if quote:
            quote = "" if letter == quote else quote
        elif letter in "'\"" and pieces[-1].rstrip()[-1:] in ("", *"[{,:"):
            quote = letter
        else:
            depth += (letter in "[{") - (letter in "]}")
        pieces[-1] += letter
    if not all(piece.strip() for piece in pieces):
        raise InputError(InputProblem(f"a value is missing in {shown(text)}", Place(source)))
    for before, after in pairwise(pieces):
        if is_cut_number(before.strip(), after.rstrip()):
            number = shown(f"{before},{after}".strip())
            cause = f"a comma parts the values here, so {number} would be two; leave it out"
            raise InputError(InputProblem(f"{cause} of a number", Place(source)))
    return [parse_value(piece.strip(), source) for piece in pieces]
