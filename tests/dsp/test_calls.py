"""Gates, noise suppressors and Opus, and telling that they were there."""

import sys

import numpy as np
import pytest
from scipy.signal import correlate

from breathline import InputError, Signal
from breathline.dsp import calls
from breathline.dsp.gate import gated
from breathline.dsp.spectra import level_db
from breathline.dsp.suppression import breath_sounds_removed, pause_sounds_db

RATE = 16000


def talk(seconds, room_db=-45):
    """A gliding buzz of 1 s, then a pause of 0.6 s with noise `room_db` below it, and so on."""
    times = np.arange(seconds * RATE) / RATE
    phase = 2 * np.pi * np.cumsum(140 + 30 * np.sin(5 * times)) / RATE
    voice = sum(np.sin(k * phase) / k for k in range(1, 20)) * (times % 1.6 < 1)
    room = np.random.default_rng(0).normal(0, 0.9 * 10 ** (room_db / 20), len(times))
    return Signal((0.2 * (voice + room)).astype(np.float32), RATE)


@pytest.mark.parametrize(
    ("change", "package"),
    [
        (calls.through_webrtc, "webrtc_noise_gain"),
        (calls.through_speex, "pyspeex_noise"),
        (calls.through_rnnoise, "pyrnnoise"),
        (calls.through_spectral_gate, "noisereduce"),
        (calls.through_opus, "av"),
    ],
)
def test_sounds_keep_their_time_and_noise_goes(change, package):
    pytest.importorskip(package, reason="needs breathline[starter]")
    audio = talk(5, room_db=-30)
    heard = change(audio)
    assert len(heard) == len(audio)
    assert abs(correlate(heard.samples, audio.samples).argmax() - len(audio) + 1) <= 8
    before, after = (x.crop(4.4, 4.7).samples.std() for x in (audio, heard))
    assert after < (1.5 if change is calls.through_opus else 0.5) * before


def test_a_missing_suppressor_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "webrtc_noise_gain", None)
    with pytest.raises(InputError, match=r"breathline\[starter\]"):
        calls.through_webrtc(talk(1))


@pytest.mark.parametrize("gain", [1, 0.1])
def test_a_gate_is_told_from_a_quiet_room(gain):
    audio = talk(8).with_samples(talk(8).samples * gain)
    sounds_db = pause_sounds_db(level_db(audio))
    np.testing.assert_allclose(sounds_db, [-45.5] * 4, atol=1.5)
    assert not breath_sounds_removed(sounds_db)
    assert breath_sounds_removed(pause_sounds_db(level_db(gated(audio, 22, 30))))


@pytest.mark.parametrize("audio", [Signal(np.zeros(RATE * 5), RATE), talk(3, room_db=-90)])
def test_too_few_pauses_say_nothing(audio):
    assert not breath_sounds_removed(pause_sounds_db(level_db(audio)))
