"""Random scenes for training cough detectors: coughs, speech and decoys under one channel.

Cough corpora and speech corpora differ in microphone, codec and noise, which is easily learnt.
Here every piece gets a random channel of its own and the scene another, so a channel tells nothing.
"""

import numpy as np
from numpy.random import Generator

from breathline.corpora import synthetic_sounds
from breathline.corpora.synthetic_sounds import RATE, log_uniform, swell, unit
from breathline.dsp import augment, codecs
from breathline.dsp.signal import Array, Signal, padded
from breathline.studies.cough.pieces import Material, Piece, faded, faster, loud, mixed, stretch

_PIECE = augment.Options(
    rt60_s=(0.08, 0.7), direct_db=(-3, 15), snr_db=(20, 55), colour_db=10, chance=0.5
)
_SCENE = augment.Options(rt60_s=(0.1, 0.9), direct_db=(-3, 15), colour_db=8, chance=0.35)


def render(material: Material, length_s: float, rng: Generator) -> Piece:
    count, placed = round(length_s * RATE), []
    talker = _pick(material.other, rng)
    style = rng.choice(["turns", "overlap", "alone"], p=[0.55, 0.15, 0.3])
    if style == "overlap":
        speech = loud(stretch(talker, length_s, rng))
        placed.append((Piece(speech * log_uniform(rng, 0.15, 0.7)), 0))
    at_s, talking = rng.uniform(-0.5, 0.3), rng.random() < 0.5
    while at_s < length_s - 0.2:
        if talking and style == "turns":
            piece = Piece(loud(stretch(talker, rng.uniform(0.4, 2), rng)))
        else:
            piece = event(material, rng)
            gain = log_uniform(rng, 0.6 if style == "overlap" else 0.25, 3)
            piece = piece.with_samples(piece.samples * gain)
        placed.append((piece, round(at_s * RATE)))
        at_s += len(piece.samples) / RATE + log_uniform(rng, 0.02, 1.5 if style == "alone" else 0.5)
        talking = not talking
    scene = mixed(placed, count)
    return scene.with_samples(_record(scene.samples, rng).samples)


def _pick(sources: list[Array], rng: Generator) -> Array:
    return sources[rng.integers(len(sources))]


def event(material: Material, rng: Generator) -> Piece:
    """A cough or a decoy, through a channel of its own."""
    labelled = (
        (_timed_cough, 8, material.timed_coughs),
        (_timed_sound, 12, material.timed_sounds),
        (_sound, 18, material.sounds),
        (_backdrop, 14, material.backdrops),
    )
    present = [(maker, share) for maker, share, pieces in labelled if pieces]
    makers, shares = zip(*_EVENTS, *present, strict=True)
    maker = makers[rng.choice(len(makers), p=np.array(shares) / sum(shares))]
    piece = maker(material, rng)
    audio = Signal(loud(padded(piece.samples, 0, len(piece.samples) + 1600)), RATE)
    audio = augment.augment(audio, _PIECE, rng)[0]
    # What comes from the cough corpus has been through its line already.
    if maker not in (_cough, _reversed_cough, _reshaped_cough, _wheezy_laugh):
        line = rng.random()
        if line < 0.2:
            audio = codecs.through_gsm(audio)
        elif line < 0.3:
            audio = codecs.through_mp3(audio, kbit_s=int(rng.choice([8, 16, 24])))
        elif line < 0.4:
            audio = augment.telephone_band(audio)
    samples = loud(audio.samples)
    if rng.random() < 0.2:
        samples = loud(np.tanh(samples * log_uniform(rng, 0.3, 3)))
    return piece.with_samples(faded(samples))


