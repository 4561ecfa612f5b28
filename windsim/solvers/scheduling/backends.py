"""Every call to a general solver: CBC and HiGHS through PuLP, and the HiGHS inside SciPy."""

import math
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from windsim.arrays import Floats
from windsim.errors import InputError
from windsim.solvers.scheduling.program import IntegerProgram, Solution
from windsim.solvers.scheduling.progress import Settings, SolveProgress, SolverError
from windsim.streams import stdout_silenced

_Raw = tuple[Floats | None, float]


def begin(settings: Settings | None) -> SolveProgress:
    """Starts a solve. A missing solver is reported even where the problem would not need it."""
    settings = settings or Settings()
    progress = SolveProgress(settings, settings.gap)
    if settings.solver == "highs":
        _highspy()
    elif settings.solver == "cbc":
        _cbc_program()
    return progress


def solve_program(program: IntegerProgram, progress: SolveProgress) -> Solution:
    """Solve with the solver that the settings name; `auto` uses SciPy's."""
    solver = progress.settings.solver
    progress.use("mip" if solver == "auto" else solver)
    if not len(program.cost):
        nothing = np.empty(0, dtype=np.int64)
        return Solution(nothing, 0.0) if program.allows(nothing) else Solution(None, math.inf)
    found, bound = {"auto": _scipy, "cbc": _cbc, "highs": _highs}[solver](program, progress)
    if found is None:
        return Solution(None, bound)
    values = np.rint(found).astype(np.int64)
    if not program.allows(values):
        raise SolverError(f"solver {solver} returned a plan that breaks a constraint")
    return Solution(values, bound)


def solve_relaxation(program: IntegerProgram) -> tuple[Floats, Floats] | None:
    """The linear relaxation's values, with no upper limits, and the dual value of each ≤ row."""
    # SciPy's type stubs leave out the sparse matrices that linprog accepts.
    matrix: Any = program.matrix()
    equal = program.equal
    result = linprog(
        program.cost,
        A_ub=matrix[~equal],
        b_ub=program.limit[~equal],
        A_eq=matrix[equal],
        b_eq=program.limit[equal],
        method="highs-ds",
        options={"presolve": False},
    )
    if result.x is None or not result.success:
        return None
    return result.x, np.maximum(-result.ineqlin.marginals, 0.0)


def _highspy() -> Any:
    try:
        import highspy
    except ImportError:
        raise InputError("solver highs needs highspy: pip install highspy") from None
    return highspy


def _scipy(program: IntegerProgram, progress: SolveProgress) -> _Raw:
    least = np.where(program.equal, program.limit, -np.inf)
    with stdout_silenced():  # SciPy's HiGHS writes stray debugging lines
        result = milp(
            program.cost,
            integrality=np.ones(len(program.cost), dtype=np.int64),
            bounds=Bounds(0, program.most),
            constraints=LinearConstraint(program.matrix(), least, program.limit),
            options={
                "mip_rel_gap": progress.gap,
                "node_limit": progress.settings.node_limit,
                "time_limit": progress.seconds_left(),
            },
        )
    if result.status == 2:
        return None, math.inf
    progress.timed_out |= "Time limit" in result.message
    if result.x is None and "limit" not in result.message:
        raise SolverError(f"SciPy's HiGHS failed: {result.message}")
    return result.x, -math.inf if result.x is None else result.mip_dual_bound


