"""The engine's labels as matplotlib sets them, with its own mathtext or with LaTeX."""

from __future__ import annotations

import unicodedata
from typing import TYPE_CHECKING

import matplotlib

if TYPE_CHECKING:
    from _osghotrg.engine import Run

#: Many fonts lack these, and so does LaTeX.
SYMBOLS = {
    "β": r"\beta",
    "γ": r"\gamma",
    "δ": r"\delta",
    "κ": r"\kappa",
    "λ": r"\lambda",
    "μ": r"\mu",
    "ξ": r"\xi",
    "ρ": r"\rho",
    "σ": r"\sigma",
    "χ": r"\chi",
    "Δ": r"\Delta",
    "Σ": r"\Sigma",
    "∂": r"\partial",
    "∞": r"\infty",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "†": r"\dagger",
    "×": r"\times",
    "±": r"\pm",
    "≈": r"\approx",
    "≠": r"\neq",
    "≤": r"\leq",
    "≥": r"\geq",
    "→": r"\rightarrow",
    "−": "-",
}
#: A sentence has its indices as Unicode's own.
SCRIPTS = {"<sub>": "_", "<super>": "^"}
#: What LaTeX would take for a command.
IN_LATEX = {symbol: f"\\{symbol}" for symbol in "$%&#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def label(runs: list[Run]) -> str:
    """A user's own text stays text."""
    escapes = IN_LATEX if matplotlib.rcParams["text.usetex"] else {"$": r"\$", "\\": r"$\backslash$"}
    text, formula = "", ""
    for run in runs:
        if run["level"] != "base":
            index = "".join(f"{{{SYMBOLS[symbol]}}}" if symbol in SYMBOLS else symbol for symbol in run["text"])
            formula += f"{'_' if run['level'] == 'sub' else '^'}{{{index}}}"
            continue
        for symbol in run["text"]:
            if symbol in SYMBOLS:
                formula += f"{{{SYMBOLS[symbol]}}}"
            elif script := SCRIPTS.get(unicodedata.decomposition(symbol).partition(" ")[0]):
                formula += f"{{}}{script}{{{unicodedata.normalize('NFKC', symbol).replace('−', '-')}}}"
            else:
                text += _closed(formula) + (escapes.get(symbol, symbol) if symbol.isprintable() else " ")
                formula = ""
    return text + _closed(formula)


def sentence(text: str) -> str:
    return label([{"level": "base", "text": text}])


def _closed(formula: str) -> str:
    return f"${formula}$" if formula else ""
