"""The sentences of a methods text on corpora, their preparation, and folds."""

from collections.abc import Callable, Iterator, Sequence

from breathline import paths, plugins
from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.prepared import Recording
from breathline.corpora.quality import stored_checks
from breathline.corpora.references import KINDS, has_belt
from breathline.corpora.splits import is_unlabelled, official_test
from breathline.dsp.spans import total_s
from breathline.io.numbers import parse_number
from breathline.job_types import Entry
from breathline.publishing.prose import code, counted, keys, listed, span, value
from breathline.tables.cell import Cell

_IDS = ("speaker", "recording", "audio")


def corpora(cells: Sequence[Cell]) -> Iterator[str]:
    job = cells[0].job
    for name in job["shards"]:
        recordings, settings = cells[0].corpus(name), job["corpora"][name]
        speakers = counted(len({r.speaker for r in recordings}), "speaker")
        minutes = sum(r.audio.duration_s for r in recordings) / 60
        yield (
            f"The corpus {code(name)} has {counted(len(recordings), 'recording')} of {speakers} "
            f"({minutes:,.1f} min; {listed(sorted({r.data for r in recordings}))} data)"
            f"{_references(recordings)}."
        )
        yield from _source(settings)
        yield from _review(settings, recordings)
        checks = stored_checks([paths.prepared(name, shard) for shard in job["shards"][name]])
        if skipped := len(checks) - len(recordings):
            yield f"A further {counted(skipped, 'recording')} could not be read."
        if unlabelled := sum(map(is_unlabelled, recordings)):
            yield f"Of its recordings, {unlabelled:,} were neither trained on nor scored."


def _references(recordings: Sequence[Recording]) -> str:
    counts = {
        "a respiration belt": sum(map(has_belt, recordings)),
        "timed labels": sum(r.events is not None for r in recordings),
    }
    found = [
        f"{'all' if n == len(recordings) else n} with {what}" for what, n in counts.items() if n
    ]
    return f", {listed(found)}" if found else ""


def _review(settings: Entry, recordings: Sequence[Recording]) -> Iterator[str]:
    if settings.get("layout") == "corrected":
        yield "Its labels may have begun as a model's events, which a person then reviewed."
    for kind in KINDS:
        if open_s := sum(total_s(unreviewed_spans(r, kind)) for r in recordings):
            yield (
                f"In {open_s / 60:,.1f} min nobody had looked for {kind}s, and no label or lack of "
                "one there was learnt from or scored."
            )


def _source(settings: Entry) -> Iterator[str]:
    for key, kind, verb in (("simulate", "style", "simulated"), ("derive", "recipe", "derived")):
        if entry := settings.get(key):
            sources = list(dict.fromkeys(map(code, entry.get("from", {}).values())))
            own = keys(entry, plugins.about(kind, entry[kind]).keys)
            origin = f" from {listed(sources)}" if sources else ""
            yield f"It was {verb}{origin} with the {kind} {code(entry[kind])}{own}."
    for key, verb in (
        ("where", "Only recordings were used"),
        ("exclude", "Recordings were left out"),
    ):
        for column, values in (settings.get(key) or {}).items():
            # A paper must not print participants' ids.
            which = (
                f"one of {len(values)} listed" if column.lower() in _IDS else code(value(values))
            )
            yield f"{verb} whose {code(column)} is {which}."


def preparation(cells: Sequence[Cell]) -> Iterator[str]:
    yield from _for_each(cells, _audio)
    yield from _for_each(cells, _belts)


def _for_each(cells: Sequence[Cell], say: Callable[[Entry, list[Recording]], str]) -> Iterator[str]:
    """A sentence that holds for every corpus names none."""
    job, said = cells[0].job, dict[str, list[str]]()
    for name in job["shards"]:
        said.setdefault(say(job["corpora"][name], cells[0].corpus(name)), []).append(name)
    for text, names in said.items():
        if text and len(said) > 1:
            yield f"In {listed(map(code, names))}, {text}"
        elif text:
            yield text[0].upper() + text[1:]


def _audio(settings: Entry, recordings: list[Recording]) -> str:
    text = f"audio was resampled to {settings['audio_rate_hz'] / 1000:g} kHz"
    if cutoff := settings["highpass_hz"]:
        return f"{text} and high-passed at {cutoff:g} Hz."
    return f"{text}, and not high-passed."