@contextmanager
def _model_file(program: IntegerProgram) -> Iterator[Path]:
    """The programme as PuLP writes it, in a folder that is removed whatever happens."""
    import pulp

    problem = pulp.LpProblem("schedule", pulp.LpMinimize)
    variables = [
        problem.add_variable(f"x{number:07}", 0, most, pulp.LpInteger)
        for number, most in enumerate(program.most.tolist())
    ]
    # PuLP 4 builds a sum of terms with `from_list`, and PuLP 3 with the class itself.
    sum_of = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    problem += sum_of(list(zip(variables, program.cost.tolist(), strict=True)))
    matrix = program.matrix()
    for row, (limit, equal) in enumerate(zip(program.limit, program.equal, strict=True)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        members = (variables[number] for number in matrix.indices[span])
        total = sum_of(list(zip(members, matrix.data[span].tolist(), strict=True)))
        problem += total == limit if equal else total <= limit
    with TemporaryDirectory(prefix="windsim-") as folder:
        model = Path(folder, "model.mps")
        problem.writeMPS(str(model))
        yield model


def _highs(program: IntegerProgram, progress: SolveProgress) -> _Raw:
    highs = _highspy().Highs()
    highs.setOptionValue("output_flag", False)
    with _model_file(program) as model:
        highs.readModel(str(model))
    highs.setOptionValue("mip_rel_gap", float(progress.gap))
    highs.setOptionValue("mip_max_nodes", progress.settings.node_limit)
    highs.setOptionValue("time_limit", progress.seconds_left())
    highs.run()
    status, solution = highs.getModelStatus().name, highs.getSolution()
    if status == "kInfeasible":
        return None, math.inf
    if status not in ("kOptimal", "kTimeLimit", "kSolutionLimit"):
        raise SolverError(f"HiGHS failed: {status}")
    progress.timed_out |= status == "kTimeLimit"
    values = np.array(solution.col_value) if solution.value_valid else None
    return values, highs.getInfo().mip_dual_bound


def _cbc(program: IntegerProgram, progress: SolveProgress) -> _Raw:
    with _model_file(program) as model:
        log = _run_cbc(model, progress)
        solution = model.with_name("solution")
        if not solution.exists():
            raise SolverError(f"CBC wrote no solution: {log[-300:]}")
        verdict, *lines = solution.read_text().splitlines()
    # Cut short while preprocessing, CBC calls a sound model infeasible.
    if "infeasible" in verdict.lower():
        return None, -math.inf if progress.out_of_time() else math.inf
    progress.timed_out |= verdict.startswith("Stopped on time")
    if "no integer solution" in verdict:
        return None, -math.inf
    values = np.zeros(len(program.cost))
    for *_, name, value, _cost in map(str.split, lines):
        values[int(name[1:])] = float(value)
    return values, _cbc_bound(log, float(program.cost @ np.rint(values)), verdict)


@cache
def _cbc_program() -> str:
    """The CBC that comes with PuLP if it runs here, or else the path's, as on Apple Silicon."""
    import pulp

    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    for program in filter(None, (bundled or pulp.COIN_CMD().path, shutil.which("cbc"))):
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(
                [program, "-quit"], input=b"", capture_output=True, check=True, timeout=60
            )
            return str(program)
    raise InputError(
        "solver cbc: PuLP's own CBC cannot run here, and there is no `cbc` on the path. Install "
        "one, as with `brew install cbc` or `conda install coin-or-cbc`, or use `solver: auto`"
    )


def _run_cbc(model: Path, progress: SolveProgress) -> str:
    """Runs CBC and returns its log.

    PuLP's own runner will not do: if it is interrupted, as by Ctrl-C, it leaves CBC running.
    """
    command = [_cbc_program(), model.name, "-ratio", str(progress.gap)]
    command += ["-maxNodes", str(progress.settings.node_limit)]
    if progress.settings.time_limit:
        command += ["-timeMode", "elapsed", "-sec", str(progress.seconds_left())]
    command += ["-solve", "-solution", "solution"]
    log = model.with_name("log")
    with log.open("wb") as out:
        try:
            process = subprocess.Popen(
                command, cwd=model.parent, stdin=subprocess.DEVNULL, stdout=out, stderr=out
            )
        except OSError as error:
            raise SolverError(f"CBC could not start: {error}") from error
        try:
            code = process.wait()
        finally:
            process.kill()
            process.wait()
    if code:
        raise SolverError(f"CBC ended with status {code}: {log.read_text()[-300:]}")
    return log.read_text()


def _cbc_bound(log: str, cost: float, verdict: str) -> float:
    """CBC says "Optimal" even when it stops at the gap, so its bound is read from the log."""
    if not verdict.startswith("Optimal"):
        stated = re.search(r"Lower bound:\s+(\S+)", log)
        return float(stated[1]) - 1e-3 if stated else -math.inf
    gaps = re.findall(r"Exiting as integer gap of (\S+)", log)
    return cost - max(map(float, gaps), default=0.0)
