"""The yardstick: the same planner, shown what no operator can know."""

from windsim.agent.policy import Yardstick
from windsim.policies.lookahead.policy import Lookahead


class Clairvoyant(Lookahead, Yardstick):
    """A yardstick, not a policy: it plans with the true failure times and the true weather."""
