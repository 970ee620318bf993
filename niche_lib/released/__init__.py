"""Names that were released and have since moved. Nothing here is needed to read the library.

The tables give each old name and its new one, both below ``niche_lib``. Where a signature changed
too, the new name is in ``adapters`` or ``charts``. An old module is made on demand, not kept as a file.
"""

import importlib
import sys
from functools import partial
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MODULES = {
    "evaluation.claims": "chapters.reproduce",
    "evaluation.claims.claim": "chapters.claim",
    "evaluation.claims.spso": "chapters.ch01_species_pso.claims",
    "evaluation.claims.sequential_niche": "chapters.ch02_sequential_niche.claims",
    "evaluation.claims.lockstep": "chapters.ch02_sequential_niche.lockstep",
    "evaluation.claims.asnpso": "chapters.ch03_hill_valley.claims",
    "evaluation.claims.apso": "chapters.ch04_acceleration_pso.claims",
    "evaluation.claims.dpna": "chapters.ch05_peak_detection.claims",
    "methods.apso_operators": "methods.apso.operators",
    "methods.auto.atlas": "methods.auto.archive",
    "methods.auto.climbers": "methods.auto.archive",
    "methods.auto.evolution": "methods.auto.cma",
    "methods.auto.neighbours": "methods.auto.archive",
    "methods.auto.newton": "methods.auto.trust_region",
    "methods.auto.settings": "methods.auto",
    "methods.auto.starts": "methods.auto.sampling",
    "methods.auto.terrain": "methods.auto.scaled",
    "methods.circles": "methods.dpna.circles",
    "methods.derating": "methods.sequential_niche.derating",
    "methods.genetics": "methods.shared.genetics",
    "methods.hill_valley": "methods.shared.hill_valley",
    "methods.probes": "methods.dpna.probes",
    "methods.swarm": "methods.shared.swarm",
    "viz.claims": "chapters.reproduce",
    "viz.why_niching": "chapters.ch00_why_niching.figures",
    "viz.spso": "chapters.ch01_species_pso.figures",
    "viz.sequential_niche": "chapters.ch02_sequential_niche.figures",
    "viz.asnpso": "chapters.ch03_hill_valley.figures",
    "viz.apso": "chapters.ch04_acceleration_pso.figures",
    "viz.dpna": "chapters.ch05_peak_detection.figures",
    "viz.showdown": "chapters.ch06_showdown.figures",
    "viz.auto": "chapters.ch07_putting_it_together.figures",
    "viz.own_problem": "chapters.ch08_your_own_problem.figures",
}
_STACKED = "chapters.ch02_sequential_niche.lockstep"  # these take stacks of populations too
# A name follows its module, unless it has a row here.
NAMES = {
    "course.load_sheet": "chapters.load_sheet",
    "methods.auto.atlas.Atlas": "released.adapters.Atlas",
    "methods.auto.climbers.Climbers": "released.adapters.Climbers",
    "methods.auto.climbers.Fate": "released.adapters.Fate",
    "methods.auto.evolution.Clouds": "released.adapters.Clouds",
    "methods.auto.evolution.evolve": "released.adapters.evolve",
    "methods.auto.newton.newton_climb": "released.adapters.newton_climb",
    "methods.auto.starts.choose_starts": "released.adapters.choose_starts",
    "methods.auto.terrain.Terrain": "released.adapters.Terrain",
    "methods.derating.derate": f"{_STACKED}.derate",
    "methods.derating.distances": f"{_STACKED}.distances",
    "methods.derating.start_with_repetitions": f"{_STACKED}.start_with_repetitions",
    "methods.genetics.crossover": f"{_STACKED}.crossover",
    "methods.genetics.roulette": f"{_STACKED}.roulette",
    "viz.apso.ablation": "released.charts.apso_ablation",
    "viz.apso.capture_moments": "chapters.ch04_acceleration_pso.retired.capture_moments",
    "viz.apso.radius_explorer": "chapters.ch04_acceleration_pso.retired.radius_explorer",
    "viz.asnpso.ablation": "released.charts.asnpso_ablation",
    "viz.asnpso.halting": "chapters.ch03_hill_valley.retired.halting",
    "viz.asnpso.penalty_explorer": "chapters.ch03_hill_valley.retired.penalty_explorer",
    "viz.asnpso.play_subswarms": "chapters.ch03_hill_valley.retired.play_subswarms",
    "viz.asnpso.staircases": "chapters.ch03_hill_valley.retired.staircases",
    "viz.auto.ablation": "released.charts.auto_ablation",
    "viz.dpna.ablation": "released.charts.dpna_ablation",
    "viz.dpna.run_explorer": "chapters.ch05_peak_detection.retired.run_explorer",
    "viz.sequential_niche.ablation": "released.charts.sequential_niche_ablation",
    "viz.sequential_niche.one_ga": "chapters.ch02_sequential_niche.retired.one_ga",
    "viz.sequential_niche.play_run": "chapters.ch02_sequential_niche.retired.play_run",
    "viz.sequential_niche.radius_explorer": "chapters.ch02_sequential_niche.retired.radius_explorer",
    "viz.spso.ablation": "released.charts.spso_ablation",
    "viz.spso.radius_explorer": "chapters.ch01_species_pso.retired.radius_explorer",
    "viz.spso.run_explorer": "chapters.ch01_species_pso.retired.run_explorer",
    "viz.spso.snapshots": "chapters.ch01_species_pso.retired.snapshots",
    "viz.spso.success_curves": "chapters.ch01_species_pso.retired.success_curves",
    "viz.auto.berth_explorer": "released.charts.berth_explorer",
    "viz.auto.cloud_player": "chapters.ch07_putting_it_together.figures.gaussian_player",
    "viz.auto.costs": "chapters.ch07_putting_it_together.retired.costs",
    "viz.auto.folded_slope": "chapters.ch07_putting_it_together.retired.folded_slope",
}
_ROOT = "niche_lib."


def look_up(module: str, name: str) -> Any:
    """What ``module.name`` now is. It is the ``__getattr__`` of a module that has lost names."""
    old = module.removeprefix(_ROOT)
    if f"{old}.{name}" in NAMES:
        home, _, name = NAMES[f"{old}.{name}"].rpartition(".")
    elif old in MODULES:
        home = MODULES[old]
    else:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_ROOT + home), name)


class OldModules:
    """Python asks this for a module that it has not found on disk."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        is_old = name.startswith(_ROOT) and name.removeprefix(_ROOT) in MODULES
        return ModuleSpec(name, self, is_package=True) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary, empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        new = importlib.import_module(_ROOT + MODULES[module.__name__.removeprefix(_ROOT)])
        rows = [(_ROOT + old).rpartition(".") for old in NAMES]
        names = {name for home, _, name in rows if home == module.__name__}
        names.update(getattr(new, "__all__", [name for name in vars(new) if name[0] != "_"]))
        vars(module).update({name: look_up(module.__name__, name) for name in names})
        vars(module).update(__all__=sorted(names), __getattr__=partial(look_up, module.__name__))


sys.meta_path.append(OldModules())
