"""The systems that `repeats` adds, and those that need no training as another is the same."""

from collections.abc import Mapping

from breathline.errors import InputError
from breathline.job_types import Entry
from breathline.options import COMBINATIONS, member_names
from breathline.planning.entries import Config, core_value
from breathline.planning.grids import default_name
from breathline.seeds import settings_digest


def add_repeats(config: Config) -> None:
    """Each further seed becomes a system, NAME_seed-N.

    `repeats` leaves the settings, so that raising it trains no seed again.
    """
    counts: dict[str, int] = {}
    for name, system in config.systems.items():  # members come before what combines them
        if members := member_names(system):
            counts[name] = system.pop("repeats") or max(counts[member] for member in members)
        elif core_value(system, "repeats", "model", None):
            counts[name] = system.pop("repeats")
        else:
            counts[name] = 1
    for name, count in counts.items():
        seeds = list(dict.fromkeys(_reseeded(name, step, config) for step in range(count)))
        if len(seeds) > 1:
            config.seeds[name] = seeds


def _reseeded(name: str, step: int, config: Config) -> str:
    """The system whose seed, and whose members' seeds, lie `step` higher."""
    system = config.systems[name]
    if not step or system.get("pretrained"):
        return name
    members = {
        k: [_reseeded(m, step, config) for m in system[k]] for k in COMBINATIONS if k in system
    }
    if members and all(system[key] == names for key, names in members.items()):
        return name
    other = system | members | {"seed": system["seed"] + step}
    other_name = default_name(name, {"seed": str(other["seed"])})
    if config.systems.setdefault(other_name, other) != other:
        raise InputError(
            f"Config, systems.{other_name}: `repeats` needs this name for a seed of {name}. "
            "Use another."
        )
    return other_name


def find_originals(config: Config, declared: Mapping[str, Entry]) -> None:
    """Of systems with the same settings, the one that the others are `like` is trained.

    So a grid or a copy that is added later does not train a finished system again.
    """
    in_grids = {name for grid in config.grids.values() for name in grid.members}
    first_seeds = {seed: name for name, seeds in config.seeds.items() for seed in seeds}

    def depth(name: str) -> int:
        parent = declared.get(name, {}).get("like")
        return 1 + depth(parent) if parent else 0

    def rank(name: str) -> tuple[bool, int, bool]:
        first = first_seeds.get(name, name)
        return name not in declared, depth(first), first in in_grids

    trained: dict[str, str] = {}
    for name in sorted(config.systems, key=rank):
        system = config.systems[name]
        if not member_names(system) and not system.get("pretrained"):
            original = trained.setdefault(settings_digest(system), name)
            if original != name:
                config.originals[name] = original
