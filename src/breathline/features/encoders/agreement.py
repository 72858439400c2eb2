"""Whether an encoder's cached features were heard in the way that a model expects."""

from collections.abc import Mapping

from breathline import paths
from breathline.errors import InputError
from breathline.features.encoders.names import EXTRACTORS
from breathline.io.stored import read_parquet
from breathline.options import Settings

_KEYS = ("normalise", "unfiltered")


def require_same_input(source: Settings, features: Mapping[str, Settings], user: object) -> None:
    """Only a run that ignores changed settings, with `--rerun-triggers mtime`, can mix the two.

    A cache or a model that does not name a key was made without it.
    """
    for name in source["features"]:
        if (wanted := features.get(name, {})).get("extractor") not in EXTRACTORS:
            continue
        for shard in source["shards"]:
            folder = paths.features(source["corpus"], name, paths.CLEAN, shard)
            made = read_parquet(f"{folder}/{paths.INDEX}").attrs.get("settings") or {}
            for key in _KEYS:
                if (is_on := wanted.get(key, False)) != made.get(key, False):
                    raise InputError(
                        f"{user} needs features with `{key}: {str(is_on).lower()}`, and {folder} "
                        "was made otherwise. Run the workflow without `--rerun-triggers`."
                    )
