import struct
import tracemalloc
import warnings

import av
import numpy as np
import pytest
import soundfile

from breathline import InputError, InputWarning, Signal, read_audio
from breathline.io import limits
from breathline.io.audio import read_audio_checked, write_audio

RATE = 16000


def tone(times):
    """A chirp, which matches itself at no other delay."""
    return 0.5 * np.sin(2 * np.pi * (200 + 100 * times) * times)


def tone_at(rate, seconds=2):
    return tone(np.arange(round(seconds * rate)) / rate)


def error_of(signal, skip_s=0.1):
    inner = signal.crop(signal.start_s + skip_s, signal.end_s - skip_s)
    return np.sqrt(np.mean((inner.samples - tone(inner.times)) ** 2))


def save(path, samples, rate=RATE, **options):
    soundfile.write(path, samples, rate, **options)
    return path


def encode(path, codec, rate=48000, seconds=2, channels=1, options=None):
    with av.open(str(path), "w", options=options) as container:
        container.metadata["title"] = "Cafe call"
        layout = "mono" if channels == 1 else "stereo"
        stream = container.add_stream(codec, rate=rate, layout=layout)
        samples = np.tile(tone_at(rate, seconds).astype(np.float32), (channels, 1))
        frame = av.AudioFrame.from_ndarray(samples, format="fltp", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return path


@pytest.mark.parametrize(
    ("kind", "subtype", "tolerance"),
    [
        ("WAV", "PCM_U8", 0.006),
        ("WAV", "PCM_16", 1e-4),
        ("WAV", "PCM_24", 1e-6),
        ("WAV", "PCM_32", 1e-6),
        ("WAV", "FLOAT", 1e-6),
        ("WAV", "DOUBLE", 1e-6),
        ("WAV", "ULAW", 0.01),
        ("WAV", "ALAW", 0.01),
        ("WAVEX", "PCM_24", 1e-6),
        ("RF64", "PCM_16", 1e-4),
        ("W64", "PCM_16", 1e-4),
        ("AIFF", "PCM_16", 1e-4),
        ("CAF", "PCM_16", 1e-4),
        ("AU", "PCM_16", 1e-4),
        ("NIST", "PCM_16", 1e-4),
        ("FLAC", "PCM_24", 1e-6),
        ("OGG", "VORBIS", 0.02),
        ("OGG", "OPUS", 0.03),
        ("MP3", "MPEG_LAYER_III", 0.03),
    ],
)
def test_every_encoding_gives_the_same_sound_whatever_its_name(tmp_path, kind, subtype, tolerance):
    path = save(tmp_path / "a", tone_at(RATE), format=kind, subtype=subtype)
    for name in ("Zoë 1.WAV", "b.mp3", "c.raw", "d.m3u8"):
        path = path.rename(tmp_path / name)
        signal = read_audio(path)
        assert (signal.rate, signal.samples.shape) == (RATE, (2 * RATE,))
        assert signal.samples.dtype == np.float32
        assert error_of(signal) < tolerance


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(
    ("name", "codec", "options"),
    [
        ("a.m4a", "aac", None),
        ("a.m4a", "alac", None),
        ("a.webm", "libopus", None),
        ("a.webm", "libopus", {"live": "1"}),
    ],
)
def test_phone_and_browser_recordings_keep_their_time(tmp_path, name, codec, options, channels):
    signal = read_audio(encode(tmp_path / name, codec, channels=channels, options=options), RATE)
    assert signal.duration_s == pytest.approx(2, abs=0.03)
    assert error_of(signal) < 0.03


@pytest.mark.parametrize("rate", [8000, 11025, 44100, 192000])
def test_resampling_keeps_time(tmp_path, rate):
    signal = read_audio(save(tmp_path / "a.wav", tone_at(rate), rate), RATE)
    assert len(signal) == 2 * RATE
    assert error_of(signal) < 1e-3


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.mp3"])
@pytest.mark.parametrize("rate", [None, RATE])
def test_a_part_equals_that_part_of_the_whole(tmp_path, name, rate):
    path = save(tmp_path / name, tone_at(44100, 4), 44100)
    whole = read_audio(path, rate)
    for start_s, end_s in np.sort(np.random.default_rng(0).uniform(0, 4, (4, 2))):
        part, expected = (
            read_audio(path, rate, start_s=start_s, end_s=end_s),
            whole.crop(start_s, end_s),
        )
        assert part.start_s == pytest.approx(expected.start_s)
        np.testing.assert_allclose(part.samples, expected.samples, atol=1e-5)


def test_a_part_outside_the_file(tmp_path):
    path = save(tmp_path / "a.wav", tone_at(RATE))
    with pytest.raises(InputError, match="lasts 2 s"):
        read_audio(path, 8000, start_s=3)
    with pytest.raises(InputError, match="end_s later"):
        read_audio(path, start_s=1, end_s=1)
    with pytest.warns(InputWarning, match="before end_s"):
        assert read_audio(path, start_s=1, end_s=5).duration_s == 1


def test_choosing_and_mixing_channels(tmp_path):
    both = np.random.default_rng(0).uniform(-0.5, 0.5, (1000, 2)).astype(np.float32)
    path = save(tmp_path / "a.wav", both, subtype="FLOAT")
    for channel, index in [(0, 0), ("0", 0), ("left", 0), (1, 1), (" 1", 1), ("Right", 1)]:
        np.testing.assert_array_equal(read_audio(path, channel=channel).samples, both[:, index])
    np.testing.assert_array_equal(read_audio(path, channel="all").samples, both)
    np.testing.assert_allclose(read_audio(path).samples, both.mean(axis=1), atol=1e-7)
    assert read_audio(path, 8000, "all").samples.shape == (500, 2)
    for channel in (2, -1, "centre"):
        with pytest.raises(InputError, match="from 0 to 1"):
            read_audio(path, channel=channel)


@pytest.mark.parametrize(
    ("left", "right", "note"),
    [
        ("tone", "zero", "channel 1 has no sound"),
        ("hiss", "tone", "channel 0 has no sound"),
        ("tone", "belt", "channel 1 has no sound"),
        ("tone", "inverted", "channel 1 is inverted"),
    ],
)
def test_a_bad_channel_does_not_spoil_the_mix(tmp_path, left, right, note):
    sound = tone_at(RATE)
    sources = {
        "tone": sound,
        "inverted": -sound,
        "zero": 0 * sound,
        "hiss": np.random.default_rng(0).normal(0.1, 3e-4, len(sound)),
        "belt": 0.9 * np.sin(np.arange(len(sound)) / RATE * 2),
    }
    path = save(tmp_path / "a.wav", np.column_stack([sources[left], sources[right]]))
    with pytest.warns(InputWarning, match=note):
        assert error_of(read_audio(path)) < 1e-4


def test_silence_is_read(tmp_path):
    assert not read_audio(save(tmp_path / "a.wav", np.zeros((100, 2)))).samples.any()


def test_float_beyond_full_scale_is_kept_and_is_not_clipping(tmp_path):
    signal, facts = read_audio_checked(save(tmp_path / "a.wav", 8 * tone_at(RATE), subtype="FLOAT"))
    assert signal.samples.max() == pytest.approx(4, abs=1e-3)
    assert facts.clipped_share == 0


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "ULAW", "FLOAT"])
def test_clipping_is_measured_before_resampling(tmp_path, subtype):
    # A sine at twice full scale is beyond it for two thirds of the time.
    clipped = np.clip(2 * np.sin(2 * np.pi * 101 * np.arange(48000) / 48000), -1, 0.9999)
    path = save(tmp_path / "a.wav", np.column_stack([clipped] * 2), 48000, subtype=subtype)
    facts = read_audio_checked(path, RATE)[1]
    assert (facts.rate, facts.channels) == (48000, 2)
    assert facts.clipped_share == pytest.approx(2 / 3, abs=0.015)


