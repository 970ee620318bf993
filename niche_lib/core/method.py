"""What a method is: settings, a generator of snapshots, and named presets."""

import dataclasses
from collections.abc import Callable, Generator, Mapping
from typing import Any

import numpy as np

from niche_lib.core.objective import Objective
from niche_lib.core.settings import Settings, unknown_name
from niche_lib.core.step import Step

__all__ = ["Method", "Search"]

Search = Generator[Step, None, str]
"""A running method: it yields a snapshot for each step and returns why it stopped."""


@dataclasses.dataclass(frozen=True)
class Method:
    """A search method. ``find_optima`` takes one of these as ``method``, or its name."""

    settings: type[Settings]
    """The frozen dataclass of its settings."""
    search: Callable[[Objective, Any, np.random.Generator], Search]
    """The generator, called as ``search(objective, settings, rng)``."""
    presets: Mapping[str, Mapping[str, Any]] = dataclasses.field(default_factory=dict)
    """Named groups of settings, such as a paper's own. A group may also set ``max_evals``."""
    name: str = "custom"
    """What results call it."""
    honours: tuple[str, ...] = ()
    """Which it can use of ``x0``, ``jac``, ``constraints``, ``periodic`` and ``ftol``."""

    def takes(self, name: str) -> bool:
        """Whether it has a setting of this name, which then hides the argument of that name."""
        return any(field.name == name for field in dataclasses.fields(self.settings))

    def configure(self, options: Mapping[str, Any]) -> tuple[Settings, int | None]:
        """Lay ``options`` over the preset they name. Returns the settings and its budget."""
        chosen = dict(options)
        preset = chosen.pop("preset", None)
        if preset is not None:
            if not isinstance(preset, str) or preset not in self.presets:
                raise unknown_name("preset", preset, self.presets)
            chosen = {**self.presets[preset], **chosen}
        budget = chosen.pop("max_evals", None)
        known = [field.name for field in dataclasses.fields(self.settings)]
        for name in chosen:
            if name not in known:
                raise unknown_name("setting", name, [*known, *GENERAL_OPTIONS])
        return self.settings(**chosen), budget


SPECIAL_OPTIONS = ("x0", "jac", "constraints", "periodic", "ftol")  # not every method has these
PROBLEM_OPTIONS = (*SPECIAL_OPTIONS, "integrality", "log_scale", "xtol")
RUN_OPTIONS = ("preset", "maximize", "max_evals", "rng", "vectorized", "workers")
GENERAL_OPTIONS = (*RUN_OPTIONS, *PROBLEM_OPTIONS)
