"""None happened, or not labelled?"""

import numpy as np
import pandas as pd
import pytest
from tabled import LOUDNESS, RULE, bursts, signals, take, wave

from breathline import InputError, Signal
from breathline.corpora.references import labels_kind
from breathline.features.cache import Item
from breathline.studies.cough import examples
from breathline.studies.cough.material import material
from breathline.studies.cough.scores import coughs_are_known

BREATHS = [(t - 1, t, "breath") for t in range(3, 48, 6)]  # 8 of the 10 peaks of wave(10)
COUGH = [(20, 20.3, "cough")]


@pytest.mark.parametrize(
    ("events", "labels", "breath", "cough"),
    [
        (None, {}, False, True),
        (None, {"labelled_events": "breath"}, False, False),
        (None, {"labelled_events": "cough"}, False, True),
        ([], {}, True, True),
        ([], {"labelled_events": "cough"}, False, True),
        ([], {"labelled_events": ""}, False, False),
        (COUGH, {}, False, True),
        (BREATHS, {}, True, False),
        (BREATHS, {"label": "cough"}, True, True),
        ([(1, 2, "laugh")], {}, False, False),
        (COUGH, {"labelled_events": "Breaths + coughs"}, True, True),
        (COUGH, {"labelled_events": "inhalation"}, True, False),
        (BREATHS + COUGH, {"labelled_events": "breath"}, True, False),
    ],
)
def test_what_a_recording_labels(events, labels, breath, cough):
    recording = take("a", events=events, **labels)
    assert (labels_kind(recording, "breath"), coughs_are_known(recording)) == (breath, cough)


@pytest.mark.parametrize(
    ("kind", "column", "alone", "with_empty"),
    [
        ("breathing", "event_precision", 0.8, 0.4),
        ("joint", "precision", 0.8, 0.4),
        ("representations", "ber", 2 / 8, 12 / 8),
    ],
)
def test_coughs_alone_say_nothing_of_breaths(bench, caplog, kind, column, alone, with_empty):
    bench.system("s", RULE, signals(a=wave(10), b=wave(10), u=wave(10)))
    for other, expected in (
        (take("b", events=COUGH), (alone, 1)),
        (take("b"), (alone, 1)),
        (take("b", events=[]), (with_empty, 0)),
        (take("b", events=COUGH, labelled_events="breath+cough"), (with_empty, 0)),
    ):
        bench.corpus("field", [take("a", events=BREATHS), other, take("u", split="unlabelled")])
        row = bench.row(kind)
        assert (row[column], row.left_out) == pytest.approx(expected)
    assert "1 recording(s) of field are left out" in caplog.text
    assert "labelled_events" in caplog.text


@pytest.mark.parametrize(
    ("kind", "column"), [("breathing", "event_f1"), ("joint", "f1"), ("representations", "ber")]
)
def test_a_corpus_without_the_kind_gives_a_row_without_figures(bench, kind, column):
    bench.corpus("field", [take("a", events=COUGH)])
    bench.system("s", RULE, signals(a=wave(10)))
    bench.system("t", RULE, signals(a=wave(12)))
    row = bench.row(kind)
    assert (row.left_out, row.speakers) == (1, 0)
    assert np.isnan([row[column], row.difference]).all()
    assert bench.figure({"breathing": "prediction", "joint": "joint_events"}.get(kind, "by_layer"))
    bench.corpus("field", [take("a")])
    with pytest.raises(InputError, match="nothing to score"):
        bench.table(kind)


def test_a_fold_without_breath_labels_stops_nothing(bench):
    bench.corpus("field", [take("a", events=BREATHS), take("b", events=COUGH)])
    bench.system("s", RULE, signals(a=wave(10)), signals(1, b=wave(10)))
    assert bench.row("joint").precision == 0.8


def test_breaths_alone_say_nothing_of_coughs(bench):
    bench.system("s", LOUDNESS, bursts([("a", 20, 20.3, 0.8), ("b", 5, 5.3, 0.9)]))
    bench.corpus("field", [take("a", events=COUGH), take("b", events=BREATHS)])
    assert bench.row("joint")[["precision", "left_out"]].tolist() == [1, 1]
    assert bench.row("cough")[["auc", "others", "left_out"]].tolist() == [1, 59, 1]
    bench.corpus("field", [take("a", events=COUGH), take("b")])
    assert bench.row("joint")[["precision", "left_out"]].tolist() == [0.5, 0]
    bench.corpus("field", [take("a", events=BREATHS), take("b", events=BREATHS)])
    assert bench.row("joint").left_out == 2
    with pytest.raises(InputError, match="labelled_events"):
        bench.table("cough")


