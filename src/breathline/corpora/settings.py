"""The keys of an entry under `corpora:`, beside those that name its source."""

from dataclasses import dataclass

from breathline.options import Count, Fraction, Literal, NonNegative, Positive, Whole


@dataclass(frozen=True)
class AudioSettings:
    """What of a corpus's preparation a model depends on."""

    rate_hz: Positive = 16000
    highpass_hz: NonNegative = 50


@dataclass(frozen=True)
class Options:
    folds: Count | Literal["loso"] | None = None
    """Speaker folds; 1 holds out a fifth of the speakers, and `loso` leaves out one speaker at a
    time. Null follows the manifest's `split` or `fold` column, or else makes 5 (fewer with fewer
    speakers). Where `split` has `test` rows, every fold tests those, and the folds differ only in
    their validation speakers."""
    split_seed: Whole = 0
    """The seed with which speakers are assigned to folds."""
    train_on_test_split: bool = False
    """True ignores the manifest's `split` column, so that its `test` rows are trained on too."""
    speaker_ids: Literal["shared", "own"] = "shared"
    """`own` says that a speaker of another corpus with the same id is another person."""
    shards: Count = 8
    """Groups of speakers that are prepared, and have their features extracted, as one job."""
    where: dict[str, tuple[str, ...]] | None = None
    """Keep only the rows whose columns hold one of these values: `{activity: [read]}`."""
    exclude: dict[str, tuple[str, ...]] | None = None
    """Leave out the rows whose columns hold one of these values: `{speaker: ["024"]}`."""
    data: Literal["real", "modelled", "simulated"] = "real"
    """Where the references come from: the default for rows without this column."""
    on_bad_file: Literal["stop", "skip"] = "stop"
    """`skip` lists missing and unreadable files in qc.csv and goes on without them."""
    audio_rate_hz: Positive = AudioSettings.rate_hz
    """Rate of the prepared audio."""
    highpass_hz: NonNegative = AudioSettings.highpass_hz
    """High-pass for the audio; 0 for none."""
    reference_rate_hz: Positive = 25
    """Rate of the prepared belt."""
    belt_lowpass_hz: Positive = 4
    """Low-pass for the belt."""
    belt_drift_hz: NonNegative = 0.03
    """High-pass for the belt, which removes its drift; 0 for none."""
    sync: Literal["given", "estimate"] = "given"
    """`estimate` finds the offset of each belt whose row has no `belt_offset_s`."""
    sync_max_s: Positive = 10
    """Largest offset that is searched for."""
    sync_min_confidence: Fraction = 0.35
    """An estimated offset with less confidence is not applied, and is flagged in qc.csv."""
    breath_labels: tuple[str, ...] = ("breath", "inhalation", "inhale", "in", "b", "")
    """Event labels that mean an inhalation, in any letter case."""
    labelled_events: tuple[str, ...] | None = None
    """The kinds of event that the `events` files mark wherever they occur: `[breath, cough]`. No
    other kind is scored. Null infers it from each file."""
    code_page: str | None = None
    """The encoding of a manifest, belt or label file that is not Unicode: `cp1251`, `gbk`, ..."""
    audio_channel: Whole | str | None = None
    """The audio channel to use: `left`, `right`, `all` or a number from 0. Null mixes them. This
    key and those below are the defaults for rows without the column of the same name."""
    belt_channel: Whole | str | tuple[Whole | str, ...] | None = None
    """The belt's channel, by name or by number from 0. Several are summed."""
    belt_weights: tuple[float, ...] | None = None
    """A factor for each of those channels: `[2, 1]`. A negative one turns its channel over."""
    belt_rate: Positive | None = None
    """The belt's samples a second, for files that do not state them."""
    belt_block: Whole | None = None
    """Which recording to read from a belt file that holds several, counted from 0."""
    belt_sign: Literal[1, -1] | None = None
    """-1 if the belt falls on inhalation."""
    belt_offset_s: float | None = None
    """The time in the audio at which the belt's time 0 lies."""
    event_tier: str | tuple[str, ...] | None = None
    """The tiers or the column that hold the events. Null reads all but words and phones."""
    label_map: dict[str, str] | None = None
    """What your own labels mean, in any letter case: `{ein: breath, husten: cough}`."""