def test_samples_that_are_not_numbers(tmp_path):
    samples = tone_at(RATE)
    samples[[5, 9]] = np.nan, np.inf
    with pytest.warns(InputWarning, match="2 samples are NaN"):
        signal = read_audio(save(tmp_path / "a.wav", samples, subtype="FLOAT"), 8000)
    assert np.isfinite(signal.samples).all()
    with pytest.raises(InputError, match="every sample"):
        read_audio(save(tmp_path / "a.wav", samples * np.nan, subtype="FLOAT"))


def with_data_size(path, size):
    data = path.read_bytes()
    at = data.index(b"data") + 4
    riff_size = struct.pack("<I", min(size + at - 4, 2**32 - 1))
    path.write_bytes(data[:4] + riff_size + data[8:at] + struct.pack("<I", size) + data[at + 4 :])
    return path


@pytest.mark.parametrize("size", [0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000])
def test_a_wav_written_to_a_pipe(tmp_path, size):
    path = save(tmp_path / "a.wav", tone_at(RATE))
    expected = soundfile.read(path, dtype="float32")[0]
    np.testing.assert_array_equal(read_audio(with_data_size(path, size)).samples, expected)


@pytest.mark.parametrize("size", [0, 24000])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT", "ULAW"])
def test_a_wav_whose_header_counts_too_little(tmp_path, size, subtype):
    path = save(tmp_path / "a.wav", np.outer(tone_at(RATE), [1, 0.5, 0.2]), subtype=subtype)
    expected = soundfile.read(path, dtype="float32")[0]
    with pytest.warns(InputWarning, match="not stopped properly"):
        signal = read_audio(with_data_size(path, size), channel="all")
    np.testing.assert_array_equal(signal.samples, expected)


