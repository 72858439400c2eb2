from dataclasses import asdict
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal
from breathline.errors import InputError
from breathline.features.cache import Item, read_cache, write_cache
from breathline.features.extractors import hht
from breathline.studies.breath_id import task as breath_id
from breathline.studies.breath_id.examples import view
from breathline.training.inputs import Scaler

FEATURES = {"extractor": "hht"} | asdict(hht.Options())
MODES = get_args(breath_id.Options.__annotations__["feature_mode"])
DIGIT = {"magnitude": 0, "frequency": 1, "phase": 2}
DIGIT |= {f"norm_{name}": digit + 3 for name, digit in DIGIT.items()}


def item(name="a", steps=8, channels=4, **labels):
    """Each value's digits are its step, quantity, channel and IMF."""
    values = np.tensordot([1000, 100, 10, 1], np.indices((steps, 6, channels, 2)), 1)
    signal = Signal(values.astype(np.float32), rate=10)
    return Item(Recording(name, "s", signal, labels, origin=f"recording {name}"), (signal,))


def seen(items, features=FEATURES, **changes):
    settings = asdict(breath_id.Options(log_magnitude=False)) | {"seed": 0, "features": ["hht"]}
    return view(items, settings | changes, features)


def test_all_thirteen_feature_modes_read_their_quantities():
    assert len(MODES) == 13
    for mode in MODES:
        expected = [1020 + 100 * DIGIT[name] + imf for name in mode.split("+") for imf in (0, 1)]
        assert seen([item()], feature_mode=mode, channels=2)[0].samples[1].tolist() == expected


def test_channel_modes():
    def first_steps(items, channels):
        return [breath.samples[0, ::2].tolist() for breath in seen(items, channels=channels)]

    items = [item(str(number)) for number in range(12)]
    assert first_steps(items[:1], "all") == [[0, 10, 20, 30]]
    assert first_steps(items[:1], "split") == [[0], [10], [20], [30]]
    facing = [item(posture=name) for name in ("sitting", "standing", "lying")]
    assert first_steps([*facing, item(front_channel="0")], "front") == [[20], [10], [30], [0]]
    unison, random = (first_steps(items, f"shuffled_{kind}") for kind in ("unison", "random"))
    assert all(sorted(order) == [0, 10, 20, 30] for order in unison + random)
    assert unison == [unison[0]] * 12 != [[0, 10, 20, 30]] * 12
    assert len(set(map(tuple, random))) > 4
    assert first_steps(items[::-1], "shuffled_random") == random[::-1]


def test_overlapping_joins_four_steps_and_loses_three():
    frames = seen([item()], channels=0, overlapped=True)[0].samples
    assert (frames[:, ::2] / 1000).tolist() == [[0, 1, 2, 3], [1, 2, 3, 4], [2, 3, 4, 5]]


def test_breaths_are_thinned_cut_and_padded():
    batch, lengths = seen([item(steps=9), item(steps=3)], channels=0, keep_every=2).padded([1, 0])
    assert batch[:, :, 1].tolist() == [[1, 2001, 0], [1, 2001, 4001]]
    assert lengths.tolist() == [2, 3]


def test_only_plain_magnitudes_are_logged():
    breaths = seen([item()], channels=0, feature_mode="magnitude+phase", log_magnitude=True)
    np.testing.assert_allclose(breaths[0].samples[1], [*np.log([1000, 1001]), 1200, 1201], 1e-6)


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="reads Linux's memory counts")
def test_an_epoch_does_not_leave_the_cache_in_memory(tmp_path):
    def mapped_mb():
        return int(Path("/proc/self/status").read_text().split("RssFile:")[1].split()[0]) / 1000

    breath = Signal(np.ones((3600, 6, 4, 9), np.float32), 6000)
    recordings = [Recording(str(number), "s", breath) for number in range(20)]
    write_cache(tmp_path, ((recording, 1.0, breath) for recording in recordings))
    cache = read_cache([str(tmp_path)])
    breaths = seen([Item(r, (cache[r.id][0],)) for r in recordings])
    before = mapped_mb()
    assert breaths.padded(range(20))[0].all()
    assert mapped_mb() - before < 15  # of 62


@pytest.mark.parametrize(
    ("items", "changes", "message"),
    [
        ([item()], {"channels": 4}, "recording a: has 4 channel"),
        ([item()], {"channels": "front"}, "front_channel"),
        ([item(), item("b", channels=1)], {}, "recording b: has 1 channel"),
        ([item()], {"features": FEATURES | {"quantities": ["phase"]}}, "needs magnitude"),
    ],
)
def test_impossible_views_are_refused(items, changes, message):
    with pytest.raises(InputError, match=message):
        seen(items, **changes)


def test_a_model_refuses_a_corpus_with_other_channels():
    with pytest.raises(InputError, match="trained on 2"):
        seen([item()]).scaled(Scaler.fit(seen([item(channels=1)])))


def test_the_extractor_puts_each_tone_in_its_channel_quantity_and_time():
    t = np.arange(16_000) / 16_000
    tones = np.c_[0.5 * np.sin(2 * np.pi * 300 * t), 0.01 * np.sin(2 * np.pi * 700 * t)]
    found = hht.extract(Signal(tones, 16_000, start_s=3), hht.Options(imfs=2))
    assert (found.samples.shape, found.rate, found.start_s) == ((3600, 6, 2, 2), 6000, 3)
    first_imf = found.samples[1000:, :, :, 0]
    expected = [[0.5, 0.01], [300, 700], [1, 1], [300, 700]]
    np.testing.assert_allclose(first_imf.mean(axis=0)[[0, 1, 3, 4]], expected, rtol=0.01)
    turns_per_s = np.diff(first_imf[:, [2, 5]], axis=0).mean(axis=0) * 6000 / (2 * np.pi)
    np.testing.assert_allclose(turns_per_s, [[300, 700]] * 2, rtol=0.01)
