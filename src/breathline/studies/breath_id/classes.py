"""The class of a breath, and splits that keep related breaths on one side."""

import logging
from collections.abc import Callable, Sequence

from breathline.corpora.manifest import refuse
from breathline.corpora.splits import Labelled, is_unlabelled, official_test
from breathline.errors import InputError
from breathline.options import Settings
from breathline.seeds import digest
from breathline.studies.breath_id.postures import THREE_POSTURES

log = logging.getLogger(__name__)

_HELD_OUT = 5  # one in this many, for validation, and for the test set of a single fold

Key = Callable[[Labelled], str]


def class_of(row: Labelled, target: str) -> str | None:
    """`target` is `speaker`, a column, or `posture5` or `posture3` of the column `posture`."""
    target = target.lower()
    if target == "speaker":
        return row.speaker
    if target in row.labels or target not in ("posture5", "posture3"):
        return row.labels.get(target)
    posture = row.labels.get("posture")
    if posture is None or target == "posture5":
        return posture
    if posture not in THREE_POSTURES:
        raise InputError(
            f"{row.origin}: `target: posture3` does not know the posture {posture!r}. Use one of "
            f"{', '.join(THREE_POSTURES)}, or give the manifest a `posture3` column."
        )
    return THREE_POSTURES[posture]


def require_classes(rows: Sequence[Labelled], target: str) -> None:
    rows = [row for row in rows if not is_unlabelled(row)]
    missing = [row for row in rows if class_of(row, target) is None]
    if rows and len(missing) == len(rows):
        raise InputError(
            f"{rows[0].origin}: neither this row nor any other has a value for `target: {target}`. "
            f"Add the column, or choose from: {', '.join(rows[0].labels)}."
        )
    refuse(
        [f"{row.origin}: it has no value for `target: {target}`. Fill it in." for row in missing]
    )
    if len({class_of(row, target) for row in rows}) < 2:
        raise InputError(f"`target: {target}` has fewer than two classes here. Choose another.")


def group_column(rows: Sequence[Labelled], settings: Settings) -> str:
    """What the protocol keeps apart."""
    if settings["protocol"] == "thesis":
        return "recording"
    if settings["group"] or settings["target"].lower() != "speaker":
        return str(settings["group"] or "speaker").lower()
    return "source" if any("source" in row.labels for row in rows) else "audio"


def split_breaths(
    rows: Sequence[Labelled], corpus: Settings, settings: Settings, fold: int
) -> dict[str, set[str]]:
    """The ids in train, validation and test.

    Under `protocol: thesis` the last two are the same, unless the test set is an official one.
    """
    require_classes(rows, settings["target"])
    rows = [row for row in rows if not is_unlabelled(row)]
    column = group_column(rows, settings)
    if corpus.get("loso") and column != "speaker":
        raise InputError(
            f"`folds: loso` tests one speaker at a time, but this system keeps each `{column}` "
            "apart, and its speakers on both sides. Give `folds` a number."
        )
    if column == "audio" and fold == 0 and len({r.labels.get(column) for r in rows}) == len(rows):
        log.warning(
            "each breath is a file of its own, so breaths of one session may be both trained on "
            "and tested. Name each breath's session in a `source` column."
        )

    def label(row: Labelled) -> str:
        return str(class_of(row, settings["target"]))

    def group(row: Labelled) -> str:
        if column not in row.labels:
            raise InputError(
                f"{row.origin}: it has no `{column}`, which `protocol: grouped` keeps apart. Add "
                "that column, name another with `group`, or use `protocol: thesis`."
            )
        return row.labels[column]

    is_thesis, official = settings["protocol"] == "thesis", official_test(rows, corpus)
    is_dealt = is_thesis or corpus.get("loso")
    given = official or (not is_dealt and _given_fold(rows, corpus["folds"], fold))
    test = given or _dealt_test(rows, corpus, fold, label, group)
    rest = [row for row in rows if row.id not in test]
    if both := {group(row) for row in rest} & {group(row) for row in rows if row.id in test}:
        raise InputError(
            f"the manifest's split has `{column}` {min(both)!r} in the test set and outside it. "
            "Move its breaths to one side, or name another column with `group`."
        )
    if official and {label(r) for r in rest}.isdisjoint(label(r) for r in rows if r.id in test):
        raise InputError(
            f"no `{settings['target']}` of the `test` split occurs outside it, so none can be "
            "learnt. Change the `split` column, or ignore it with `train_on_test_split: true`."
        )
    if is_thesis and not official:
        validation = test
    else:
        follows = official and corpus["folds"] == 1
        marked = {row.id for row in rest if follows and row.labels.get("split") == "validation"}
        validation = marked or _validation(rest, digest(corpus["split_seed"], fold), label, group)
    parts = {"train": {row.id for row in rest} - validation, "validation": validation, "test": test}
    for name in ("test", "train", "validation"):
        if not parts[name] and not (name == "test" and corpus.get("loso")):
            raise InputError(
                f"keeping each `{column}` on one side leaves fold {fold} no {name} set. Every "
                "class needs breaths from two or more: add some, lower `folds`, or change `group` "
                "or `protocol`."
            )
    return parts


