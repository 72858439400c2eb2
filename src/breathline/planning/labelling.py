"""A derived corpus whose recipe reads the predictions of a system."""

from collections.abc import Iterator, Mapping

from breathline import plugins
from breathline.errors import InputError
from breathline.inference.folders import TASKS
from breathline.job_types import Entry
from breathline.options import member_names, start_key
from breathline.planning.pretrained import in_study
from breathline.plugins.schema import unknown

Entries = Mapping[str, Entry]


def labelling(derive: Entry) -> tuple[str, str, str] | None:
    """The (train, system, test) of those predictions, if the recipe reads any."""
    if not plugins.about("recipe", derive["recipe"]).constants.get("READS_PREDICTIONS"):
        return None
    (source,) = derive["from"].values()
    return derive["train"] or source, derive["system"], source


def check_labelling(corpora: Entries, systems: Entries) -> None:
    for name, corpus in corpora.items():
        if "derive" in corpus and (labeller := labelling(corpus["derive"])):
            where, (train, system, _) = f"corpora.{name}.derive", labeller
            if system not in systems:
                raise unknown(f"{where}.system", "system", system, systems)
            if train not in corpora:
                raise unknown(f"{where}.train", "corpus", train, corpora)
            if systems[system]["task"] not in TASKS:
                raise InputError(f"Config, {where}.system: name one for breathing or for cough.")
    for name in corpora:
        _require_no_loop((name,), corpora, systems)


def _require_no_loop(path: tuple[str, ...], corpora: Entries, systems: Entries) -> None:
    derive = corpora[path[-1]].get("derive")
    needed = list(derive["from"].values()) if derive else []
    if derive and (labeller := labelling(derive)):
        needed += [labeller[0], *_started_on(labeller[1], corpora, systems)]
    for name in needed:
        if name in path:
            raise InputError(
                f"Config, corpora.{name}: the system that labels it would have to learn from it "
                "first. Name another corpus in `train`."
            )
        _require_no_loop((*path, name), corpora, systems)


def _started_on(system: str, corpora: Entries, systems: Entries) -> Iterator[str]:
    """The corpora of the models that a system starts from."""
    settings = systems[system]
    for member in member_names(settings):
        yield from _started_on(member, corpora, systems)
    if (key := start_key(settings)) and (own := in_study(settings[key], corpora, systems)):
        yield own[0]
        yield from _started_on(own[1], corpora, systems)
