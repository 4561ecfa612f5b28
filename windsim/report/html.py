"""Fills the templates. Users' text is escaped, and a missing name is an error."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from windsim._version import __version__


def fill(template: str, version: str = __version__, **values: object) -> str:
    """The HTML of a template. `version` is that of the windsim which made the numbers."""
    loader = PackageLoader("windsim.report")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    return environment.get_template(template).render(version=version, **values)
