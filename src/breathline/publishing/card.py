"""The card that goes with a packed model: what it is, what it learnt from, and how it scored."""

import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from breathline import paths, plugins
from breathline.inference.folders import TASKS
from breathline.inference.model import Model
from breathline.options import member_names
from breathline.publishing.prose import code, counted, keys, listed, span
from breathline.publishing.systems_text import what_is
from breathline.tables import render
from breathline.tables.meanings import GROUPED_BY, group_columns, question_columns
from breathline.training.saved import SavedModel

_PURPOSES = {
    "breathing": "Estimates a breathing curve and inhalations from one person's speech.",
    "cough": "Finds coughs in a recording.",
    "spirometry": "Estimates lung function from held vowels.",
    "breath_id": "Classifies the sound of a breath.",
}
_OF_PEOPLE = ("recording", "speaker", "class", "filename")


def card(packed: Model, source: Model, name: str, files: Sequence[str]) -> str:
    """`source` is the model in its study, whose tables give the figures."""
    saved = [fold.saved for fold in packed.folds]
    purpose = _PURPOSES.get(packed.task, f"Serves the task {code(packed.task)}.")
    facts = [f"| {what} | {text} |" for what, text in _facts(packed, saved)]
    parts = [
        f"# {saved[0].about.get('system')}",
        f"{purpose} It is for research, and is no medical device.",
        "\n".join(["| | |", "|---|---|", *facts]),
        "## Use",
        *_use(packed, name, files),
        "## Figures",
        *(list(_figures(source)) or ["No current table of its study holds this system."]),
        "## Limits",
        "\n".join(f"- {limit}" for limit in _limits(packed)),
    ]
    return "\n\n".join(parts) + "\n"


def _facts(model: Model, saved: Sequence[SavedModel]) -> Iterator[tuple[str, str]]:
    settings, about = saved[0].settings, saved[0].about
    yield "Version", code(model.version)
    if members := member_names(settings):
        how = "The best on validation of" if settings.get("best_of") else "The mean of"
        what = f"{how} {listed(map(code, members))}"
    elif plugins.is_own_file(settings["model"]):
        what = code(settings["model"])
    else:
        what = re.sub(r" \[@.*\]", "", what_is("model", settings["model"]))
        what += keys(settings, plugins.about("model", settings["model"]).keys)
    size = f", of {span(s.parameters for s in saved)} parameters" if saved[0].parameters else ""
    yield "Model", f"{what[0].upper()}{what[1:]}: {counted(len(saved), 'fold')}{size}"
    for name, entry in saved[0].features.items():
        yield "Features", code(name) + keys(entry, [key for key in entry if key != "mirror"])
    yield "Audio", f"{model.audio.rate_hz:g} Hz, with a high-pass at {model.audio.highpass_hz:g} Hz"
    text = f"The corpus {code(about.get('corpus'))} ({listed(about.get('data', ['unknown']))} data)"
    if all("train_speaker_count" in s.about for s in saved):
        text += f": {span(s.about['train_speaker_count'] for s in saved)} speakers a fold"
    if all(s.about.get("train_minutes") for s in saved):
        text += f", with {span(round(s.about['train_minutes']) for s in saved)} min of audio"
    if start := settings.get("init_from") or settings.get("pretrained"):
        text += f". It started from {code(start)}, whose licence and credits hold too"
    yield "Trained on", text
    yield "Licence", "None is stated. Ask whoever gave you this folder"


def _use(model: Model, name: str, files: Sequence[str]) -> Iterator[str]:
    if model.task in TASKS:
        # An ONNX form stands in for a network's file, but for no other.
        singles = [one for fold in model.folds for one in fold.singles()]
        run = [one.saved.settings["model"] for one in singles if not one.saved.runner]
        run += [entry["extractor"] for one in singles for entry in one.features.values()]
        named = [name, *(f"{name}/{file}" for file in files if file in {Path(r).name for r in run})]
        flags = " ".join(f"--model {shlex.quote(word)}" for word in named)
        install = "the full install" if model.uses_torch else "only the small install"
        yield f"    breathline analyze talk.wav --out out {flags}"
        yield f"This needs {install} of breathline."
    if not member_names(model.folds[0].saved.settings):
        yield f"In a study, give a system `pretrained: {name}`."
    if files:
        yield (
            f"{listed(map(code, files))} is code, which runs only if you name it, as a study must "
            "under `model` or `features`. Read it first."
        )


def _figures(model: Model) -> Iterator[str]:
    """From the tables that are newer than the model, without their rows for groups or people."""
    folder, about = model.folds[0].saved.folder.resolve(), model.folds[0].saved.about
    place = Path(
        paths.model(str(about.get("corpus")), str(about.get("system")), about.get("fold", 0))
    )
    if folder.parts[-len(place.parts) :] != place.parts:
        return
    trained_ns = max((fold.saved.folder / paths.MODEL).stat().st_mtime_ns for fold in model.folds)
    seen = set()
    for path in sorted(folder.parents[len(place.parts) - 1].glob(paths.table("*"))):
        if path.stat().st_mtime_ns < trained_ns or path.name.count(".") > 1:
            continue
        rows = pd.read_csv(path, dtype=str, keep_default_na=False)
        if not {"train_corpus", "system", "code"} <= set(rows) or set(_OF_PEOPLE) & set(rows):
            continue
        rows = rows[(rows.train_corpus == about["corpus"]) & (rows.system == about["system"])]
        table = {str(name): list(rows[name]) for name in rows}
        groups = [GROUPED_BY, *group_columns(table)]
        rows = rows[rows[GROUPED_BY] == ""].drop(columns=groups) if GROUPED_BY in rows else rows
        table = {str(name): list(rows[name]) for name in rows}
        if rows.empty or not render.main_measures(table):
            continue
        asked = [name for name in question_columns(table) if name != "train_corpus"]
        names = [
            n for n in render.default_columns(table) if f"{n}_high" in table and n != "difference"
        ]
        counts: list[str] = [name for name in ("speakers", "repeats") if name in table]
        counts += [n for n in ("seen_speakers", "shared_audio") if set(table.get(n, ())) - {"0"}]
        shown = [*asked, "data", *names, *counts] if "data" in table else [*asked, *names, *counts]
        text = render.markdown(render.columns_for_print(table, shown, is_readable=True))
        if text not in seen:
            seen.add(text)
            yield f"From the table {code(path.stem)}:"
            yield text
    if seen:
        yield (
            "Brackets hold 95 % intervals. On its own corpus, each speaker was scored by the fold "
            "that had not heard them. The figures are of all folds and seeds; this pack holds "
            f"{counted(len(model.folds), 'fold')} of one seed."
        )


def _limits(model: Model) -> Iterator[str]:
    if model.is_simulated:
        yield "It has heard only simulated speech. Its figures are no accuracy on people."
    yield "Other microphones, rooms, languages and people may lower its accuracy. Test it on yours."
    yield (
        "Participants' ids, the digests of their recordings and their predicted curves are left "
        "out. So breathline cannot warn you if you test it on somebody whom it has heard."
    )
    yield "Weights can still hold traces of their training data. Share them as its consent allows."
