"""Sound keeps its time, whatever a codec or a container does to it."""

from fractions import Fraction

import av
import numpy as np
import pytest

from breathline import InputError, InputWarning, read_audio


def onset_s(signal):
    return signal.times[np.argmax(np.abs(signal.samples) > 0.3 * np.abs(signal.samples).max())]


def test_the_sound_of_a_video_that_starts_late(lab):
    assert onset_s(read_audio(lab / "late_audio.mp4")) == pytest.approx(2, abs=0.002)
    assert onset_s(read_audio(lab / "late_audio.mp4", 8000, start_s=1.5)) == pytest.approx(
        2, abs=0.002
    )


def record(path, codec, rate, sound_s=0.0, video_s=None):
    """Two seconds of sound from `sound_s` on, with a tone in the second."""
    with av.open(str(path), "w") as container:
        sound = container.add_stream(codec, rate=rate, layout="mono")
        if video_s is not None:
            video = container.add_stream("mpeg4", rate=10, width=16, height=16)
            for index in range(40):
                picture = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8), "rgb24")
                picture.pts, picture.time_base = index + round(10 * video_s), Fraction(1, 10)
                container.mux(video.encode(picture))
            container.mux(video.encode(None))
        times = np.arange(2 * rate) / rate
        tone = (times >= 1) * 0.5 * np.cos(2 * np.pi * 500 * times)
        frame = av.AudioFrame.from_ndarray(tone[None].astype(np.float32), "fltp", "mono")
        frame.sample_rate, frame.pts, frame.time_base = (
            rate,
            round(sound_s * rate),
            Fraction(1, rate),
        )
        container.mux(sound.encode(frame))
        container.mux(sound.encode(None))
    return path


@pytest.mark.parametrize(
    ("name", "codec"), [("a.mp4", "aac"), ("a.mkv", "aac"), ("a.mkv", "libopus"), ("a.mov", "alac")]
)
@pytest.mark.parametrize(("sound_s", "video_s"), [(0, 0), (0.04, 0), (1.5, 0), (0, 1)])
def test_sound_keeps_its_place_on_the_clock_of_a_video(tmp_path, name, codec, sound_s, video_s):
    signal = read_audio(record(tmp_path / name, codec, 48000, sound_s, video_s))
    assert onset_s(signal) == pytest.approx(sound_s + 1, abs=0.003)


def test_opus_from_a_browser(lab):
    signal = read_audio(lab / "burst.webm", 16000)
    assert len(signal) == 48000
    assert onset_s(signal) == pytest.approx(1, abs=0.0005)


@pytest.mark.parametrize("rate", [8000, 16000, 48000])
def test_the_delay_of_opus_at_any_rate(tmp_path, rate):
    signal = read_audio(record(tmp_path / "a.webm", "libopus", rate))
    assert onset_s(signal) == pytest.approx(1, abs=0.0005)


def test_the_pauses_of_a_phone_call_keep_their_time(lab, write):
    call = read_audio(lab / "dtx.amr")
    assert call.duration_s == 30
    data = (lab / "dtx.amr").read_bytes()
    later = read_audio(write(data[:6] + b"\x7c" * 50 + data[6:]))  # 50 frames of no data
    np.testing.assert_allclose(later.samples, np.append(np.zeros(8000), call.samples), atol=1e-6)


def test_the_pauses_of_a_wideband_call(write):
    speech, noise = b"\x04" + bytes(17), b"\x4c" + bytes(5)
    signal = read_audio(write(b"#!AMR-WB\n" + (speech * 10 + noise + b"\x7c" * 39) * 2))
    assert (signal.rate, signal.duration_s) == (16000, 2)


def sphere(coding, kind, channels):
    """Shorten as in T. Robinson's report CUED/F-INFENG/TR.156: blocks of first differences."""

    def rice(value, width):
        return "0" * (value >> width) + "1" + format(value, "064b")[64 - width :]

    def long(value):
        return rice(value.bit_length(), 2) + rice(value, value.bit_length())

    count, size = channels.shape[1], 100
    bits = "".join(map(long, (kind, len(channels), size, 0, 0, 0)))
    steps = np.diff(channels, prepend=0).tolist()
    for start in range(0, count, size):
        for own in steps:
            folded = [
                2 * step if step >= 0 else -2 * step - 1 for step in own[start : start + size]
            ]
            bits += rice(1, 2) + rice(4, 3) + "".join(rice(value, 5) for value in folded)
    bits += rice(4, 2)
    bits += "0" * (-len(bits) % 32)
    name = f"{coding},embedded-shorten-v2.00"
    header = (
        f"NIST_1A\n   1024\nchannel_count -i {len(channels)}\nsample_count -i {count}\n"
        f"sample_rate -i 8000\nsample_n_bytes -i {1 + (coding == 'pcm')}\n"
        f"sample_byte_format -s2 01\nsample_coding -s{len(name)} {name}\nend_head\n"
    )
    return header.ljust(1024).encode() + b"ajkg\2" + int(bits, 2).to_bytes(len(bits) // 8)


VALUES = np.round([120 * np.sin(np.arange(800) / 9), 90 * np.sin(np.arange(800) / 5)]).astype(int)


def test_shorten_with_16_bit_samples(lab, write):
    assert read_audio(lab / "shorten.sph").duration_s == 1
    signal = read_audio(write(sphere("pcm", 5, VALUES)), channel="all")
    np.testing.assert_array_equal(signal.samples.T * 32768, VALUES)


def test_shorten_with_mu_law_samples(write):
    """Shorten stores the rank of each code, and G.711 gives the level of a rank."""
    ranks = np.where(VALUES < 0, -VALUES - 1, VALUES)
    levels = np.sign(VALUES) * (((ranks % 16 * 8 + 132) << ranks // 16) - 132)
    data = sphere("ulaw", 8, VALUES)
    np.testing.assert_array_equal(read_audio(write(data), channel="all").samples.T * 32768, levels)
    part = read_audio(write(data), channel=1, start_s=0.05)
    np.testing.assert_array_equal(part.samples * 32768, levels[1, 400:])
    with pytest.raises(InputError, match="damaged"):
        read_audio(write(data[:-200]))
    with pytest.raises(InputError, match="too long"):
        read_audio(
            write(
                data.replace(b"count -i 800\n", b"count -i 99999999\n").replace(
                    b"     ajkg", b"ajkg"
                )
            )
        )


def test_a_cut_off_shorten_file(write):
    with pytest.warns(InputWarning, match=r"cut off|damaged"):
        read_audio(write(sphere("pcm", 5, np.tile(VALUES[:1], 10))[:4000]))


@pytest.mark.parametrize("name", ["late_audio.mp4", "burst.webm", "dtx.amr", "pcm", "ulaw"])
def test_random_damage_gives_audio_or_a_refusal(lab, survivors, name, capfd):
    kind = {"pcm": 5, "ulaw": 8}.get(name)
    data = sphere(name, kind, VALUES) if kind else (lab / name).read_bytes()
    signals = survivors(read_audio, [data] * 40, seed=7)
    assert signals
    assert all(len(signal) and np.isfinite(signal.samples).all() for signal in signals)
    assert capfd.readouterr().err == ""
