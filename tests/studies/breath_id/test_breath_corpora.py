import shutil
from dataclasses import replace

import numpy as np
import pytest

from breathline.corpora import settings
from breathline.corpora.manifest import Row, read_rows
from breathline.corpora.prepare import prepare
from breathline.errors import InputError
from breathline.io.audio import read_audio
from breathline.studies.breath_id.layouts import breathbase
from breathline.studies.breath_id.recipes import breaths
from breathline.studies.breath_id.simulators import postures
from breathline.studies.breath_id.tables.breath_extraction import edge_errors_s

UNFILTERED = settings.Options(highpass_hz=0)


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("postures")
    rows = postures.write(postures.Options(speakers=1, breaths=3), folder)
    return folder, [prepare(Row(row, folder, "here"), UNFILTERED)[0] for row in rows]


def cut(recordings, folder, **options):
    return breaths.write(breaths.Options(**options), {"speech": recordings}, folder)


def spans(rows):
    return np.array([[row["source_start_s"], row["source_end_s"]] for row in rows], float)


def test_simulated_breaths_are_found_and_keep_their_labels(session, tmp_path):
    rows = cut(session[1], tmp_path, use_events=False)
    true = np.vstack([recording.events[["start_s", "end_s"]] for recording in session[1]])
    np.testing.assert_allclose(spans(rows), true, atol=0.11)
    assert (rows[-1]["source"], rows[-1]["posture"]) == ("p01_lying", "lying")
    assert {row["speaker"] for row in rows} == {"p01"}
    assert "events" not in rows[0]


@pytest.mark.parametrize(("sync_max_s", "low", "high"), [(0.015, 0.7, 1), (0, -0.4, 0.4)])
def test_channels_are_in_step_only_if_asked(session, tmp_path, sync_max_s, low, high):
    row = cut(session[1][2:3], tmp_path, sync_max_s=sync_max_s)[0]
    samples = read_audio(tmp_path / row["audio"], channel="all").samples
    assert low < np.corrcoef(samples.T)[0, 1:3].mean() < high


def test_corrected_labels_are_fed_back(session, tmp_path):
    found = cut(session[1][:2], tmp_path / "first", use_events=False)
    mine = shutil.copytree(session[0], tmp_path / "mine")
    shutil.copy(tmp_path / "first/review.csv", mine)
    labels = sorted(
        shutil.copytree(tmp_path / "first/breath_labels", mine / "breath_labels").iterdir()
    )
    first, second, _ = labels[0].read_text().splitlines()
    labels[0].write_text(f"0.1\t0.35\tbreath\n{first}\n{second.replace('breath', 'sigh')}\n")
    labels[1].write_text("")
    rows = read_rows({"manifest": str(mine / "review.csv")})
    again = cut([prepare(row, UNFILTERED)[0] for row in rows], tmp_path / "second")
    np.testing.assert_allclose(spans(again), [[0.1, 0.35], spans(found)[0]], atol=1e-3)


def test_ids_never_become_paths(session, tmp_path):
    odd = replace(session[1][0], id="../../Zoë 1.b", labels={"audio": "../a b/..\\x$.wav"})
    rows = cut([odd], tmp_path / "a/b", per_speaker=2)
    assert [row["source"] for row in rows] == [odd.id] * 2
    assert [path.name for path in tmp_path.iterdir()] == ["a"]
    assert [p.name for p in (tmp_path / "a/b/breath_labels").iterdir()] == ["00001-_x_.txt"]


def test_whole_rows_pass_through_unchanged(session, tmp_path):
    (row,) = cut(session[1][:1], tmp_path, take="whole", highpass_hz=0, sync_max_s=0)
    found = read_audio(tmp_path / row["audio"], channel="all")
    np.testing.assert_array_equal(found.samples, session[1][0].audio.samples)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"channel": 4}, "has 4 channel"),
        ({"highpass_hz": 8000}, "below 8000"),
        ({"use_events": False, "min_s": 5}, "no breaths were found"),
    ],
)
def test_the_recipe_refuses(session, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        cut(session[1][:1], tmp_path, **options)


def test_most_labelled_real_breaths_are_found(real_data):
    true = found = matched = 0
    for row in read_rows({"manifest": str(real_data / "labelled_breaths/manifest.csv")}):
        recording, options = prepare(row, UNFILTERED)[0], breaths.Options()
        labelled = breaths.labelled_breaths(recording.events)
        candidates = breaths.search(breaths.filtered(recording, options), options)
        true, found = true + len(labelled), found + len(candidates)
        matched += len(edge_errors_s(labelled, candidates))
    assert matched / true > 0.8
    assert matched / found > 0.75  # the thesis's precision


def layout(root, *names):
    for name in names:
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).touch()
    return [(r["audio"], r["speaker"], r["posture"], r["source"]) for r in breathbase.rows(root)]


def test_breathbase_recordings_prefer_the_filtered_copy(tmp_path):
    assert layout(
        tmp_path, "aa01.wav", "x/aa01_filt.wav", "BY05.WAV", "._by04.wav", "aa02.txt"
    ) == [
        ("BY05.WAV", "by", "lying", "by05"),
        ("x/aa01_filt.wav", "aa", "sitting", "aa01"),
    ]


def test_breathbase_breaths_replace_recordings_and_rejects_are_skipped(tmp_path):
    kept = "aa/aa04_filt_001_012.3456-0.3210.wav"
    rejects = ["_NotBreath/aa04_filt_002_1.0-0.3.wav", "aa04_filt_003_2.0-0.3_Undecided.wav"]
    assert layout(tmp_path, "aa04.wav", kept, *rejects) == [
        (kept, "aa", "hands_behind_head", "aa04")
    ]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["a.wav"], "no file named"),
        (["aa06.wav"], "01 to 05"),
        (["aa01.wav", "b/aa01.wav"], "same"),
    ],
)
def test_breathbase_refuses(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        layout(tmp_path, *names)
