"""The Python reference has every public name, and says how to call every public function."""

import ast
import inspect
import re
import runpy
from pathlib import Path

import pytest

import windsim
from windsim.testing import check_policy

DOCS = Path(__file__).parent.parent / "docs"
PAGE = (DOCS / "python.md").read_text("utf-8")
SECTIONS = dict(re.findall(r"^### `(.*?)`\n(.*?)(?=^###? |\Z)", PAGE, re.DOTALL | re.MULTILINE))
PUBLIC = {f"windsim.{name}": getattr(windsim, name) for name in windsim.__all__}
PUBLIC["windsim.testing.check_policy"] = check_policy


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_on_the_page(name):
    assert name in SECTIONS if callable(PUBLIC[name]) else f"`{name}`" in PAGE


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_a_public_function_has_its_arguments_its_result_and_an_example(name):
    signature, section = inspect.signature(PUBLIC[name]), SECTIONS[name]
    table = re.search(r"^\| Argument \|.*\n((?:\|.*\n)+)", section, re.MULTILINE)
    assert table, "no Args section"
    named = " ".join(re.findall(r"^\| `(.*?)` \| \S", table[1], re.MULTILINE))
    assert set(re.findall(r"\w+", named)) == set(signature.parameters)
    assert "**Returns:**" in section or signature.return_annotation is None
    examples = re.findall(r"^```python\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
    assert any(f"{name.rpartition('.')[2]}(" in example for example in examples)


@pytest.mark.parametrize(
    ("name", "member"), [("Tuning", "best"), ("Sweep", "table"), ("Comparison", "table")]
)
def test_a_study_shows_its_results_and_not_its_storage(name, member):
    assert f"| `{member}` |" in SECTIONS[name]
    assert not re.search(r"file_names|table_names|text_names|\.(files|of|read)\(", SECTIONS[name])


def test_a_docstrings_sections_become_markdown():
    source = '''
def energy(power, hours):
    """The energy of a steady output:

        E = P · t

    Args:
        power: In MW,
            at the meter.
        hours: How long.

    Returns:
        MWh.

    Raises:
        ValueError: A time is negative.

    Example:
        for hours in (1, 2):

            energy(3, hours)

    Losses are left out.
    """
'''
    docstring = runpy.run_path(DOCS / "generate.py")["docstring"]
    assert docstring(ast.parse(source).body[0]).split("\n\n") == [
        "The energy of a steady output:",
        "```text\nE = P · t\n```",
        "| Argument | Meaning |\n|---|---|\n| `power` | In MW, at the meter. |\n"
        "| `hours` | How long. |",
        "**Returns:** MWh.",
        "| Raises | When |\n|---|---|\n| `ValueError` | A time is negative. |",
        "**Example:**",
        "```python\nfor hours in (1, 2):",
        "    energy(3, hours)\n```",
        "Losses are left out.",
    ]
