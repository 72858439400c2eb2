"""The predictions of a `fuse` or `best_of` system, from those of its members."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from breathline import plugins
from breathline.errors import InputError
from breathline.options import Settings, member_names


def combine(
    members: Sequence[pd.DataFrame], facts: dict[str, Any], settings: Settings
) -> pd.DataFrame:
    """For one fold. The members are in the order of the config."""
    task = plugins.load("task", settings["task"])
    if "best_of" in settings:
        return members[member_names(settings).index(facts["chosen"])]
    if hasattr(task, "apply_fusion"):
        return task.apply_fusion(members, facts, settings)
    return mean_of(members, settings)


def mean_of(members: Sequence[pd.DataFrame], settings: Settings) -> pd.DataFrame:
    """Of the prediction columns that all have."""
    values = [column for column in members[0] if column.startswith("prediction")]
    keys = members[0].drop(columns=values)
    values = [column for column in values if all(column in member for member in members)]
    if not all(keys.equals(member.filter(regex="^(?!prediction)")) for member in members):
        names = ", ".join(member_names(settings))
        raise InputError(f"{names} do not predict the same examples, so they cannot be fused.")
    mean = sum(member[values] for member in members) / len(members)
    return pd.concat([keys, mean], axis=1)
