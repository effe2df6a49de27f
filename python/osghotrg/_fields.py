"""The keywords of every call, and their way to the text that the engine reads."""

from __future__ import annotations

import inspect
import numbers
import reprlib
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from _osghotrg import engine

if TYPE_CHECKING:
    from _osghotrg.engine import Request

Path: TypeAlias = str | PathLike[str]
Whole: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Names: TypeAlias = str | Sequence[str]

#: No field takes more values, and no sweep has more tasks.
MOST_ITEMS = 10_000


class Fields(TypedDict, total=False):
    """The fields of run files, and then the other keywords. `None` leaves one at its default."""

    title: str | None
    about: str | None
    lattice: str | Whole | Sequence[float] | None
    lt: Whole | None
    group: Literal["su", "u"] | None
    colors: Whole | None
    nmax: Whole | None
    bond: Whole | None
    mass: ArrayLike | None
    gamma: Number | None
    mu: ArrayLike | None
    mu_b: Number | str | None
    mu_i: Number | str | None
    range: ArrayLike | None
    mu_i_range: ArrayLike | None
    points: Whole | None
    method: Literal["default", "paper"] | None
    scheme: Literal["quotient", "matched", "plain"] | None
    truncation: Literal["oblique", "superq", "xie"] | None
    weights: Literal["balanced", "paper"] | None
    blocking: Literal["adaptive", "alternating"] | None
    n_r: Whole | None
    sectors: Literal["pooled", "single"] | None
    solver: Literal["auto", "blocking", "corners", "clusters"] | None
    observables: Names | None
    errors: bool | np.bool_ | None
    tolerance: Number | None
    ratios_from: str | Whole | Sequence[int] | None
    beta: ArrayLike | None
    plots: Names | None
    overlays: Names | None

    over: Mapping[str, Any] | None
    store: Path | None
    refresh: bool
    threads: Whole | None
    memory: str | None
    progress: bool


#: The keywords that are no fields, each with its help.
OPTIONS = {
    "over": 'A sweep, such as {"mass": [0.1, 0.2]}. Each field adds an axis',
    "store": "A folder of results: tasks that it has are read, and the others are added",
    "refresh": "Compute those again that the folder has from an earlier engine revision",
    "threads": "Worker threads; all cores by default",
    "memory": 'The limit, such as "4G"; most of what is free by default',
    "progress": "Whether work that takes over a second shows a bar; it does by default",
}


def items_of(name: str, value: object) -> list[object]:
    """The items of a list or an array. Anything else is a list of one."""
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)
        if array.ndim == 0:
            return [array.tolist()]
        value = array[: MOST_ITEMS + 1].tolist()
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        return [value]
    items = list(value[: MOST_ITEMS + 1])
    if len(items) > MOST_ITEMS:
        raise ValueError(f"{name} has too many values: use at most {MOST_ITEMS}")
    return items


def text_of(name: str, value: object) -> str:
    """A value as a run file would have it. Every digit of a number is kept."""
    words = []
    for item in items_of(name, value):
        if isinstance(item, str):
            words.append(item)
        elif isinstance(item, bool | np.bool_):
            words.append(str(item).lower())
        elif isinstance(item, numbers.Integral):
            words.append(str(int(item)))
        elif isinstance(item, numbers.Real):
            words.append(repr(float(item)))
        else:
            raise ValueError(f"{name} = {reprlib.repr(value)} is not allowed: use a number, a word, or a list of those")
    return ("x" if name in ("lattice", "ratios_from") else ",").join(words)


def request(job: str | None, keywords: Mapping[str, Any], full: bool = False) -> Request:
    """The engine checks the names and the values."""
    over = keywords.get("over")
    if not isinstance(over, Mapping | None):
        raise ValueError(f'over = {reprlib.repr(over)} is not allowed: use a dict, such as {{"mass": [0.1, 0.2]}}')
    given = [("job", job), *keywords.items()]
    return {
        "fields": [(name, text_of(name, value)) for name, value in given if name not in OPTIONS and value is not None],
        "over": [
            (str(name), [text_of(name, value) for value in items_of(name, values)])
            for name, values in (over or {}).items()
        ],
        "full": bool(full),
        "refresh": bool(keywords.get("refresh")),
    }


Function = TypeVar("Function", bound=Callable[..., Any])


def with_every_keyword(function: Function) -> Function:
    """Spell out `**fields` for `help` and for Jupyter, which do not read a TypedDict."""
    helps = {keyword["name"]: keyword["help"] for keyword in engine.keywords()} | OPTIONS
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=True if name == "progress" else None)
        for name in Fields.__annotations__
    ]
    function.__dict__["__signature__"] = signature.replace(parameters=own + keywords)
    entries = "".join(f"{name}\n    {helps[name]}\n" for name in Fields.__annotations__)
    function.__doc__ = f"{inspect.getdoc(function)}\n\nOther Parameters\n----------------\n{entries}"
    function.__module__ = "osghotrg"
    return function
