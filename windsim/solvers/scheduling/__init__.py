"""The two scheduling MIPs: jobs gathered into visits (AOMO), and repeated renewals (APMI).

Each has a package, whose `problem` states it and whose `solve` is the way in. The modules here are
shared: `program` holds a MIP as arrays, `backends` hands it to a general solver, and `progress`
says when to stop. A problem's *floor* is the cost that no plan can avoid.
"""

from windsim.solvers.scheduling.progress import Settings, SolveReport, SolverError
from windsim.solvers.scheduling.renewals.problem import RenewalPlan, RenewalProblem
from windsim.solvers.scheduling.renewals.solve import solve_renewals
from windsim.solvers.scheduling.visits.problem import LATER, SAME_PERIOD, VisitPlan, VisitProblem
from windsim.solvers.scheduling.visits.shortest_path import visit_days
from windsim.solvers.scheduling.visits.solve import solve_visits

__all__ = [
    "LATER",
    "SAME_PERIOD",
    "RenewalPlan",
    "RenewalProblem",
    "Settings",
    "SolveReport",
    "SolverError",
    "VisitPlan",
    "VisitProblem",
    "solve_renewals",
    "solve_visits",
    "visit_days",
]
