"""`breathline.analyze` on samples in memory, and in threads."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile

import breathline
from breathline import InputError
from breathline.dsp.resample import resample


def figures(analysis):
    apart = ("file", "source_id", "input_id")
    return {key: value for key, value in analysis.summary.items() if key not in apart}


@pytest.mark.parametrize(
    "form",
    [
        lambda x: x,
        lambda x: x / 32768,
        lambda x: x.tolist(),
        lambda x: np.c_[x, x],
        lambda x: np.stack([x, x]).astype("f4") / 32768,
    ],
    ids=["int16", "float64", "list", "stereo", "channels first"],
)
def test_an_array_gives_what_its_file_gives(talk, tmp_path, form):
    samples = (resample(talk.audio.crop(0, 20), 22050).samples * 20000).astype(np.int16)
    soundfile.write(tmp_path / "a.wav", samples, 22050)
    expected, found = (
        breathline.analyze(tmp_path / "a.wav"),
        breathline.analyze(form(samples), rate=22050),
    )
    assert len(found.events) > 2
    assert found.events.equals(expected.events)
    assert figures(found) == figures(expected)


def test_a_signal_keeps_its_times_and_its_report_its_sound(talk, tmp_path):
    part = talk.audio.crop(10, 30)
    mine = part.with_samples(part.samples.copy())
    found = breathline.analyze(mine)
    plain = breathline.analyze(part.samples, rate=part.rate)
    assert found.events.start_s.tolist() == pytest.approx((plain.events.start_s + 10).tolist())
    found.save(tmp_path / "before")
    mine.samples[:] = 0  # as a recorder uses its buffer again
    pickle.loads(pickle.dumps(found)).save(tmp_path / "after")
    pages = [(tmp_path / name / "report.html").read_text("utf-8") for name in ("before", "after")]
    assert pages[0] == pages[1]
    assert "<audio" in pages[0]


@pytest.mark.parametrize(
    ("audio", "rate", "message"),
    [
        (np.zeros(100), None, "does not say its sample rate"),
        (np.zeros(100), 0, "whole hertz"),
        (np.zeros(100), float("nan"), "whole hertz"),
        (np.zeros(0), 16000, r"shape \(0,\)"),
        (np.zeros((2, 2, 100)), 16000, "shape"),
        (np.zeros((300, 300)), 16000, "too many channels"),
        (np.zeros(100, complex), 16000, "complex"),
        (["a.wav", "b.wav"], 16000, "must be a path, or numbers"),
        (np.full(100, np.nan), 16000, "every sample is NaN"),
        (breathline.Signal(np.zeros(100), 8000), 16000, "Leave out `rate`"),
        ("a.wav", 16000, "is for an array"),
    ],
)
def test_what_is_no_audio_is_refused(audio, rate, message):
    with pytest.raises(InputError, match=message):
        breathline.analyze(audio, rate=rate)


def test_in_threads_each_recording_keeps_its_own_warnings(talk):
    sound = talk.audio.crop(0, 3).samples
    broken = np.where(np.arange(len(sound)) == 5, np.nan, sound)
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))

    def has_the_warning(samples, began, goes_on):
        def progress(_):
            began.set()
            assert goes_on.wait(60)

        found = breathline.analyze(samples, rate=talk.audio.rate, progress=progress)
        first_ended.set()
        return "NaN" in " ".join(found.summary["warnings"])

    with ThreadPoolExecutor(2) as pool:  # the first warns while the second is being read
        first = pool.submit(has_the_warning, broken, first_began, second_began)
        assert first_began.wait(60)
        second = pool.submit(has_the_warning, sound, second_began, first_ended)
    assert (first.result(), second.result()) == (True, False)
