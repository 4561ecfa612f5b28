"""The two scheduling MIPs: jobs gathered into visits (AOMO), and repeated renewals (APMI)."""

from windsim.solvers.scheduling.effort import Settings, Solve, SolverError
from windsim.solvers.scheduling.renewals.problem import RenewalPlan, RenewalProblem
from windsim.solvers.scheduling.renewals.solve import solve_renewals
from windsim.solvers.scheduling.visits.line import visit_days
from windsim.solvers.scheduling.visits.problem import LATER, SAME_PERIOD, Plan, VisitProblem
from windsim.solvers.scheduling.visits.solve import solve_visits

__all__ = [
    "LATER",
    "SAME_PERIOD",
    "Plan",
    "RenewalPlan",
    "RenewalProblem",
    "Settings",
    "Solve",
    "SolverError",
    "VisitProblem",
    "solve_renewals",
    "solve_visits",
    "visit_days",
]