def _cough(material: Material, rng: Generator) -> Piece:
    """One to four coughs in a row from one recording."""
    # Of two recordings, the one with more coughs: it has more to show before it repeats itself.
    drawn = [material.coughing[i] for i in rng.integers(len(material.coughing), size=2)]
    source = max(drawn, key=lambda p: len(p.coughs_s)) if rng.random() < 0.5 else drawn[0]
    spans = source.coughs_s
    # The first of a series is the one most like a cough heard alone.
    low = 0 if rng.random() < 0.6 else int(rng.integers(len(spans)))
    high = min(low + int(rng.choice([1, 1, 2, 3, 4])), len(spans))
    while high > low + 1 and spans[high - 1, 1] - spans[low, 0] > 2.5:
        high -= 1
    start_s = max(spans[low, 0] - rng.uniform(0.03, 0.4), spans[low - 1, 1] if low else 0)
    end_s = min(spans[high - 1, 1] + 0.2, spans[high, 0] if high < len(spans) else np.inf)
    samples = faded(np.array(source.samples[round(start_s * RATE) : round(end_s * RATE)]))
    speed = log_uniform(rng, 0.82, 1.2)
    return Piece(faster(samples, speed), (spans[low:high] - start_s) / speed)


def _alone(pieces: list[Piece], around_s: tuple[float, float], rng: Generator) -> Piece:
    """One of the pieces, less some time at each end."""
    piece = pieces[rng.integers(len(pieces))]
    before_s, after_s = np.minimum(rng.uniform(*around_s, 2), len(piece.samples) / RATE * 0.42)
    piece = piece.cut(before_s, len(piece.samples) / RATE - after_s)
    return piece.at_speed(log_uniform(rng, 0.82, 1.2))


def _timed_cough(material: Material, rng: Generator) -> Piece:
    return _alone(material.timed_coughs, (0.7, 0.95), rng)


def _timed_sound(material: Material, rng: Generator) -> Piece:
    return _alone(material.timed_sounds, (0.7, 0.95), rng)


def _sound(material: Material, rng: Generator) -> Piece:
    return _alone(material.sounds, (0.0, 0.3), rng)


def backdrop(material: Material, length_s: float, rng: Generator) -> Piece:
    """Each label comes equally often, however much there is of it."""
    groups = list(material.backdrops.values())
    source, speed = _pick(groups[rng.integers(len(groups))], rng), log_uniform(rng, 0.8, 1.3)
    return Piece(stretch(source, length_s * speed, rng)).at_speed(speed)


def _backdrop(material: Material, rng: Generator) -> Piece:
    return backdrop(material, rng.uniform(0.8, 2.5), rng)


def _synthetic_cough(_: Material, rng: Generator) -> Piece:
    """Without these, sounding synthetic would be enough to rule a cough out."""
    return Piece(*synthetic_sounds.coughing(rng))


def _synthetic(_: Material, rng: Generator) -> Piece:
    names = [*synthetic_sounds.OTHER_SOUNDS, "laugh", "laugh", "laugh", "bark", "breath"]
    return Piece(synthetic_sounds.OTHER_SOUNDS[rng.choice(names)](rng)[: 2 * RATE])


def _reversed_cough(material: Material, rng: Generator) -> Piece:
    return Piece(_cough(material, rng).samples[::-1])


def _one_cough(material: Material, rng: Generator) -> Array:
    piece = _cough(material, rng)
    start, end = np.round(np.maximum(piece.coughs_s[0], 0) * RATE).astype(int)
    return padded(piece.samples, start, max(end, start + 1600))


def _steady(sound: Array, rng: Generator, smooth: bool = False) -> Array:
    """A second of noise with the spectrum of `sound`; with its formants alone, if `smooth`."""
    power = np.abs(np.fft.rfft(sound, RATE)) ** 2
    if smooth:
        power = np.convolve(power, np.hanning(400), "same") * np.linspace(0.02, 1, len(power))
    return unit(np.fft.irfft(np.sqrt(power) * np.exp(2j * np.pi * rng.random(len(power)))))


