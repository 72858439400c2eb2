"""The sentences of a methods text on what a table measures, and on its statistics."""

from collections.abc import Iterator, Sequence

import pandas as pd

from breathline import plugins
from breathline.job_types import MethodsJob
from breathline.publishing.prose import code, counted, keys, listed
from breathline.publishing.systems_text import trains_a_network, what_is
from breathline.scoring.intervals import FEWEST_SPEAKERS
from breathline.tables.cell import Cell

_EVENTS = (
    "A predicted inhalation matched a true one, one to one, if their ends lay within "
    "{tolerance_s:g} s."
)
_MITRA = (
    "As in Mitra et al. [@mitra2024], recordings were cut into segments of {segment_s:g} s, for "
    "which the concordance with the belt (CCC), the RMSE, the error of the breathing rate, and "
    f"missed and false breaths over true ones (BER) were taken. {_EVENTS}"
)
_COUGHS = (
    "Each cough, and each piece of other sound ({snippet_s:g} s between timed coughs, or else "
    "{clip_s:g} s), got its highest score."
)
_MEASURES = (
    "Each breath was measured from the predictions and from the reference over the same talk, and "
    "each recording's figures were taken from those breaths."
)
_KINDS = {
    "breathing": (
        "The main measure is Pearson's r between prediction and belt, taken for each recording and "
        f"averaged. {_EVENTS} Sensitivity, precision and F1 are of all breaths together, and the "
        "rate's mean absolute error is over recordings."
    ),
    "representations": _MITRA,
    "representations_validation": f"{_MITRA} The scores are of the validation speakers: no test.",
    "challenge": (
        "As in ComParE 2020 [@schuller2020], the measure is one Pearson's r over all recordings of "
        "a partition, end to end."
    ),
    "cough": f"{_COUGHS} The AUC and the average precision are means over folds.",
    "cough_errors": f"{_COUGHS} Errors were counted for each class at the detector's threshold.",
    "joint": (
        "A detected cough or bout matched a true one that it overlapped, one to one. A pause of "
        f"{{bout_gap_s:g}} s ended a bout. {_EVENTS}"
    ),
    "spirometry": (
        "The main measure is the mean absolute error, averaged over folds. Its p-values are from "
        "two-sided Wilcoxon tests, paired by speaker."
    ),
    "breath_id": "The main measure is the share of breaths that were classified rightly.",
    "measures": _MEASURES,
    "agreement": (
        f"{_MEASURES} Agreement is given for each {{level}} as the bias with 95 % limits "
        "[@bland2007] and as ICC(2,1) [@shrout1979], and test-retest reliability as ICC(1,1) with "
        "the smallest detectable change [@weir2005]."
    ),
}
_DETECTORS = {
    "adaptive": "breathline's adaptive peak detector",
    "ampd": "AMPD with a look-ahead of 2 s [@scholkmann2012; @nallanthighal2021]",
}


def measures(job: MethodsJob, table: pd.DataFrame) -> Iterator[str]:
    settings, kind = job["settings"], job["settings"]["kind"]
    if kind not in _KINDS:
        own = keys(settings, plugins.about("kind", kind).keys)
        yield f"The table is made by {what_is('kind', kind)}{own}."
        return
    yield _KINDS[kind].format(**settings)
    if kind in ("cough", "cough_errors") and job["loso"]:
        yield "Within a corpus, the folds of single speakers were ranked together, as one."
    if found := _values(table, "detector", "reference_detector"):
        if named := _DETECTORS.get(settings.get("detector", "")):
            yield f"Breaths in a belt or a predicted curve were found by {named}."
        if any("inhalation_output" in text for text in found):
            yield "A network with an output for inhalations gave its breaths by that output."
        if any("labels" in text for text in found):
            yield "Without a belt, a recording's labelled breaths were its reference."
    if settings.get("heard_only"):
        yield "Only the breaths that a system marked as heard were counted."


def statistics(job: MethodsJob, table: pd.DataFrame) -> Iterator[str]:
    kind = job["settings"]["kind"]
    is_bounded = any(name.endswith("_low") and name[:-4] in table for name in map(str, table))
    if kind == "agreement":
        yield (
            "Intervals are of 95 %, from normal theory. Those of the limits allow for a speaker's "
            "repeats [@zou2013]."
        )
    elif is_bounded and not plugins.is_own_file(kind):
        yield (
            "Intervals are of 95 %, over speakers: Student's t on the jackknife standard error "
            "[@efron1981], widened on the long side for skew [@johnson1978] and for a measure's "
            "limits."
        )
    if _values(table, "interval_note"):
        yield f"A figure that rests on fewer than {FEWEST_SPEAKERS} speakers has no interval."
    if _values(table, "difference") and (baselines := _values(table, "baseline")):
        yield (
            f"Differences from {listed(map(code, baselines))} are paired by speaker, and are not "
            "corrected for their number."
        )
    if job["seeds"]:
        yield (
            "A repeated system's figure is the mean over its seeds, with their standard deviation. "
            "Its interval adds, in squares, Student's interval over seeds to that over speakers "
            "[@zou2008]."
        )
    elif is_bounded and any(map(trains_a_network, job["systems"].values())):
        yield "Each system was trained with one seed, so no interval covers another training run."
    if job["by"]:
        columns = [
            code(name) + (f" (cut at {listed(f'{cut:g}' for cut in cuts)})" if cuts else "")
            for name, cuts in job["by"]
        ]
        same = ", of the same predictions" if job["systems"] else ""
        yield f"The table has further rows by {listed(columns)}{same}."


def caveats(table: pd.DataFrame, cells: Sequence[Cell]) -> Iterator[str]:
    """What a reader must know, and an author may not have seen in the warnings."""
    for column, noun, text in (
        ("left_out", "tested recording", "had no reference, and no score"),
        ("seen_speakers", "test speaker", "had been trained or validated on"),
        ("shared_audio", "test recording", "had the same audio as a training recording"),
    ):
        counts = pd.to_numeric(table.reindex(columns=[column])[column], errors="coerce").fillna(0)
        if counts.any():
            rows = f"In {(counts > 0).sum()} of the table's {len(table)} rows"
            yield f"{rows}, up to {counted(int(counts.max()), noun)} {text}."
    if "True" in _values(table, "mixed_code"):
        yield "Some folds were trained by earlier code, and perhaps with other settings than these."
    if any(r.data == "simulated" for cell in cells for r in cell.recordings()):
        yield "Figures on simulated data are no accuracy on people."


def _values(table: pd.DataFrame, *columns: str) -> list[str]:
    return list(dict.fromkeys(text for c in columns if c in table for text in table[c] if text))
