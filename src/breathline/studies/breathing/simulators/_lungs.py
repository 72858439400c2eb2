"""A lung that speaks: when the syllables fall, how loud they are, and what air they use."""

from dataclasses import dataclass, field

import numpy as np

from breathline.dsp.signal import Array


@dataclass(frozen=True)
class Habits:
    """How a style of speech is phrased."""

    phrase_s: float
    phrase_spread: float
    """Standard deviation of the logarithm of a phrase's length."""
    loudness_spread_db: float
    dry_pause_s: tuple[float, float]
    """Range of the pauses in which no breath is taken."""
    anticipation: float
    """How far the depth of a breath follows the air that the coming phrases need, from 0 to 1."""
    listening: float
    """Chance of falling silent after a breath group, and breathing quietly."""


@dataclass(frozen=True)
class Lungs:
    """What differs between speakers. Volumes are in litres above the resting level."""

    flow_l_s: float
    fill_l_s: float
    syllable_s: float
    phrase_scale: float
    dry_pauses: float
    """Chance that a pause has no breath in it."""

    @staticmethod
    def draw(rng: np.random.Generator) -> "Lungs":
        return Lungs(
            flow_l_s=rng.uniform(0.14, 0.24),
            fill_l_s=rng.uniform(1.3, 2.2),
            syllable_s=rng.uniform(0.18, 0.26),
            phrase_scale=rng.uniform(0.8, 1.25),
            dry_pauses=rng.uniform(0.25, 0.45),
        )


@dataclass(frozen=True)
class Syllable:
    start_s: float
    length_s: float
    level_db: float
    volume_l: float
    has_fricative: bool


@dataclass
class Speech:
    """A growing timeline: syllables, inhalations and coughs (start, end, litres), lung volume."""

    syllables: list[Syllable] = field(default_factory=list)
    inhalations: list[tuple[float, float, float]] = field(default_factory=list)
    coughs: list[tuple[float, float, float]] = field(default_factory=list)
    times_s: list[float] = field(default_factory=lambda: [0.0])
    volumes_l: list[float] = field(default_factory=lambda: [0.0])

    @property
    def now_s(self) -> float:
        return self.times_s[-1]

    @property
    def volume_l(self) -> float:
        return self.volumes_l[-1]

    def move(self, length_s: float, change_l: float, eased: bool = False) -> None:
        steps = np.linspace(0, 1, 13 if eased else 2)[1:]
        shape = (1 - np.cos(np.pi * steps)) / 2 if eased else steps
        self.volumes_l.extend(self.volume_l + change_l * shape)
        self.times_s.extend(self.now_s + length_s * steps)

    def inhale(self, length_s: float, depth_l: float) -> None:
        self.inhalations.append((self.now_s, self.now_s + length_s, depth_l))
        self.move(length_s, depth_l, eased=True)

    def volume_at(self, times_s: Array) -> Array:
        return np.asarray(np.interp(times_s, self.times_s, self.volumes_l))


_Phrase = list[tuple[float, float, bool, float]]  # length, level, fricative, litres used
_LONGEST_GROUP_S = 7.0


def speak(
    lungs: Lungs,
    habits: Habits,
    length_s: float,
    rng: np.random.Generator,
    bouts_per_min: float = 0.0,
) -> Speech:
    """Breath group after breath group, until `length_s` has passed."""
    speech = Speech()
    usual_l = lungs.flow_l_s * habits.phrase_s * lungs.phrase_scale / (1 - lungs.dry_pauses)
    due_s = rng.uniform(0, 60 / bouts_per_min) if bouts_per_min else np.inf
    while speech.now_s < length_s:
        group = [_phrase(lungs, habits, rng)]
        while rng.random() < lungs.dry_pauses:
            longer = [*group, _phrase(lungs, habits, rng)]
            if sum(syllable[0] for phrase in longer for syllable in phrase) > _LONGEST_GROUP_S:
                break
            group = longer
        need_l = sum(syllable[3] for phrase in group for syllable in phrase)
        goal_l = usual_l + habits.anticipation * (need_l - usual_l) + rng.normal(0, 0.06)
        depth_l = max(goal_l - speech.volume_l, 0.15)
        speech.move(rng.uniform(0.03, 0.2), -0.01)
        speech.inhale(0.2 + depth_l / lungs.fill_l_s * rng.uniform(0.7, 1.1), depth_l)
        speech.move(rng.uniform(0.03, 0.12), 0.0)
        for number, phrase in enumerate(group):
            if number:
                pause_s = rng.uniform(*habits.dry_pause_s)
                speech.move(pause_s, -0.03 * pause_s)
            for syllable_s, level_db, has_fricative, used_l in phrase:
                speech.syllables.append(
                    Syllable(speech.now_s, syllable_s, level_db, speech.volume_l, has_fricative)
                )
                speech.move(syllable_s, -used_l)
        if speech.now_s >= due_s:
            _cough(speech, lungs, rng)
            due_s += rng.uniform(0.5, 1.5) * 60 / bouts_per_min
        if rng.random() < habits.listening:
            speech.move(rng.uniform(0.5, 1.0), -speech.volume_l, eased=True)
            for _ in range(rng.integers(1, 3)):
                tidal_l = rng.uniform(0.35, 0.55)
                speech.inhale(rng.uniform(1.1, 1.6), tidal_l)
                speech.move(rng.uniform(1.6, 2.4), -tidal_l, eased=True)
    return speech


def _cough(speech: Speech, lungs: Lungs, rng: np.random.Generator) -> None:
    """A quick deep breath, then one to three times: the glottis shuts, and air bursts out."""
    expelled_l = rng.uniform(0.35, 0.6) * 0.75 ** np.arange(rng.integers(1, 4))
    depth_l = max(expelled_l.sum() - speech.volume_l, 0.3)
    speech.move(rng.uniform(0.03, 0.2), -0.01)
    speech.inhale(0.15 + 0.6 * depth_l / lungs.fill_l_s, depth_l)
    for litres in expelled_l:
        speech.move(rng.uniform(0.08, 0.2), 0.0)
        length_s = rng.uniform(0.24, 0.4)
        speech.coughs.append((speech.now_s, speech.now_s + length_s, litres))
        speech.move(0.25 * length_s, -0.6 * litres)
        speech.move(0.75 * length_s, -0.4 * litres)


def _phrase(lungs: Lungs, habits: Habits, rng: np.random.Generator) -> _Phrase:
    length_s = habits.phrase_s * lungs.phrase_scale * rng.lognormal(0, habits.phrase_spread)
    count = max(round(min(length_s, _LONGEST_GROUP_S) / lungs.syllable_s), 2)
    lengths_s = lungs.syllable_s * rng.uniform(0.65, 1.35, count)
    lengths_s[-1] *= 1.4  # speakers slow down at the end of a phrase
    levels_db = rng.normal(0, habits.loudness_spread_db) + rng.normal(0, 2.5, count)
    fricatives = rng.random(count) < 0.3
    used_l = lungs.flow_l_s * lengths_s * 10 ** (levels_db / 30) * np.where(fricatives, 1.35, 0.85)
    return list(zip(lengths_s, levels_db, fricatives, used_l, strict=True))