def _belts(settings: Entry, recordings: list[Recording]) -> str:
    if not (worn := list(filter(has_belt, recordings))):
        return ""
    steps = []
    if any("+" in r.labels.get("belt_channel", "") for r in worn):
        is_weighted = any("belt_weights" in r.labels for r in worn)
        steps.append(f"summed over their {'weighted ' if is_weighted else ''}channels")
    if given := sum(parse_number(r.labels.get("belt_offset_s", "0")) != 0 for r in worn):
        steps.append(f"shifted by a given offset in {counted(given, 'recording')}")
    if settings["sync"] == "estimate":
        steps.append(
            f"{'elsewhere ' if given else ''}shifted by up to {settings['sync_max_s']:g} s to meet "
            "the ends of pauses, where that fit had a confidence of "
            f"{settings['sync_min_confidence']:g} or more"
        )
    steps.append(f"low-passed at {settings['belt_lowpass_hz']:g} Hz")
    steps.append(f"sampled at {settings['reference_rate_hz']:g} Hz")
    if drift := settings["belt_drift_hz"]:
        steps.append(f"freed of their trend and of drift below {drift:g} Hz")
    steps.append("standardised within each recording")
    kept = "" if drift else " Their drift was not removed."
    return f"belts were {listed(steps)}. No filter delayed them.{kept}"


def design(cells: Sequence[Cell]) -> Iterator[str]:
    job = cells[0].job
    for train in job["folds"]:
        own = [c for c in cells if c.train == train and not c.settings.get("pretrained")]
        if not own:
            continue
        whole = max(own, key=lambda cell: cell.settings.get("train_fraction", 1))
        counts = [
            span(len(about[f"{part}_speakers"]) for about in whole.about)
            for part in ("train", "validation")
        ]
        if hasattr(plugins.load("task", whole.settings["task"]), "split"):
            yield from _own_folds(own)
            continue
        yield from _folds(whole)
        yield (
            f"A fold had {counts[0]} speakers for training and {counts[1]} for validation, which "
            "alone decided when to stop and any other choice."
        )
    if any(cell.train == cell.test for cell in cells):
        yield "Within a corpus, a recording was scored only by the fold that tested it."
    if across := dict.fromkeys(
        (c.train, c.test) for c in cells if c.train not in (c.test, paths.NONE)
    ):
        pairs = listed(f"{code(train)} to {code(test)}" for train, test in across)
        is_curve = all(cell.settings["task"] == "breathing" for cell in cells)
        how = "and their curves were averaged" if is_curve else "and all of them counted"
        yield f"Across corpora ({pairs}), every fold predicted every recording, {how}."


def _folds(cell: Cell) -> Iterator[str]:
    split, name, recordings = (
        cell.job["splits"][cell.train],
        code(cell.train),
        cell.corpus(cell.train),
    )
    settings, folds = cell.job["corpora"][cell.train], counted(cell.folds, "fold")
    columns = {column for r in recordings if not is_unlabelled(r) for column in r.labels}
    if split.get("loso"):
        yield f"On {name}, one speaker was left out at a time ({folds})."
    elif official_test(recordings, split):
        yield f"On {name}, the test set that its manifest marks was held out of {folds}."
    elif "split" in columns and not split["train_on_test_split"] and cell.folds == 1:
        yield f"{name} was split as its manifest says."
    elif "fold" in columns and len({r.labels.get("fold") for r in recordings}) == cell.folds:
        yield f"{name} was split by speaker into the {folds} that its manifest gives."
    elif cell.folds == 1:
        yield f"On {name}, a fifth of the speakers was held out{keys(settings, ['split_seed'])}."
    else:
        yield f"{name} was split by speaker into {folds}{keys(settings, ['split_seed'])}."


def _own_folds(cells: Sequence[Cell]) -> Iterator[str]:
    """For a task that splits by itself."""
    first = cells[0]
    if first.job["splits"][first.train].get("loso"):
        yield from _folds(first)
        return
    yield (
        f"{code(first.train)} was split into {counted(first.folds, 'fold')} as each system's "
        "`protocol` and `group` say."
    )
    if any(cell.settings.get("protocol") == "thesis" for cell in cells):
        yield "The protocol `thesis` splits breaths at random, and tests on its validation set."