def _reshaped_cough(material: Material, rng: Generator) -> Piece:
    """A cough's timbre in another shape: struck like a knock, or swelling like a breath."""
    sound = _one_cough(material, rng)
    if rng.random() < 0.5:
        decay = np.exp(-np.arange(len(sound)) / RATE / log_uniform(rng, 0.005, 0.02))
        hits = [np.roll(sound, -rng.integers(300, 900)) * decay for _ in range(rng.integers(1, 6))]
        starts_s = np.arange(len(hits)) * log_uniform(rng, 0.12, 0.4)
        return Piece(synthetic_sounds.series(hits, starts_s))
    count = round(rng.uniform(0.3, 1) * RATE)
    return Piece(_steady(sound, rng)[:count] * swell(count, rng.uniform(0.3, 0.6), 0.4))


def _stranger(material: Material, rng: Generator) -> Piece:
    """Another voice, often far higher or lower than any in the corpus."""
    speech = stretch(_pick(material.other, rng), rng.uniform(0.3, 1.5), rng)
    return Piece(faster(speech, log_uniform(rng, 0.75, 1.6)))


def _creature(material: Material, rng: Generator) -> Piece:
    """Speech or coughing beyond any human size: real textures, from growls to squeaks."""
    if rng.random() < 0.35:
        speed = rng.uniform(0.25, 0.45) if rng.random() < 0.7 else rng.uniform(2.4, 3.5)
        return Piece(faster(_cough(material, rng).samples, speed)[: 2 * RATE])
    speed = log_uniform(rng, 0.3, 3.5)
    length_s, layers = rng.uniform(0.3, 1.6) * speed, int(rng.choice([1, 1, 2, 5]))
    voices = [loud(stretch(_pick(material.other, rng), length_s, rng)) for _ in range(layers)]
    sound = faster(synthetic_sounds.series(voices, np.zeros(layers)), speed)
    if rng.random() < 0.4:
        sound = sound * (1 + rng.uniform(0.3, 1.5) * synthetic_sounds.wander(rng, len(sound), 150))
    return Piece(sound[:: rng.choice([1, -1])])


