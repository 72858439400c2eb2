"""A label file that was reviewed in part: nothing is learnt from the rest."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import prepared
from tabled import take

from breathline import InputError, Signal
from breathline.corpora.marks import labelled_spans
from breathline.corpora.references import labels_kind
from breathline.features.cache import Item
from breathline.io.audio import write_audio
from breathline.io.events import write_textgrid
from breathline.io.events.review import Stamp
from breathline.seeds import file_digest
from breathline.studies.breathing.references import inhaling, modelled_belt
from breathline.studies.cough.examples import recorded
from breathline.studies.cough.material import material

EVENTS = [(2, 2.5, "breath"), (14, 14.5, "breath"), (4, 4.3, "cough"), (16, 16.3, "cough")]


def recording_with(folder, marks, owner=None, **cells):
    noise = np.random.default_rng(0).normal(0, 0.1, 20 * 16000).astype("f4")
    write_audio(folder / "a.wav", Signal(noise, 16000))
    stamp = Stamp(f"{owner or file_digest(folder / 'a.wav')}-0", "0", 0, "mine.wav")
    labels = pd.DataFrame([*EVENTS, *marks], columns=["start_s", "end_s", "label"])
    write_textgrid(folder / "a.TextGrid", labels, 20, stamp=stamp)
    row = {"recording": "a", "speaker": "a", "audio": "a.wav", "events": "a.TextGrid", **cells}
    ((recording, checks),) = prepared(folder, [row])
    assert not checks["unknown_labels"]
    return recording


def test_the_unreviewed_time_is_neither_breath_nor_its_absence(tmp_path):
    recording = recording_with(tmp_path, [(1, 8, "reviewed")])
    assert labelled_spans(recording, "breath").tolist() == [[2, 2.5]]
    times_s = [0.5, 2.2, 6, 10, 14.2]
    np.testing.assert_array_equal(inhaling(recording).at(times_s), [np.nan, 1, 0, np.nan, np.nan])
    assert np.isnan(modelled_belt(recording).at(times_s)).tolist() == [1, 0, 0, 1, 1]


def test_nor_is_it_a_cough_or_its_absence(tmp_path):
    recording = recording_with(tmp_path, [(1, 8, "reviewed")])
    item = Item(recording, (Signal(np.zeros((2000, 4), "f4"), 100),))
    (example,) = recorded([item])
    np.testing.assert_array_equal(
        example.frame_target[[410, 600, 1000, 1610]], [1, 0, np.nan, np.nan]
    )
    for with_labelled in (False, True):
        source = material([SimpleNamespace(recording=recording)], with_labelled)
        assert 2 < sum(map(len, source.other)) / 16000 < 7
        assert source.timed_sounds == []


def test_each_kind_has_its_own_review_and_a_part_its_own_share(tmp_path):
    recording = recording_with(tmp_path, [(0, 6, "reviewed_breath")], start_s=3, end_s=9)
    assert [labels_kind(recording, kind) for kind in ("breath", "cough")] == [True, False]
    assert labelled_spans(recording, "unreviewed_breath").tolist() == [[6, 9]]
    assert not len(labelled_spans(recording, "cough"))


def test_a_file_that_was_saved_for_another_recording_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.TextGrid: .* another recording \(mine\.wav\)"):
        recording_with(tmp_path, [(1, 8, "reviewed")], owner="0123")


def test_a_point_that_is_unsure_hides_the_frames_around_it():
    recording = take("a", events=[(4, 4.3, "cough"), (10, 10, "unsure")], seconds=20)
    (example,) = recorded([Item(recording, (Signal(np.zeros((2000, 4), "f4"), 100),))])
    np.testing.assert_array_equal(example.frame_target[[900, 1005]], [0, np.nan])
