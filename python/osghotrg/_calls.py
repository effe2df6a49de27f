"""The functions that compute."""

from __future__ import annotations

import os
import reprlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from _osghotrg import engine

from ._fields import Fields, Path, items_of, request, with_every_keyword
from ._machine import Machine
from ._result import Result
from ._warnings import OsghotrgWarning, issue

if TYPE_CHECKING:
    from typing_extensions import Unpack

Job: TypeAlias = Literal["point", "scan", "transition", "map", "diagram"]


@dataclass(frozen=True)
class Estimate:
    """What a calculation will take. A run should stay below `memory_bytes`, and is refused unless it `fits`."""

    __module__ = "osghotrg"

    seconds: float
    memory_bytes: int
    likely_memory_bytes: int
    memory_limit_bytes: int
    threads: int
    fits: bool


@with_every_keyword
def point(**fields: Unpack[Fields]) -> Result:
    """The series in β at one chemical potential.

    `point(lattice="8x8", mass=0.5, mu=0.3, errors=True).sigma` has the axis `order`, after `flavour` for two masses.
    """
    return _compute(_plan("point", fields), fields)


@with_every_keyword
def scan(**fields: Unpack[Fields]) -> Result:
    """The series along a `range` of μ, or of μ_B for two flavours.

    `scan(lattice=8, range=(0, 1.2), points=41).rho` has the axes `mu` and `order`.
    """
    if fields.get("range") is None and len(items_of("mu", fields.get("mu"))) > len(
        items_of("mass", fields.get("mass"))
    ):
        raise ValueError('a list for mu means flavours: give range=(0, 1.2), or use point(over={"mu": [0, 0.1, 0.5]})')
    return _compute(_plan("scan", fields), fields)


@with_every_keyword
def transition(**fields: Unpack[Fields]) -> Result:
    """The critical chemical potential `mu_c` as a series in β, and the `status` of the step.

    `transition(lattice="inf^4", over={"mass": [0.1, 0.2]}).mu_c` has the axes `mass` and `order`.
    """
    return _compute(_plan("transition", fields), fields)


@with_every_keyword
def map(**fields: Unpack[Fields]) -> Result:
    """The series of two flavours over a `range` of μ_B and a `mu_i_range`, with the axes `mu_b` and `mu_i`."""
    return _compute(_plan("map", fields), fields)


@with_every_keyword
def diagram(**fields: Unpack[Fields]) -> Result:
    """The phase diagram: its line in `T` and `gamma2_mu`, and landmarks such as `axis_T` and `tricritical_T`.

    `diagram(lattice="4xinf^3", mass=0)` needs no more. `over={"mass": [0, 0.1]}` puts m in the place of T.
    """
    return _compute(_plan("diagram", fields), fields)


@with_every_keyword
def run(source: Path, *, job: Job | None = None, full: bool = False, **fields: Unpack[Fields]) -> Result:
    """Compute a run file, a JSON result or a preset. Keywords override its fields, and `full` takes its full form."""
    return _compute(_plan(job, fields, _path("source", source), full), fields)


@with_every_keyword
def estimate(
    source: Path | None = None, *, job: Job | None = None, full: bool = False, **fields: Unpack[Fields]
) -> Estimate:
    """The time and the memory of a call with these keywords, from a few seconds of trials at a smaller D.

    It counts every task, also those in a `store`. Other work in this process makes the time too long.
    """
    plan = _plan(job, fields, None if source is None else _path("source", source), full)
    with Machine({**fields, "progress": False}) as machine:
        estimated = plan.estimate(machine)
    issue(OsghotrgWarning(**note) for note in estimated["warnings"])
    return Estimate(**estimated["numbers"])


def load(folder: Path) -> Result:
    """Read a folder of results, from `store` or from the command line. Tasks that are not done are NaN."""
    with Machine({}) as machine:
        answer = engine.Answer.load(_path("folder", folder), machine)
    return _announced(answer)


def _path(name: str, value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise ValueError(f"{name} = {reprlib.repr(value)} is not allowed: use a path")
    return os.path.expanduser(value)


def _plan(job: str | None, fields: Fields, source: Path | None = None, full: bool = False) -> engine.Plan:
    store = fields.get("store")
    plan = engine.Plan(request(job, fields, full), source, None if store is None else _path("store", store))
    issue(OsghotrgWarning(**note) for note in plan.warnings())
    return plan


def _compute(plan: engine.Plan, fields: Fields) -> Result:
    with Machine(fields) as machine:
        answer = plan.carry_out(machine)
    return _announced(answer)


def _announced(answer: engine.Answer) -> Result:
    result = Result(answer)
    issue(result.warnings)
    return result