def _vowel(talker: Array, count: int, rng: Generator) -> Array:
    """The `count` samples around the loudest moment of some speech."""
    speech = stretch(talker, 0.8, rng)
    peak = int(np.abs(speech).argmax())
    return padded(speech, peak - count // 2, peak - count // 2 + count)


def _breathy(voice: Array, share: float, rng: Generator) -> Array:
    """A voice mixed with noise that has its formants."""
    spectrum = np.abs(np.fft.rfft(voice)) ** 2
    width = max(round(250 * len(voice) / RATE), 3)
    formants = np.sqrt(np.convolve(spectrum, np.hanning(width + 2), "same"))
    tilt = np.linspace(0.05, 1, len(spectrum)) ** 0.5
    air = np.fft.irfft(np.fft.rfft(rng.standard_normal(len(voice))) * formants * tilt, len(voice))
    return unit(voice) + share * unit(air)


def _glide(samples: Array, first_speed: float, last_speed: float) -> Array:
    count = max(int(2 * (len(samples) - 1) / (first_speed + last_speed)), 2)
    places = np.cumsum(np.linspace(first_speed, last_speed, count))
    return np.interp(places, np.arange(len(samples)), samples).astype(np.float32)


def _spoken_laugh(material: Material, rng: Generator) -> Piece:
    """One talker's vowels, raised in pitch and strung together at the pace of laughter."""
    talker, speed = _pick(material.other, rng), log_uniform(rng, 0.95, 1.8)
    vowel, air, change = _vowel(talker, 8000, rng), log_uniform(rng, 0.03, 1), rng.random() ** 2
    sink = rng.uniform(0.95, 1.01)

    def call(index: int, count: int) -> Array:
        source = _vowel(talker, 8000, rng) if rng.random() < change else vowel
        pace = speed * sink**index * rng.uniform(0.92, 1.08)
        voice = _glide(source, pace, pace * rng.uniform(0.7, 1.1))
        first = (len(voice) - count) // 2 + int(rng.integers(-400, 400))
        return _breathy(padded(voice, first, first + count), air * rng.uniform(0.5, 2), rng)

    return Piece(synthetic_sounds.laughter(rng, call, _steady(vowel, rng, smooth=True)))


def _wheezy_laugh(material: Material, rng: Generator) -> Piece:
    """The ends of a cough, without its explosion, at the pace of laughter."""
    sound = _one_cough(material, rng)

    def call(_: int, count: int) -> Array:
        ending = faster(sound[int(len(sound) * rng.uniform(0.4, 0.65)) :], rng.uniform(0.85, 1.1))
        return padded(ending, 0, count)

    return Piece(synthetic_sounds.laughter(rng, call, _steady(sound, rng)))


def _yelp(material: Material, rng: Generator) -> Piece:
    """A real vowel as a shout, a bark or a sneeze: as short and sudden as a cough, but voiced."""
    vowel, speed = _vowel(_pick(material.other, rng), 8000, rng), log_uniform(rng, 0.8, 2.6)
    calls = []
    for _ in range(rng.choice([1, 1, 2, 3])):
        call = _glide(vowel[rng.integers(1500, 3500) :], speed, speed * rng.uniform(0.45, 1.1))
        call = _breathy(call, log_uniform(rng, 0.03, 0.5), rng) * synthetic_sounds.syllable(
            rng, len(call)
        )
        calls += [call, np.zeros(int(rng.integers(800, 6000)))]
    if rng.random() < 0.3:
        hiss = np.diff(rng.standard_normal(int(rng.integers(1000, 3500))), int(rng.integers(1, 3)))
        calls.insert(0, unit(hiss) * swell(len(hiss), 0.3, 0.1) * log_uniform(rng, 0.1, 1))
    return Piece(np.concatenate(calls))


_EVENTS = (
    (_cough, 35),
    (_synthetic_cough, 1),
    (_synthetic, 27),
    (_creature, 8),
    (_reversed_cough, 2),
    (_reshaped_cough, 5),
    (_stranger, 4),
    (_spoken_laugh, 9),
    (_wheezy_laugh, 3),
    (_yelp, 5),
)


def _record(mix: Array, rng: Generator) -> Signal:
    """The room, the noise and the line that everything in a scene shares."""
    audio = augment.augment(Signal(mix, RATE), _SCENE, rng)[0]
    if rng.random() < 0.75:
        audio = augment.add_noise(audio, rng.uniform(5, 50), rng)
    if rng.random() < 0.2:
        audio = augment.telephone_band(audio)
    samples = audio.samples / (np.abs(audio.samples).max() + 1e-9)
    samples = np.clip(samples * log_uniform(rng, 0.05, 2), -1, 1)
    if rng.random() < 0.15:
        steps = 2.0 ** rng.integers(7, 11)
        samples = np.round(samples * steps) / steps
    return Signal(samples.astype(np.float32), RATE)


def vary(frames_db: Array, target: Array, rng: Generator) -> tuple[Array, Array]:
    """A cheap variant of a scene's (frames, bands) and its (frames,) target.

    Pace, band positions and colour change, so that a scene seen again is not the same.
    """
    count, bands = frames_db.shape
    rows = (rng.integers(count) + np.arange(count) * log_uniform(rng, 0.9, 1.12)).astype(
        int
    ) % count
    columns = np.arange(bands) * rng.uniform(0.94, 1.06) + rng.uniform(-0.015, 0.015) * bands
    weights = np.maximum(1 - np.abs(np.arange(bands)[:, None] - columns.clip(0, bands - 1)), 0)
    colour_db = np.interp(np.arange(bands), np.linspace(0, bands, 8), rng.normal(0, 3.5, 8))
    varied = frames_db[rows].astype(np.float32) @ weights.astype(np.float32)
    return varied + colour_db.astype(np.float32), target[rows]