@pytest.mark.parametrize("tail", [b"LIST\4\0\0\0INFO", b"TAG" + b"x" * 125, bytes(512)])
def test_what_follows_the_audio_is_not_audio(tmp_path, tail):
    path = save(tmp_path / "a.wav", tone_at(RATE))
    path.write_bytes(path.read_bytes() + tail)
    assert len(read_audio(path)) == 2 * RATE


@pytest.mark.parametrize("suffix", ["wav", "rf64", "w64", "aiff", "flac", "ogg", "mp3", "webm"])
def test_a_cut_off_file_is_read_with_a_warning(tmp_path, suffix, capfd):
    path = tmp_path / f"a.{suffix}"
    encode(path, "libopus", RATE, 10) if suffix == "webm" else save(path, tone_at(RATE, 10))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.warns(InputWarning, match="cut off"):
        signal = read_audio(path)
    assert 4 < signal.duration_s < 9
    assert error_of(signal) < 0.05
    assert capfd.readouterr().err == ""


def test_audio_after_a_damaged_stretch_keeps_its_time(tmp_path):
    path = save(tmp_path / "a.flac", tone_at(RATE, 10))
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 5000] = bytes(5000)
    path.write_bytes(data)
    with pytest.warns(InputWarning, match="damaged"):
        signal = read_audio(path)
    assert signal.duration_s == 10
    assert error_of(signal.crop(8)) < 1e-4


def test_audio_after_a_damaged_ogg_page_keeps_its_time(tmp_path):
    noise = np.random.default_rng(0).uniform(-0.3, 0.3, 10 * RATE)
    path = save(tmp_path / "a.ogg", noise)
    expected = soundfile.read(path)[0]
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)
    with pytest.warns(InputWarning, match="damaged"):
        signal = read_audio(path)
    np.testing.assert_allclose(signal.crop(8, 9).samples, expected[8 * RATE : 9 * RATE], atol=1e-4)


def test_a_flac_written_to_a_pipe(tmp_path):
    path = save(tmp_path / "a.flac", tone_at(RATE))
    data = path.read_bytes()
    path.write_bytes(data[:22] + bytes(20) + data[42:])  # no sample count and no checksum
    assert len(read_audio(path)) == 2 * RATE


@pytest.mark.parametrize(
    "text",
    [
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{}\n#EXT-X-ENDLIST\n",
        "ffconcat version 1.0\nfile other.mp3\n",
    ],
)
@pytest.mark.parametrize("name", ["a.m3u8", "a.wav"])
def test_a_playlist_is_not_followed(write, text, name, monkeypatch):
    other = save(write("", "other.mp3"), tone_at(RATE))
    monkeypatch.chdir(other.parent)
    with pytest.raises(InputError, match="not followed"):
        read_audio(write(text.format(other), name))


