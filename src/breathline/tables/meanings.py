"""What a table's columns mean to a reader: their headings, and which way is better."""

from collections.abc import Mapping, Sequence

Cells = Mapping[str, Sequence[str]]
"""The text of each column of a CSV file."""

ALL = "all"
GROUPED_BY = "grouped_by"
"""The column that names a row's entry of `by`. It is empty in the rows for all."""

QUESTIONS = (
    *("train_corpus", "test_corpus", "kind", "label", "class", "target", "vowel", "scaled"),
    *("measure", "rule", "recording", "group", "criterion", "level"),
)
"""Rows that agree in these, and in their group, differ only in the system that answers."""

HIGHER_IS_BETTER = (
    *("r", "r_pooled", "devel_r", "test_r", "ccc", "acc_2bpm", "icc", "retest_icc"),
    *("event_sensitivity", "event_precision", "event_f1", "sensitivity", "specificity"),
    *("precision", "recall", "f1", "auc", "average_precision", "accuracy", "balanced_accuracy"),
)
LOWER_IS_BETTER = (
    *("mse", "rmse", "mae", "speaker_mae", "rate_mae", "rate_error_pct", "tidal_error_pct"),
    *("ber", "error_rate", "false_per_hour", "edge_error_s", "sdc"),
)

_HEADINGS = {
    "train_corpus": "Trained on",
    "test_corpus": "Tested on",
    "r": "r",
    "r_pooled": "Pooled r",
    "rate_mae": "Rate MAE (/min)",
    "rate_true": "True rate (/min)",
    "rate_pred": "Predicted rate (/min)",
    "acc_2bpm": "Within 2/min",
    "false_per_hour": "False alarms (/h)",
    "loa_lower": "Lower limit",
    "loa_upper": "Upper limit",
    "repeats": "Seeds",
    "train_fraction": "Share of training set",
    "train_speakers": "Training speakers",
    "train_minutes": "Training audio (min)",
    "p_vs_median": "p vs median",
    "p_vs_reference": "p vs reference",
}
_ACRONYMS = {
    *("auc", "ber", "ccc", "cv", "f1", "fev1", "fvc", "icc", "iqr", "lstm", "mae", "mse", "rmse"),
    *("rmssd", "sd", "sdc", "sem"),
}
_UNITS = {"_pct": "%", "_s": "s", "_db": "dB", "_hz": "Hz", "_deg": "deg", "_per_min": "/min"}
_OF_A_MEASURE = {"_seed_sd": "SD over seeds", "_sd": "SD", "_before": "before", "_change": "change"}


def heading(name: str) -> str:
    """`event_f1` becomes `Event F1`, and `inhalation_s` becomes `Inhalation (s)`."""
    if name in _HEADINGS:
        return _HEADINGS[name]
    for ending, words in _OF_A_MEASURE.items():
        if name.endswith(ending):
            return f"{heading(name.removesuffix(ending))} {words}"
    for ending, unit in _UNITS.items():
        if name.endswith(ending):
            return f"{heading(name.removesuffix(ending))} ({unit})"
    text = " ".join(word.upper() if word in _ACRONYMS else word for word in name.split("_"))
    return text[:1].upper() + text[1:]


def crossed(entry: str) -> list[str]:
    """The columns that an entry of `by` joins, as `sex+site` does."""
    return [part.strip() for part in entry.split("+")]


def group_columns(table: Cells) -> list[str]:
    """Those that `by` has added. They follow `grouped_by`."""
    if GROUPED_BY not in table:
        return []
    entries = set(table[GROUPED_BY])
    named = entries | {part for entry in entries for part in crossed(entry)}
    found = []
    for name in list(table)[list(table).index(GROUPED_BY) + 1 :]:
        if name not in named and name.removeprefix("manifest_") not in named:
            break
        found.append(name)
    return found


def question_columns(table: Cells) -> list[str]:
    """In the table's order. In a table of agreement, `reference` is one too."""
    names = {*QUESTIONS, *group_columns(table), *(["reference"] if "measure" in table else [])}
    if "recording" not in table:
        names.add("speaker")
    return [name for name in table if name in names]


def key_columns(table: Cells) -> list[str]:
    """Those that say which row this is: its question and its system, in the table's order."""
    names = {"system", *question_columns(table)}
    return [name for name in table if name in names]
