import numpy as np
import pytest

from breathline import Signal
from breathline.inference.muted import with_room_sound

RATE = 16000


def speech(seconds, room):
    """A second of loud noise and half a second of the room, in turns."""
    is_loud = np.arange(seconds * RATE) % (1.5 * RATE) < RATE
    return np.random.default_rng(0).normal(0, np.where(is_loud, 0.1, room))


def muted(samples):
    return Signal(np.r_[samples, np.zeros(10 * RATE), samples].astype(np.float32), RATE)


def test_a_muted_stretch_gets_the_sound_of_the_room():
    audio = muted(speech(9, room=0.001))
    filled = with_room_sound(audio)
    assert filled.crop(9.2, 18.8).samples.std() == pytest.approx(0.001, rel=0.1)
    np.testing.assert_array_equal(filled.crop(0, 9).samples, audio.crop(0, 9).samples)
    assert not audio.crop(9.2, 18.8).samples.any()


@pytest.mark.parametrize(
    "samples", [speech(9, room=0), speech(9, room=0.1), speech(2, room=0.001), np.zeros(RATE)]
)
def test_silence_stays_where_no_room_can_be_heard(samples):
    audio = muted(samples)
    np.testing.assert_array_equal(with_room_sound(audio).samples, audio.samples)
