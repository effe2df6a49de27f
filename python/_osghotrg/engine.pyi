"""The plain data that the extension gives. The structs in src/bridge and src/report define them."""

from collections.abc import Callable
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

VERSION: str

class Keyword(TypedDict):
    name: str
    help: str

class Request(TypedDict):
    fields: list[tuple[str, str]]
    over: list[tuple[str, list[str]]]
    full: bool
    refresh: bool

class Progress(TypedDict):
    finished: int
    tasks: int
    runs: int
    step: int
    steps: int

class Machine(Protocol):
    threads: str | None
    memory: str | None
    on_progress: Callable[[Progress], None] | None

class Note(TypedDict):
    kind: str
    text: str

class Summary(TypedDict):
    parts: list[str]
    warnings: list[Note]

class Estimated(TypedDict):
    numbers: dict[str, Any]
    warnings: list[Note]

class Packed(TypedDict):
    run_file: str
    records: list[str]

class Axis(TypedDict):
    name: str
    labels: list[int | float | str]

class Array(TypedDict):
    name: str
    axes: list[str]
    text: list[str] | None
    value: list[float] | None
    error: list[float] | None
    doubt: list[float] | None
    omitted: list[float] | None
    holds: list[bool] | None

class Arrays(TypedDict):
    axes: list[Axis]
    arrays: list[Array]

class Contents(TypedDict):
    job: str
    has_errors: bool
    parameters: dict[str, Any]
    arrays: Arrays

class Run(TypedDict):
    level: Literal["base", "sub", "super"]
    text: str

class PanelAxis(TypedDict):
    label: list[Run]
    base: int | None
    limits: tuple[float, float]

class Step(TypedDict):
    x: float
    y: float
    error: float

class Curve(TypedDict):
    label: list[Run]
    rank: int | None
    style: str
    colour: int | None
    x: list[float]
    y: list[float]
    error: list[float]
    has_a_band: bool
    steps: list[Step]

class Mark(TypedDict):
    x: float
    label: list[Run]

class Heat(TypedDict):
    label: list[Run]
    rows: list[list[float]]
    limits: tuple[float, float]
    is_diverging: bool
    is_smooth: bool

class Panel(TypedDict):
    title: list[Run]
    x: PanelAxis
    y: PanelAxis
    curves: list[Curve]
    marks: list[Mark]
    shaded_from: float | None
    heat: Heat | None

class Sketch(TypedDict):
    title: list[Run]
    subtitle: list[Run]
    panels: list[Panel]
    notes: list[str]

class Drawing(TypedDict):
    sketch: Sketch
    warnings: list[str]

class Plan:
    def __init__(
        self, request: Request, source: str | PathLike[str] | None, store: str | PathLike[str] | None
    ) -> None: ...
    def warnings(self) -> list[Note]: ...
    def carry_out(self, machine: Machine) -> Answer: ...
    def estimate(self, machine: Machine) -> Estimated: ...

class Answer:
    seconds: float
    @staticmethod
    def load(folder: str | PathLike[str], machine: Machine) -> Answer: ...
    @staticmethod
    def unpack(packed: Packed) -> Answer: ...
    def part(self, position: int) -> Answer: ...
    def pack(self) -> Packed: ...
    def summary(self) -> Summary: ...
    def contents(self) -> Contents: ...
    def sums(self, name: str, betas: list[float], canonical: bool) -> Arrays: ...
    def drawing(self, plots: str | None) -> Drawing: ...
    def table(self) -> str: ...
    def json(self) -> str: ...

def keywords() -> list[Keyword]: ...
def observables() -> list[str]: ...
def number_text(value: float, error: float) -> str: ...
def run_as(program: str, arguments: list[str]) -> int: ...
