"""A Gymnasium environment over any scenario. It needs `pip install "windsim[gym]"`."""

try:
    import gymnasium  # noqa: F401
except ImportError:
    raise ImportError('windsim.env needs Gymnasium: pip install "windsim[gym]"') from None

from windsim.env.encoding import PART_FEATURES, AgentPolicy
from windsim.env.environment import MaintenanceEnv

__all__ = ["PART_FEATURES", "AgentPolicy", "MaintenanceEnv"]