def test_files_without_audio(tmp_path, write):
    m4a = encode(tmp_path / "a.m4a", "aac").read_bytes()
    for path, cause in [
        (save(tmp_path / "a.wav", np.zeros(0)), "no audio samples"),
        (write(m4a[: len(m4a) // 2], "cut.m4a"), "cut off"),
        (write(np.random.default_rng(0).bytes(5000), "noise.wav"), "not audio"),
    ]:
        with pytest.raises(InputError, match=cause) as caught:
            read_audio(path)
        assert path.name in str(caught.value)


@pytest.mark.parametrize(
    ("shape", "rate", "cause"),
    [
        ((limits.MAX_DURATION_S + 1, 1), 1, "too long"),
        ((10, limits.MAX_CHANNELS + 1), RATE, "channels"),
        ((10, 1), limits.MAX_RATE_HZ + 1, "rate"),
    ],
)
def test_limits_are_refused_before_decoding(tmp_path, shape, rate, cause):
    with pytest.raises(InputError, match=cause):
        read_audio(save(tmp_path / "a.wav", np.zeros(shape), rate), RATE)


def test_only_the_result_is_held_in_memory(tmp_path):
    path = save(tmp_path / "a.wav", np.ones((120 * 48000, 2), np.int16), 48000)
    tracemalloc.start()
    signal = read_audio(path, RATE)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.6 * signal.samples.nbytes  # the file as float32 would be 6 times


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3", "m4a", "webm", "aiff"])
def test_random_damage_gives_audio_or_a_refusal(tmp_path, damage, suffix, capfd):
    path = tmp_path / f"a.{suffix}"
    codec = {"m4a": "aac", "webm": "libopus"}.get(suffix)
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 2 * RATE)
    encode(path, codec, RATE, 0.5) if codec else save(path, noise)
    data, rng, read = path.read_bytes(), np.random.default_rng(1), 0
    for _ in range(60):
        path.write_bytes(damage(data, rng))
        try:
            with warnings.catch_warnings(action="ignore"):
                samples = read_audio(path).samples
        except InputError:
            continue
        read += 1
        assert len(samples)
        assert np.isfinite(samples).all()
    assert read
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    "name", ["098d66e5-bda6-4e99-b787-ab890046c44b.mp3", "a9ecaf03-40a5-4b43-aaf3-f076f84a69aa.mp3"]
)
def test_the_broken_files_of_a_real_corpus(real_data, name, capfd):
    with pytest.raises(InputError, match=f"{name}: has a header but no audio"):
        read_audio(real_data / "coughs" / name)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("suffix", ["wav", "FLAC", "aiff", "ogg", "mp3"])
def test_writing(tmp_path, suffix):
    path = tmp_path / "new" / f"a.{suffix}"
    write_audio(path, Signal(tone_at(RATE), RATE))
    assert soundfile.info(path).format == suffix.upper()
    assert error_of(Signal(*soundfile.read(path))) < 0.03
    assert list(path.parent.iterdir()) == [path]


def test_writing_beyond_full_scale(tmp_path):
    loud = Signal(np.array([0, 3, -3.0]), RATE)
    write_audio(tmp_path / "a.wav", loud)
    assert soundfile.read(tmp_path / "a.wav")[0].tolist() == [0, 3, -3]
    with pytest.warns(InputWarning, match="clipped"):
        write_audio(tmp_path / "a.flac", loud)
    assert soundfile.read(tmp_path / "a.flac")[0] == pytest.approx([0, 1, -1], abs=1e-4)
    with pytest.raises(InputError, match=r"\.wav"):
        write_audio(tmp_path / "a.xyz", loud)


@pytest.mark.parametrize(
    ("ending", "codec"), [("m4a", "aac"), ("mp3", "libmp3lame"), ("webm", "libopus")]
)
def test_tags_need_not_be_utf_8(tmp_path, ending, codec):
    path = encode(tmp_path / f"a.{ending}", codec)
    assert b"Cafe call" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Cafe call", b"Caf\xe9 call"))
    assert read_audio(path).duration_s == pytest.approx(2, abs=0.1)