def test_a_detector_does_not_learn_from_what_was_not_labelled():
    recordings = [take("a", events=BREATHS, seconds=2), take("b", seconds=3)]
    items = [Item(r, (Signal(np.zeros((5 + i, 2)), 100),)) for i, r in enumerate(recordings)]
    assert [len(example.bands) for example in examples.recorded(items)] == [6]
    assert [len(samples) for samples in material(items).other] == [3 * 16000]


def test_a_prediction_that_is_no_number_is_refused(bench):
    bench.corpus("field", [take("a", wave(10)), take("b", wave(10))])
    bench.system("s", RULE, signals(a=wave(10), b=np.r_[wave(10)[1:], np.nan]))
    with pytest.raises(InputError, match="row b is not a number"):
        bench.table("breathing")


@pytest.mark.parametrize(
    ("found", "precision"),
    [
        ([(49.5, 51.2)], 1),
        ([(t, t + 0.3) for t in range(120)], 1 / 25),  # 49 s before it and 68 s after: 10 + 14
        ([(0, 120)], 1 / 25),
        ([(50, 50.3), (70, 82)], 1 / 4),
        ([(50, 50.3), (51.5, 51.8)], 1 / 2),
    ],
)
def test_flooding_lowers_the_precision_of_bouts(bench, found, precision):
    bench.corpus("field", [take("a", events=[(50, 50.3, "cough")], seconds=120)])
    bench.system("s", LOUDNESS, bursts([("a", *span, 0.9) for span in found]))
    table = bench.table("joint").set_index("kind")
    assert table.precision.bout == pytest.approx(precision)
    assert table.false_per_hour.bout == pytest.approx(30 * (1 / precision - 1))
    assert table.precision.cough <= max(precision, 1 / len(found))


def test_one_long_burst_does_not_rank_coughs_first(bench):
    bench.corpus("field", [take("a", events=COUGH)])
    bench.system("s", LOUDNESS, bursts([("a", 0, 60, 0.9)]))
    assert bench.row("cough")[["auc", "specificity"]].tolist() == [0.5, 0]


def test_the_table_says_what_counted_the_breaths(bench):
    bench.corpus("field", [take("a", wave(10)), take("b", events=BREATHS)])
    plain = signals(a=wave(10), b=wave(10))
    bench.system("peaks", RULE, plain)
    bench.system("output", RULE, plain.assign(prediction_inhalation=plain.prediction))
    for kind in ("breathing", "representations", "joint"):
        table = bench.table(kind, detector="ampd")
        assert table.detector.tolist() == ["ampd", "inhalation_output"]
        assert set(table.reference_detector) == {"ampd+labels"}
        assert bench.table(kind).detector[0] == "adaptive"


@pytest.mark.parametrize("kind", ["breathing", "representations", "joint"])
def test_the_named_detector_counts_both_sides(bench, monkeypatch, kind):
    asked = []

    def breath_events(signal, detector):
        asked.append(detector)
        return pd.DataFrame({"start_s": [1.0], "end_s": [2.0]})

    monkeypatch.setattr("breathline.studies.breathing.scores.breath_events", breath_events)
    monkeypatch.setattr("breathline.inference.decisions.breath_events", breath_events)
    bench.corpus("field", [take("a", wave(10))])
    bench.system("s", RULE, signals(a=wave(10)))
    bench.table(kind, detector="ampd")
    assert asked == ["ampd", "ampd"]


def test_labels_of_audible_breaths_can_be_held_against_the_heard_ones_alone(bench):
    bench.corpus("field", [take("b", events=BREATHS)])
    found = signals(b=wave(10))
    inhaling = 1.0 * (found.time_s % 6).between(2, 3)
    heard = inhaling.where(found.time_s < 48, 0)
    bench.system(
        "output", RULE, found.assign(prediction_inhalation=inhaling, prediction_heard=heard)
    )
    tables = [bench.table("breathing", heard_only=value) for value in (False, True)]
    assert [table.event_precision[0] for table in tables] == [0.8, 1]
