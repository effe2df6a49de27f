"""The engine's warnings as Python's."""

import sys
import warnings
from collections.abc import Iterable


class OsghotrgWarning(UserWarning):
    """What to know before trusting a number. Its `kind` is one of those in JSON, such as "truncation"."""

    __module__ = "osghotrg"

    def __init__(self, text: str, kind: str = "other") -> None:
        super().__init__(text)
        self.kind = kind


def issue(found: Iterable[OsghotrgWarning]) -> None:
    """Warn at the line that called this package."""
    for warning in found:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(warning, stacklevel=level)
