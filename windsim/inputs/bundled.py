"""The scenarios, presets, power curves and weather that ship with windsim."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries these folders inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


def scenarios() -> dict[str, Path]:
    return _by_name("scenarios", ".yaml")


def presets() -> dict[str, Path]:
    """The suite's own, a folder down, are not for scenarios to name."""
    files = _by_name("policies", ".yaml")
    return {name: file for name, file in files.items() if file.parent.name == "policies"}


def power_curves() -> dict[str, Path]:
    return _by_name("power_curves", ".csv")


def weather() -> dict[str, Path]:
    return _by_name("weather_data", ".csv.gz")


def _by_name(folder: str, ending: str) -> dict[str, Path]:
    files = sorted((ROOT / folder).rglob(f"*{ending}"))
    return {file.name.removesuffix(ending): file for file in files}