def _given_fold(rows: Sequence[Labelled], folds: int, fold: int) -> set[str]:
    """The test set by the manifest's `fold` column, unless `folds` contradicts it."""
    values = {row.labels["fold"] for row in rows if "fold" in row.labels}
    if folds == 1 or len(values) != folds:
        return set()
    tested = sorted(values, key=lambda value: (len(value), value))[fold]
    return {row.id for row in rows if row.labels.get("fold") == tested}


def _strata(rows: Sequence[Labelled], seed: object, label: Key, group: Key) -> list[list[str]]:
    """The groups in random order, in one list for each set of classes that a group may hold."""
    classes: dict[str, set[str]] = {}
    for row in rows:
        classes.setdefault(group(row), set()).add(label(row))
    strata: dict[tuple[str, ...], list[str]] = {}
    for name in sorted(classes, key=lambda name: digest(seed, name)):
        strata.setdefault(tuple(sorted(classes[name])), []).append(name)
    return [strata[key] for key in sorted(strata)]


def _dealt_test(
    rows: Sequence[Labelled], corpus: Settings, fold: int, label: Key, group: Key
) -> set[str]:
    groups: dict[str, set[str]] = {}
    for row in rows:
        groups.setdefault(label(row), set()).add(group(row))
    # Testing the only group of a class would ask for a class that was never trained on.
    lone = sorted(name for name, found in groups.items() if len(found) == 1)
    if lone and fold == 0:
        log.warning("trained on but not tested, as each lies in one group: %s", ", ".join(lone))
    untested = {name for lone_class in lone for name in groups[lone_class]}
    strata = _strata(rows, corpus["split_seed"], label, group)
    order = [name for stratum in strata for name in stratum if name not in untested]
    tested = set(order[fold :: corpus["folds"] if corpus["folds"] > 1 else _HELD_OUT])
    return {row.id for row in rows if group(row) in tested}


def _validation(rows: Sequence[Labelled], seed: str, label: Key, group: Key) -> set[str]:
    """Whole groups where there are three or more alike, or else the last breaths of a class."""
    held = {
        name
        for stratum in _strata(rows, seed, label, group)
        for name in stratum[: round(len(stratum) / _HELD_OUT)]
    }
    ids = {row.id for row in rows if group(row) in held}
    covered = {label(row) for row in rows if row.id in ids}
    others: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if label(row) not in covered:
            others.setdefault((label(row), group(row)), []).append(row.id)
    for names in others.values():
        ids.update(sorted(names)[len(names) - round(len(names) / _HELD_OUT) :])
    return ids or {max(names) for names in others.values() if len(names) > 1}
