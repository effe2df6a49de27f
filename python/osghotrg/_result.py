"""What a call gives."""

from __future__ import annotations

import html
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from _osghotrg import engine

from ._fields import Names, text_of
from ._values import Coords, ErrorKind, Floats, Values, coords_of, labels_of, shaped
from ._warnings import OsghotrgWarning, issue

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Of a table that is longer, `repr` shows this many lines from each end.
LINES_AT_AN_END = 30


@dataclass(frozen=True)
class Plain:
    """Words, or numbers that have no error."""

    entries: NDArray[Any]
    dims: tuple[str, ...]


@dataclass(frozen=True)
class Contents:
    job: str
    error_kind: ErrorKind
    parameters: dict[str, Any]
    coords: Coords
    values: dict[str, Values]
    plain: dict[str, Plain]


class Result:
    """The results of a job or a sweep.

    Each quantity is an attribute that holds `Values`, and each axis one that holds its labels. `result[name]` gives
    the same, and `list(result)` the names that this one has. Printing it shows the table of the command line.
    """

    __module__ = "osghotrg"

    # At each μ
    f: Values
    sigma: Values
    rho: Values
    rho_B: Values
    rho_I: Values
    chi_m: Values
    chi_mu: Values
    plaquette: Values
    cumulant3: Values
    cumulant4: Values
    meson_mass: Values
    baryon_mass: Values
    baryon_ratio: Values
    polyakov: Values
    antipolyakov: Values
    phase: NDArray[np.str_]
    # Of a transition
    mu_c: Values
    half_height: Values
    upper_bound: Values
    sigma_step: Values
    rho_step: Values
    binding_energy: Values
    status: NDArray[np.str_]
    reason: NDArray[np.str_]
    # Of a diagram
    T: Values
    m: Values
    gamma2_mu: Values
    axis_T: Values
    tricritical_T: Values
    tricritical_gamma2_mu: Values
    end_point_T: Values
    end_point_m: Values
    end_point_gamma2_mu: Values
    kind: NDArray[np.str_]
    # The usual axes
    mu: Floats
    mu_b: Floats
    mu_i: Floats
    mass: NDArray[Any]
    gamma: Floats

    def __init__(self, answer: engine.Answer) -> None:
        """Results come from the functions of this package."""
        self._answer = answer
        summary = answer.summary()
        self._names_of_parts = summary["parts"]
        #: All that the calculation has warned of.
        self.warnings: tuple[OsghotrgWarning, ...] = tuple(OsghotrgWarning(**note) for note in summary["warnings"])

    @cached_property
    def parts(self) -> tuple[Result, ...]:
        """A result for each of the `parts` of a run file. They hold the arrays, if there are any."""
        return tuple(Result(self._answer.part(position)) for position in range(len(self._names_of_parts)))

    @property
    def parameters(self) -> dict[str, Any]:
        """Those that all its tasks share, with the solver and the defaults that were used."""
        return self._contents.parameters

    @property
    def error_kind(self) -> ErrorKind:
        """Whether `error` is an estimated "error", or only the "doubt" that a run has of itself."""
        return self._contents.error_kind

    def plot(
        self,
        plots: Names | None = None,
        *,
        panels: int | Sequence[int] | None = None,
        ax: Axes | Sequence[Axes] | NDArray[Any] | None = None,
    ) -> Figure:
        """Draw the figure of the command line with matplotlib, and return it.

        Parameters
        ----------
        plots
            What to show, such as "rho" or ["sigma", "critical"], in place of what suits the job.
        panels
            The numbers of those to keep, from 1.
        ax
            Axes to draw on, one for each panel. The figure then gets no title.
        """
        from ._plot import draw

        drawing = self._answer.drawing(None if plots is None else text_of("plots", plots))
        figure = draw(drawing["sketch"], panels, ax)
        issue(OsghotrgWarning(text, "no_effect") for text in drawing["warnings"])
        return figure

    def to_dict(self) -> dict[str, Any]:
        """The JSON of the command line, which also has spectra, residuals and metastable phases."""
        document: dict[str, Any] = json.loads(self._answer.json())
        return document

    def to_pandas(self) -> pandas.DataFrame:
        """A tidy table: a row for each known value, with its `quantity`, its axes, `value` and `error`."""
        import pandas

        contents, frames = self._contents, []
        for name, values in contents.values.items():
            frame = values.to_pandas().reset_index(drop=not values.dims).assign(quantity=name)
            for column, plain in contents.plain.items():
                if set(plain.dims) <= set(values.dims):
                    frame[column] = _spread(plain, values).ravel()
            frames.append(frame.dropna(subset="value"))
        table = pandas.concat(frames, ignore_index=True)
        between = [name for name in [*contents.coords, *contents.plain] if name in table]
        table = table[["quantity", *between, "value", "error"]]
        table.attrs.update(self._attributes())
        return table

    def to_xarray(self) -> xarray.Dataset:
        """A dataset with each quantity, and beside it one whose name ends in `_error`."""
        import xarray

        contents = self._contents
        variables = {name: (plain.dims, plain.entries) for name, plain in contents.plain.items()}
        for name, values in contents.values.items():
            variables[name] = (values.dims, values.value)
            variables[f"{name}_error"] = (values.dims, values.error)
        return xarray.Dataset(variables, dict(contents.coords), self._attributes())

    def to_gvar(self) -> dict[str, Any]:
        """Each quantity as an array of independent `gvar.GVar`."""
        return {name: values.to_gvar() for name, values in self._contents.values.items()}

    def __getitem__(self, name: str) -> Any:
        contents = self._contents
        if name in contents.values:
            return contents.values[name]
        if name in contents.plain:
            return contents.plain[name].entries
        if name in contents.coords:
            return contents.coords[name]
        advice = "; name it in observables" if name in engine.observables() else ""
        raise KeyError(f"this {contents.job} has no {name}{advice}. It has {', '.join(self)}")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as missing:
            raise AttributeError(*missing.args) from None

    def __iter__(self) -> Iterator[str]:
        if self._names_of_parts:
            return iter([])
        return iter([*self._contents.coords, *self._contents.values, *self._contents.plain])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __str__(self) -> str:
        return self._answer.table().rstrip()

    def __repr__(self) -> str:
        lines = str(self).splitlines()
        if len(lines) > 2 * LINES_AT_AN_END + 1:
            hidden = lines[LINES_AT_AN_END:-LINES_AT_AN_END]
            lines[LINES_AT_AN_END:-LINES_AT_AN_END] = [f"… {len(hidden)} more lines; print() shows them"]
            lines += [f"warning: {warning}" for warning in self.warnings]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre">{html.escape(repr(self))}</pre>'

    def __getstate__(self) -> engine.Packed:
        return self._answer.pack()

    def __setstate__(self, packed: engine.Packed) -> None:
        Result.__init__(self, engine.Answer.unpack(packed))

    def _attributes(self) -> dict[str, str]:
        """Only text, which a netCDF file can hold."""
        warnings = "; ".join(str(warning) for warning in self.warnings)
        return {"error_kind": self.error_kind, "parameters": json.dumps(self.parameters), "warnings": warnings}

    @cached_property
    def _contents(self) -> Contents:
        if self._names_of_parts:
            raise KeyError(f"this result has {len(self._names_of_parts)} parts, and its arrays are in .parts")
        found = self._answer.contents()
        labels = labels_of(found["arrays"])
        kind: ErrorKind = "error" if found["has_errors"] else "doubt"
        values, plain = {}, {}
        for array in found["arrays"]["arrays"]:
            name, coords = array["name"], coords_of(array, labels)
            if array[kind] is None:
                plain[name] = Plain(shaped(array["text"] or array["value"], coords), tuple(coords))
            else:
                value, error = shaped(array["value"], coords), shaped(array[kind], coords)
                values[name] = Values(name, value, error, kind, coords, _result=self)
        return Contents(found["job"], kind, found["parameters"], labels, values, plain)


def _spread(plain: Plain, values: Values) -> NDArray[Any]:
    """Repeat its entries along the further axes of `values`. Common axes always come in the same sequence."""
    shape = [len(labels) if name in plain.dims else 1 for name, labels in values.coords.items()]
    return np.broadcast_to(plain.entries.reshape(shape), values.value.shape)
