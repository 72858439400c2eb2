"""An impulse keeps its time from the user's files to the prediction."""

import numpy as np
import pytest
import soundfile
import torch
from helpers import prepared

from breathline import plugins
from breathline.corpora.prepared import read_recordings, write_shard
from breathline.dsp import augment
from breathline.features.cache import read_cache, write_cache
from breathline.features.extract import extract_all, extract_whole, extractor
from breathline.models._geometry import Shape
from breathline.studies.breathing.examples import StretchCutter
from breathline.training.inputs import Scaler, read_frames, streams

AT_S = 7.32


@pytest.fixture(scope="module", params=[8000, 44100])
def recording(request, tmp_path_factory):
    folder, rate = tmp_path_factory.mktemp("impulse"), request.param
    audio = np.zeros(12 * rate)
    audio[round(AT_S * rate)] = 0.9
    soundfile.write(folder / "a.flac", audio, rate)
    times = np.arange(0, 14, 1 / 137)
    belt = np.exp(-(((times - 1.5 - AT_S) / 0.3) ** 2))
    np.savetxt(
        folder / "b.csv", np.c_[times, belt], delimiter=",", header="time_s,belt", comments=""
    )
    row = {"recording": "r", "speaker": "s", "audio": "a.flac", "belt": "b.csv"}
    write_shard(folder, prepared(folder, [row | {"belt_offset_s": -1.5, "start_s": 1.234}]))
    return read_recordings([folder])[0]


def centre_s(signal, power):
    power = np.where(power > 1e-3 * power.max(), power, 0)
    return np.average(signal.times, weights=power)


def test_through_preparation(recording):
    assert centre_s(recording.audio, recording.audio.samples**2) == pytest.approx(AT_S, abs=1e-4)
    assert recording.belt.times[recording.belt.samples.argmax()] == pytest.approx(AT_S)


@pytest.mark.parametrize("name", ["logmel", "spectrogram", "level", "waveform"])
@pytest.mark.parametrize("speed", [1.0, 1.2])
def test_through_augmentation_and_the_cache(recording, tmp_path, name, speed):
    changes = {"speed": [speed, speed], "telephone": 1.0, "colour_db": 6}
    write_cache(tmp_path, extract_all([recording], extractor({"extractor": name}), changes))
    frames, stored_speed = read_cache([tmp_path])["r"]
    values = frames.samples.reshape(len(frames), -1).astype(float)
    power = {"spectrogram": values, "waveform": values**2}.get(name)
    power = 10 ** (values / 10) if power is None else power
    assert centre_s(frames, power.sum(axis=1)) * stored_speed == pytest.approx(AT_S, abs=0.002)


def test_through_reverberation(recording):
    wet = augment.reverberate(recording.audio, 0.5, 5, np.random.default_rng(0))
    assert wet.times[np.abs(wet.samples).argmax()] == pytest.approx(AT_S, abs=1e-4)


def test_two_features_at_different_rates_meet_by_time(recording):
    levels = [
        extract_whole(recording.audio, {"extractor": "level", "hop_s": h}) for h in (0.02, 0.007)
    ]
    views = streams(levels, [{}, {}], None)
    frames = read_frames(views, [Scaler.fit([view]) for view in views], 0, len(views[0]))
    np.testing.assert_allclose(levels[0].times[frames.argmax(axis=0)], AT_S, atol=0.02)


@pytest.mark.parametrize("anchor", [0.0, 0.5, 1.0])
@pytest.mark.parametrize("name", ["raw_cnn", "spectral_cnn", "lstm", "conv_lstm"])
def test_through_stretches_and_overlap_add(recording, name, anchor):
    """A stand-in passes on what lies at the time that each step of the real network stands for."""
    features = extract_whole(
        recording.audio, {"extractor": "waveform" if name == "raw_cnn" else "logmel"}
    )
    views = streams([features.with_samples(features.times)], [{}], None)
    width = features.samples.reshape(len(features), -1).shape[1]
    shape = Shape(
        (width,), features.rate, 1, round(2 * features.rate), round(features.rate / 25), anchor
    )
    model = plugins.load("model", name)
    network = model.build(model.Options(), shape).eval()
    cutter = StretchCutter(network.geometry, [Scaler(np.array([0]), np.zeros(1), np.ones(1))], 30)
    framing = network.geometry.framing
    frames = len(cutter.inputs(views, 0))
    with torch.no_grad():
        assert network(torch.zeros(1, frames, width)).shape[1] == framing.count(frames)

    def last_time_heard(x):
        return x[:, framing.window - 1 :: framing.hop]

    heard = cutter.overlap_add(views, last_time_heard, 0.5).crop(4, 9)
    window = framing.window if name.endswith("cnn") else shape.window
    ahead_s = (1 - anchor) * (window - 1) / features.rate
    np.testing.assert_allclose(heard.samples[:, 0], heard.times + ahead_s, atol=1e-5)
