"""Lattice QCD in the strong-coupling expansion: series in β with their errors, at any chemical potential.

>>> import osghotrg
>>> p = osghotrg.point(lattice="8x8", mass=0.5, mu=0.3, nmax=2, errors=True)
>>> p.sigma.value.shape
(3,)

`point`, `scan`, `transition`, `map`, `diagram`, `run` and `load` give a `Result`, whose attributes are `Values`.
"""

from _osghotrg import engine as _engine

from ._calls import Estimate, diagram, estimate, load, point, run, scan, transition
from ._calls import map as map  # It is not in __all__, where it would hide the builtin.
from ._result import Result
from ._values import Sum, Values
from ._warnings import OsghotrgWarning

__version__: str = _engine.VERSION
__all__ = [
    "Estimate",
    "OsghotrgWarning",
    "Result",
    "Sum",
    "Values",
    "diagram",
    "estimate",
    "load",
    "point",
    "run",
    "scan",
    "transition",
]
