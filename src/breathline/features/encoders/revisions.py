"""Which commit of a hub model a study rests on.

Before the first download no commit is known, so a digest that held it would change on the second
run. The study therefore notes the first commit, and digests hold the commit whenever it is another.
"""

from pathlib import Path

from breathline import paths
from breathline.features.encoders import hub
from breathline.options import Settings


def _file(features: str) -> Path:
    """Not beside the weights, which may be deleted to save space."""
    return Path(paths.encoder_weights(features)).parent.with_name("revisions") / f"{features}.json"


def _key(settings: Settings) -> str:
    return f"{settings['weights']}@{settings['revision'] or 'main'}"


def _notes(features: str) -> dict[str, dict[str, str]]:
    if not _file(features).is_file():
        return {}
    from breathline.io.stored import read_json  # planning needs pandas for nothing else

    return dict(read_json(_file(features)).get("commits", {}))


def first_commit(features: str, settings: Settings) -> str | None:
    return _notes(features).get(_key(settings), {}).get("first")


def later_commit(features: str, settings: Settings) -> str | None:
    """The commit to use, unless that is the first. A machine without a cache keeps to the last."""
    if not (noted := _notes(features).get(_key(settings))):
        return None
    commit = hub.cached_commit(settings["weights"], settings["revision"]) or noted["last"]
    return None if commit == noted["first"] else commit


def note_commit(features: str, settings: Settings, commit: str) -> None:
    from breathline.io.stored import write_json

    noted = {"first": first_commit(features, settings) or commit, "last": commit}
    write_json(_file(features), {"commits": _notes(features) | {_key(settings): noted}})
