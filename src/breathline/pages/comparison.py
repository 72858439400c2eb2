"""The page of one recording of a table: each system's curve and events under the reference's."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from breathline.corpora.marks import unreviewed_spans
from breathline.corpora.references import has_belt
from breathline.dsp.filters import standardised
from breathline.dsp.signal import Array, Signal, loudest_size
from breathline.dsp.spans import union
from breathline.io.audio import Decoded, Excerpt
from breathline.measures.belts import known_s
from breathline.pages.player import COLOURS, curve_data, listed, write_player
from breathline.pages.report import LONGEST_IN_ONE_FILE_S
from breathline.pages.results import Result, tolerance_s
from breathline.paths import INDEX_PAGE
from breathline.tables.cell import Cell

_AGAINST = {"belt": "the belt", "labels": "labels", "clip": "the clip's label"}


def system_name(cell: Cell) -> str:
    """With its training corpus, if the table has several."""
    has_several = len({train for train, _, _ in cell.job["cells"]}) > 1
    return f"{cell.system} (from {cell.train})" if has_several else cell.system


def matching_rule(cells: Sequence[Cell]) -> str:
    tasks = {cell.settings["task"] for cell in cells}
    within_s = tolerance_s(cells[0])
    rules = {
        "breathing": f"A breath is a hit if it ends within {within_s:g} s of a true one.",
        "cough": "A cough is a hit if it overlaps a true one.",
    }
    said = [rule for task, rule in rules.items() if task in tasks]
    if any(cell.train != cell.test for cell in cells):
        said.append("Where several folds predicted a recording, their mean is shown.")
    if any(len(cell.seeds) > 1 for cell in cells):
        said.append("Each system is its first seed.")
    return " ".join(said)


def write_comparison(path: Path, results: Sequence[Result], with_audio: bool) -> None:
    """`results` are each system's, in one recording."""
    recording = results[0].recording
    audio = recording.audio.mono()
    belt = next((one.recording.belt for one in results if has_belt(one.recording)), None)
    curves = [_curve(belt)] if belt else []
    references = {one.kind: one for one in reversed(results)}
    panels = [_panel(0, "Reference", sorted(references), [(0, COLOURS["ink"])] if belt else [])]
    events = [
        event
        for one in references.values()
        for event in _events(one.true_s, one.kind, 0, "belt" if one.against == "belt" else "label")
    ]
    for panel, one in enumerate(results, 1):
        name, drawn = system_name(one.cell), []
        if one.curve:
            drawn = [(0, COLOURS["talk"])] * bool(belt) + [(len(curves), COLOURS["breath"])]
            curves.append(_curve(one.curve))
        panels.append(_panel(panel, name, [one.kind], drawn))
        marked = {
            "hit": one.found_s[one.matches[:, 1]],
            "miss": one.missed_s,
            "false alarm": one.false_s,
        }
        for verdict, spans_s in marked.items():
            events += [e | {"verdict": verdict} for e in _events(spans_s, one.kind, panel, name)]
    by_labels = {one.kind for one in results if one.against == "labels"}
    data = {
        "start": audio.start_s,
        "end": audio.end_s,
        "events": events,
        "curves": curves,
        "panels": panels,
        "unscored": listed(union(*(unreviewed_spans(recording, kind) for kind in by_labels))),
    }
    excerpt = Excerpt(audio.with_samples(audio.samples[:, None]), None, audio.start_s)
    is_long = with_audio and audio.duration_s > LONGEST_IN_ONE_FILE_S
    write_player(
        *(path, "comparison", data),
        decoded=Decoded(excerpt, audio.start_s, audio.end_s, loudest_size(audio.samples)),
        with_audio=with_audio,
        parts=path.with_name(f"{path.stem}_parts") if is_long else None,
        notable="error",
        key=list(_key(results, belt is not None, bool(data["unscored"]))),
        recording=recording,
        corpus=results[0].cell.test,
        results=[_row(one) for one in results],
        rule=matching_rule([one.cell for one in results]),
        links={f"All recordings of {results[0].cell.job['table']}": f"../{INDEX_PAGE}"},
    )


def _curve(curve: Signal) -> dict[str, Any]:
    """Scaled to its own spread, as r is."""
    return curve_data(curve.with_samples(standardised(curve.samples)), known_s(curve))


def _panel(
    place: int, title: str, kinds: Sequence[str], curves: Sequence[tuple[int, str]]
) -> dict[str, Any]:
    return {
        "title": title,
        "curves": [{"index": index, "colour": colour} for index, colour in curves],
        "lanes": [{"kind": kind, "colour": COLOURS[kind], "panel": place} for kind in kinds],
    }


def _events(spans_s: Array, kind: str, panel: int, system: str) -> list[dict[str, Any]]:
    shared = {"kind": kind, "panel": panel, "system": system}
    return [shared | {"start_s": start_s, "end_s": end_s} for start_s, end_s in listed(spans_s)]


def _row(result: Result) -> dict[str, Any]:
    figures = {name: getattr(result, name) for name in ("folds", "r", "f1", "counts")}
    return figures | {"system": system_name(result.cell), "against": _AGAINST[result.against]}


def _key(
    results: Sequence[Result], shows_belt: bool, is_partial: bool
) -> Iterator[tuple[str, str, str]]:
    yield from ((f"true {kind}", COLOURS[kind], "") for kind in sorted({r.kind for r in results}))
    if shows_belt:
        yield "belt (grey behind each system)", COLOURS["ink"], "line"
    if any(one.curve for one in results):
        yield "the system's curve, scaled to its own SD", COLOURS["breath"], "line"
    yield "hit", COLOURS["hit"], ""
    yield "miss", COLOURS["miss"], "hollow"
    yield "false alarm", COLOURS["false alarm"], ""
    if is_partial:
        yield "not reviewed, and so not scored", COLOURS["leftOut"], ""
