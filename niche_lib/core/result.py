"""What a search returns."""

import html
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from niche_lib.core.arrays import Floats, Ints, Mask
from niche_lib.core.step import Step

__all__ = ["Result"]

Status = Literal["finished", "budget", "callback", "interrupted", "failed"]

NOUNS = {"roots": ("root", "roots"), "fits": ("fit", "fits")}
_ROWS_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The optima that a search found. It prints as a short table."""

    x: Floats
    """The distinct optima, best first, shape ``(k, n_dims)``."""
    fun: Floats
    """Their values, in your own sense and units, shape ``(k,)``."""
    nfev: int
    """Every point evaluated, probes and hill-valley samples included."""
    message: str
    """Why the search stopped, in words."""
    status: Status
    """Why it stopped, for programs: "finished", "budget", "callback" or "interrupted"; or
    "failed", in the ``partial_result`` of an exception."""
    method: str
    """The name of the method."""
    history: tuple[Step, ...] = ()
    """Every snapshot if ``record=True``, else empty."""
    confirmed: Mask = field(default_factory=lambda: np.zeros(0, bool))
    """For each row: did a check show it to be an optimum? If not, it is just a good point."""
    on_boundary: Mask = field(default_factory=lambda: np.zeros(0, bool))
    """For each row: is it at one of the bounds, or on the edge of an inequality constraint?"""
    flat: Mask = field(default_factory=lambda: np.zeros(0, bool))
    """For each row: are other points beside it just as good, as on a ridge or a plateau?"""
    hits: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    """For each row: how often the search found it. A method that keeps no count says 1."""
    # To tell, when it is given as ``x0``, whether the problem and the values are still the same:
    _setting: bytes = b""
    _tie: float = 0.0

    def __post_init__(self) -> None:
        unknowns = {"confirmed": False, "on_boundary": False, "flat": False, "hits": 1}
        for name, unknown in unknowns.items():
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.full(len(self.x), unknown))

    def _headline(self) -> str:
        one, many = NOUNS.get(self.method, ("optimum", "optima"))
        noun = one if len(self.x) == 1 else many
        return (
            f"{len(self.x)} {noun} from {self.nfev:,} evaluations ({self.method}). {self.message}"
        )

    def _rows(self) -> list[tuple[str, ...]]:
        notes = {"unconfirmed": ~self.confirmed, "on boundary": self.on_boundary, "flat": self.flat}
        rows = [("", "fun", "hits", "x", "")] if len(self.x) else []
        for rank, point in enumerate(self.x[:_ROWS_SHOWN]):
            note = ", ".join(word for word, true in notes.items() if true[rank])
            value = f"{self.fun[rank]:.8g}"
            hits = str(self.hits[rank])
            rows.append((str(rank), value, hits, format_point(point), note))
        if len(self.x) > _ROWS_SHOWN:
            rows.append(("", "...", "", f"and {len(self.x) - _ROWS_SHOWN} more", ""))
        return list(rows)

    def __repr__(self) -> str:
        lines = ["{:>3} {:>15} {:>5}  {}  {}".format(*row).rstrip() for row in self._rows()]
        return "\n".join([self._headline(), *lines])

    def _repr_html_(self) -> str:
        table = ""
        for index, row in enumerate(self._rows()):
            tag = "td" if index else "th"
            table += "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in row) + "</tr>"
        return f'<p>{html.escape(self._headline())}</p><table class="dataframe">{table}</table>'


def format_point(point: Floats) -> str:
    """A point on one line, to six digits. A long one loses its middle."""
    with np.printoptions(threshold=6, linewidth=200, formatter={"float_kind": "{:.6g}".format}):
        return np.array2string(point, separator=", ")
