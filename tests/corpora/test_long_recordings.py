"""Long recordings are worked through in blocks. Here the blocks are made tiny instead."""

import resource
import tracemalloc

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import butter, sosfiltfilt

from breathline import Signal
from breathline.corpora.manifest import Row
from breathline.corpora.prepare import prepare, prepare_all
from breathline.corpora.prepared import read_recordings, write_shard
from breathline.corpora.settings import Options
from breathline.features.cache import write_cache
from breathline.features.extract import extract_all, extract_whole, extractor
from breathline.io import mapped

EXTRACTORS = [
    {"extractor": "logmel"},
    {"extractor": "logmel", "per_channel": True, "rate_hz": 22050, "hop_s": 0.03},
    {"extractor": "spectrogram", "scale": "db", "rate_hz": 8000, "window_s": 0.2},
    {"extractor": "level", "window_s": 0.004},
    {"extractor": "waveform"},
    {"extractor": "waveform", "rate_hz": 1000, "normalise": False},
    {"extractor": "above_floor"},
]


def noise(count, channels=()):
    swell = 0.05 + 0.1 * np.abs(np.sin(np.arange(count) / 3000))
    return (np.random.default_rng(0).standard_normal((*channels, count)) * swell).T.astype("f4")


def row_of(folder, samples, name="a.wav", **labels):
    soundfile.write(folder / name, samples, 16000)
    return Row({"recording": "a", "speaker": "s", "audio": name, **labels}, folder, "here")


@pytest.mark.parametrize("settings", EXTRACTORS)
@pytest.mark.parametrize(("count", "block"), [(16000, 4000), (16001, 4000), (15999, 333)])
def test_features_are_the_same_in_blocks(monkeypatch, settings, count, block):
    audio = Signal(noise(count, (2,)), 16000, start_s=3.5)
    whole = extract_whole(audio, settings)
    monkeypatch.setattr(mapped, "BLOCK_VALUES", block)
    pieced = extract_whole(audio, settings)
    assert (pieced.rate, pieced.start_s) == (whole.rate, whole.start_s)
    np.testing.assert_allclose(pieced.samples, whole.samples, rtol=1e-4, atol=1e-4, strict=True)


def test_resampling_in_blocks_is_soxrs(monkeypatch):
    monkeypatch.setattr(mapped, "BLOCK_VALUES", 1000)
    settings = {"extractor": "waveform", "rate_hz": 11025, "normalise": False}
    found = extract_whole(Signal(noise(9999), 16000), settings).samples
    np.testing.assert_allclose(found, soxr.resample(noise(9999), 16000, 11025), atol=1e-6)


@pytest.mark.parametrize("labels", [{}, {"audio_channel": "all", "start_s": "0.5", "end_s": "4"}])
def test_preparation_is_the_same_from_a_scratch_file(monkeypatch, tmp_path, labels):
    row = row_of(tmp_path, noise(80_000, (2,)), **labels)
    raw, _ = prepare(row, Options(highpass_hz=0))
    whole, checks = prepare(row, Options())
    monkeypatch.setattr(mapped, "BLOCK_VALUES", 5000)
    pieced, pieced_checks = prepare(row, Options(), tmp_path)
    assert not pieced.audio.samples.flags.writeable
    assert pieced_checks == pytest.approx(checks)
    assert pieced.audio.start_s == whole.audio.start_s
    sections = butter(4, 50, "highpass", fs=16000, output="sos")
    expected = sosfiltfilt(sections, raw.audio.samples, axis=0, padlen=3200)
    np.testing.assert_allclose(pieced.audio.samples, expected, atol=1e-6)
    assert [path.name for path in tmp_path.iterdir()] == ["a.wav"]


def test_no_step_holds_a_whole_recording(monkeypatch, tmp_path):
    monkeypatch.setattr(mapped, "BLOCK_VALUES", 1 << 15)
    extractors, shard = [extractor(settings) for settings in EXTRACTORS[:-1]], tmp_path / "shard"

    def peak_bytes(seconds):
        row = row_of(tmp_path, noise(16000 * seconds))
        tracemalloc.start()
        try:
            write_shard(shard, prepare_all([row], Options(), shard))
            for extract in extractors:
                write_cache(
                    tmp_path / "cache", extract_all(read_recordings([shard]), extract, None)
                )
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    _, short, long = map(peak_bytes, (1, 70, 250))  # the first one imports
    assert long - short < 4 * 16000 * 180 / 10


@pytest.mark.parametrize("name", ["a.wav", "a.mp3"])
def test_a_full_scratch_disk_is_not_taken_for_a_bad_file(monkeypatch, tmp_path, name):
    row = row_of(tmp_path, noise(160_000), name)
    monkeypatch.setattr(mapped, "BLOCK_VALUES", 5000)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        with pytest.raises(OSError, match="File too large") as raised:
            write_shard(
                tmp_path / "shard", prepare_all([row], Options(on_bad_file="skip"), tmp_path)
            )
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "shard" in raised.value.filename
