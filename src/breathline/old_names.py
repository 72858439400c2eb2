"""Import paths and other names of earlier releases, which go on working for outside callers."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

MOVED = {
    "corpora.classes": "studies.breath_id.classes",
    "dsp.foley": "corpora.synthetic_sounds",
    "io.belt": "io.belts",
    "io.table": "io.tables",
    "job": "jobs.runner",
    "scoring.bootstrap": "scoring.intervals",
    "scoring.breathing": "studies.breathing.scores",
    "scoring.classification": "studies.breath_id.scores",
    "scoring.coughs": "studies.cough.scores",
    "scoring.spirometry": "studies.spirometry.scores",
    "tasks.cough_detection": "studies.cough.detection",
    # Every module of these folders, in whichever study has it.
    "corpora.layouts.{}": "studies.*.layouts.{}",
    "corpora.recipes.{}": "studies.*.recipes.{}",
    "corpora.simulators.{}": "studies.*.simulators.{}",
    "report.figures.{}": "studies.*.figures.{}",
    "tables.{}": "studies.*.tables.{}",
    "tasks.{}": "studies.{}.task",
}
STARTER_FOLDERS = (
    {
        "breathing": "results/models/starter_speech/starter_breathing/fold-0",
        "cough": "results/models/starter_sounds/starter_cough/fold-0",
    },
    {
        "breathing": "results/models/starter_speech/starter_breathing",
        "cough": "results/models/coughs_and_speech/coughnet_full",
    },
)
"""What the key `starter` would say in each configs/starter.yaml of version 0.1, which lack it."""
STARTER_FEATURES: dict[str, dict[str, object]] = {
    "breathing": {"extractor": "above_floor", "bands": 40, "window_s": 0.032, "hop_s": 0.02},
    "cough": {"extractor": "logmel", "bands": 64, "window_s": 0.025, "hop_s": 0.01},
}
"""What the starters of version 0.1 read, which a config of that time may name beside them."""
_PACKAGE = Path(__file__).parent


def current_name(module: str) -> str:
    """Where a module of ours has moved to, or else the name as it is."""
    old = module.removeprefix("breathline.")
    folder, _, name = old.rpartition(".")
    if old in MOVED:
        return f"breathline.{MOVED[old]}"
    if (pattern := MOVED.get(f"{folder}.{{}}")) and name.isidentifier():
        for path in sorted(_PACKAGE.glob(pattern.format(name).replace(".", "/") + ".py")):
            return ".".join(["breathline", *path.relative_to(_PACKAGE).with_suffix("").parts])
    return module


class OldNames:
    """Python asks this last, so a file that is really there comes first."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_moved = name.startswith("breathline.") and current_name(name) != name
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(current_name(module.__name__))
