"""windsim: which maintenance policy earns most at a wind farm, and how sure is that?

    import windsim

    results = windsim.run(windsim.load_scenario("typical_onshore"))
    print(results.ranking())

The names below are the public interface. Modules inside the package may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from windsim._version import __version__

if TYPE_CHECKING:
    from windsim.agent.orders import Cancel, Inspect, Maintain, Order, Part, Prioritise, Repair
    from windsim.agent.policy import Policy
    from windsim.agent.tunable import Tunable
    from windsim.agent.view import FarmView
    from windsim.errors import InputError, PolicyError
    from windsim.loading.load import load_scenario
    from windsim.report.fit.models import fit
    from windsim.report.saving import figures, save
    from windsim.runs.results import Results
    from windsim.runs.run import run
    from windsim.runs.storage.result_files import load_results
    from windsim.scenario.schema import Scenario
    from windsim.scenario.units import Duration
    from windsim.solvers.options import OptionValues, value_options
    from windsim.study.compare.comparison import compare
    from windsim.study.plan.fleet_plan import plan
    from windsim.study.sweep.sweeper import sweep
    from windsim.study.tune.tuner import tune

__all__ = [
    "Cancel",
    "Duration",
    "FarmView",
    "InputError",
    "Inspect",
    "Maintain",
    "OptionValues",
    "Order",
    "Part",
    "Policy",
    "PolicyError",
    "Prioritise",
    "Repair",
    "Results",
    "Scenario",
    "Tunable",
    "__version__",
    "compare",
    "figures",
    "fit",
    "load_results",
    "load_scenario",
    "plan",
    "run",
    "save",
    "sweep",
    "tune",
    "value_options",
]

# Imported on first use, so that `windsim --help` does not wait for NumPy and pandas.
_NAMES_BY_MODULE = {
    "agent.orders": ("Cancel", "Inspect", "Maintain", "Order", "Part", "Prioritise", "Repair"),
    "agent.policy": ("Policy",),
    "agent.tunable": ("Tunable",),
    "agent.view": ("FarmView",),
    "errors": ("InputError", "PolicyError"),
    "report.fit.models": ("fit",),
    "report.saving": ("figures", "save"),
    "study.plan.fleet_plan": ("plan",),
    "scenario.schema": ("Scenario",),
    "scenario.units": ("Duration",),
    "solvers.options": ("OptionValues", "value_options"),
    "study.compare.comparison": ("compare",),
    "loading.load": ("load_scenario",),
    "runs.results": ("Results",),
    "runs.run": ("run",),
    "runs.storage.result_files": ("load_results",),
    "study.sweep.sweeper": ("sweep",),
    "study.tune.tuner": ("tune",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"windsim.{module}"), name)
        raise AttributeError(f"module 'windsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
