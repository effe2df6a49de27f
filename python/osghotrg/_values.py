"""Arrays with named axes and errors."""

from __future__ import annotations

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from _osghotrg import engine

from ._warnings import OsghotrgWarning, issue

if TYPE_CHECKING:
    import pandas
    import xarray

    from ._result import Result

Floats: TypeAlias = NDArray[np.float64]
Coords: TypeAlias = Mapping[str, NDArray[Any]]
ErrorKind: TypeAlias = Literal["error", "doubt"]


@dataclass(frozen=True, eq=False, repr=False)
class Values:
    """One quantity. NaN stands for whatever is unknown.

    Attributes
    ----------
    value, error
        Arrays with the axes `dims`. Along `order` they hold the coefficients of βⁿ.
    error_kind
        "error" if errors were estimated, from runs at smaller D. Otherwise it is "doubt", and `error` is only what
        the run says of itself.
    coords
        The labels along each axis.
    """

    __module__ = "osghotrg"

    name: str
    value: Floats
    error: Floats
    error_kind: ErrorKind
    coords: Coords
    _result: Result | None = field(default=None, kw_only=True)

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of the axes."""
        return tuple(self.coords)

    def at(self, beta: ArrayLike, *, canonical: bool = False) -> Sum:
        """The sum of the series at `beta`. A list of them takes the place of the axis `order`.

        With `canonical`, each quark number or phase is summed before they compete. That holds on a step too, where
        the series at fixed μ does not.
        """
        if self._result is None or "order" not in self.coords:
            raise ValueError(f"{self.name} is no series in β, so it has no sum")
        betas = np.asarray(beta)
        if betas.ndim > 1 or betas.dtype.kind not in "iuf":
            raise ValueError(f"beta = {beta!r} is not allowed: use a number or a list of numbers")
        found = self._result._answer.sums(self.name, betas.astype(float).ravel().tolist(), bool(canonical))
        [array] = found["arrays"]
        coords = coords_of(array, labels_of(found))
        if betas.ndim == 0:
            coords.popitem()
        truncation, omitted = shaped(array[self.error_kind], coords), shaped(array["omitted"], coords)
        total = Sum(
            name=self.name,
            value=shaped(array["value"], coords),
            error=np.asarray(truncation + omitted),
            error_kind=self.error_kind,
            coords=coords,
            truncation_error=truncation,
            omitted_error=omitted,
            holds=shaped(array["holds"], coords),
        )
        if canonical and np.isnan(total.value).all():
            issue([OsghotrgWarning(f"this result has no canonical sum of {self.name}", "unavailable")])
        if not total.holds[np.isfinite(total.value)].all():
            text = f"the series of {self.name} does not hold up to β = {betas.max():g}: see .holds and .omitted_error"
            issue([OsghotrgWarning(text, "not_converged")])
        return total

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each entry, indexed by the axes, with the columns `value` and `error`."""
        import pandas

        levels = [labels.tolist() for labels in self.coords.values()]
        index = pandas.MultiIndex.from_product(levels, names=self.dims) if levels else None
        frame = pandas.DataFrame({name: column.ravel() for name, column in self._columns().items()}, index=index)
        if len(levels) == 1:
            frame.index = frame.index.get_level_values(0)
        frame.attrs.update(name=self.name, error_kind=self.error_kind)
        return frame

    def to_xarray(self) -> xarray.Dataset:
        """A dataset with the variables `value` and `error`."""
        import xarray

        variables = {name: (self.dims, column) for name, column in self._columns().items()}
        return xarray.Dataset(variables, dict(self.coords), {"name": self.name, "error_kind": self.error_kind})

    def to_gvar(self) -> Any:
        """An array of independent `gvar.GVar`. The errors are estimates of a truncation, and not statistical."""
        import gvar

        return gvar.gvar(self.value, self.error) if self.dims else gvar.gvar(float(self.value), float(self.error))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.value, dtype=dtype)

    def __repr__(self) -> str:
        positions = np.arange(self.value.size).reshape(self.value.shape)
        entries = np.array2string(positions, separator="  ", threshold=200, formatter={"int": self._entry})
        axes = ", ".join(f"{name}: {len(labels)}" for name, labels in self.coords.items())
        return f"{self.name}{f' ({axes})' if axes else ''}, {self._what_errors_are()}\n{entries}"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {"value": self.value, "error": self.error}

    def _what_errors_are(self) -> str:
        return "with errors" if self.error_kind == "error" else "with doubts in place of errors"

    def _entry(self, position: Any) -> str:
        value, error = self.value.flat[position], self.error.flat[position]
        return "nan" if np.isnan(value) else engine.number_text(value, error)


@dataclass(frozen=True, eq=False, repr=False)
class Sum(Values):
    """A series summed at finite β. Its `error` is the sum of the two below.

    Attributes
    ----------
    truncation_error
        From those of the coefficients.
    omitted_error
        An estimate of the orders beyond nmax. It is NaN at nmax = 0.
    holds
        Whether those orders can be expected to be small.
    """

    __module__ = "osghotrg"

    truncation_error: Floats
    omitted_error: Floats
    holds: NDArray[np.bool_]

    def _columns(self) -> dict[str, NDArray[Any]]:
        own = {"truncation_error": self.truncation_error, "omitted_error": self.omitted_error}
        return {**super()._columns(), **own, "holds": self.holds}

    def _what_errors_are(self) -> str:
        beyond = "" if self.holds[np.isfinite(self.value)].all() else "; the series does not hold everywhere"
        return f"{super()._what_errors_are()}, plus the omitted orders{beyond}"


def labels_of(arrays: engine.Arrays) -> dict[str, NDArray[Any]]:
    return {axis["name"]: np.array(axis["labels"]) for axis in arrays["axes"]}


def coords_of(array: engine.Array, labels: Coords) -> dict[str, NDArray[Any]]:
    return {name: labels[name] for name in array["axes"]}


def shaped(column: object, coords: Coords) -> NDArray[Any]:
    return np.array(column).reshape([len(labels) for labels in coords.values()])
