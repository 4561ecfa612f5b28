"""The message for a policy that goes wrong: its name, the simulated time, and its own line."""

import inspect
import linecache
import traceback
from pathlib import Path

from windsim.agent.policy import Policy
from windsim.errors import Place, PolicyError
from windsim.inputs.files import label


def policy_error(
    name: str, policy: type[Policy], when: str, cause: str, place: Place | None
) -> PolicyError:
    message = f"policy {name!r} {when}: {cause}"
    if place and place.line:
        source = linecache.getline(place.source, place.line).strip()
        message += f"\n  {label(Path(place.source))}:{place.line}: {source}"
    return PolicyError(message, built_in=policy.__module__.startswith("windsim."))


def raised_at(error: BaseException, policy: type[Policy]) -> Place | None:
    """The innermost line that is in one of the files where the policy's methods are written."""
    own = {
        member.__code__.co_filename
        for base in policy.__mro__[: policy.__mro__.index(Policy)]
        for member in vars(base).values()
        if inspect.isfunction(member)
    }
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own]
    return Place(frames[-1].filename, frames[-1].lineno) if frames else defined_at(policy.decide)


def defined_at(method: object) -> Place | None:
    code = getattr(method, "__code__", None)
    return Place(code.co_filename, code.co_firstlineno) if code else None
