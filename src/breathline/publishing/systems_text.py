"""The sentences of a methods text on systems: their models, features and training."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath

from breathline import plugins
from breathline.job_types import Entry, MethodsJob
from breathline.options import member_names, start_key
from breathline.publishing.prose import code, keys, listed, span, value
from breathline.tables.cell import Cell
from breathline.tables.choices import saved_description

_MOST_NAMED = 8
# What each built-in part is, as a paper would say it. Any other goes by its docstring.
_MODELS = {
    "attention_rnn": "a GRU encoder with an attending LSTM decoder [@nallanthighal2022]",
    "breathnet": "breathline's network of convolutions and an LSTM",
    "cdnn": "a convolutional dense network on Mel chunks [@yadav2021]",
    "cnn_lstm": "a CNN with an LSTM on the waveform [@markitantov2020]",
    "cnn_rnn": "a convolutional recurrent network [@ilerialkan2019]",
    "conv_lstm": "a time convolution with an LSTM [@mitra2024]",
    "coughnet": "breathline's fully convolutional cough detector",
    "demographics": "a regression on the speaker's details alone",
    "dtw_knn": "a vote of the nearest breaths under dynamic time warping",
    "ivector": "a dense network on i-vectors [@dehak2011; @yadav2021]",
    "lenet": "LeNet-5 on a snippet's log-Mel image [@nallanthighal2022]",
    "linear_svm": "a linear support vector machine",
    "loudness": "a rule by which a louder burst is more likely a cough",
    "lstm": "an LSTM on spectral frames [@nallanthighal2021]",
    "majority": "the commonest class of the training set",
    "median": "the median of the training set",
    "mel_cnn_rnn": "a convolutional recurrent network on spectra",
    "pause_rule": "a rule by which every long pause ends in an inhalation",
    "phonation": "a regression on the length and fading of a held vowel",
    "probe": "a logistic regression on each frame",
    "raw_cnn": "a CNN on the waveform [@nallanthighal2021]",
    "spectral_cnn": "a CNN on spectral frames [@nallanthighal2021]",
    "spectrum_svr": "a support vector regression on spectrum descriptors",
    "xgboost": "boosted trees on each transient [@nallanthighal2022]",
}
_EXTRACTORS = {
    "above_floor": "Mel bands over the noise floor",
    "hht": "the Hilbert-Huang transform [@ilerialkan2019]",
    "level": "the short-time level",
    "logmel": "log-Mel spectra",
    "spectrogram": "power spectra",
    "voice": "level, pitch and periodicity",
    "wav2vec2": "layers of a frozen encoder of the wav2vec 2.0 family [@baevski2020]",
    "waveform": "the waveform",
    "whisper": "layers of Whisper's frozen encoder [@radford2022]",
}
_ALWAYS_SAID = ("target", "protocol", "loss", "window_s")
_TRAINING = ("optimizer", "learning_rate", "batch_size", "epochs", "patience", "keep_epoch")


def what_is(kind: str, name: str) -> str:
    if known := {"model": _MODELS, "extractor": _EXTRACTORS}.get(kind, {}).get(name):
        return known
    whose = (
        f"our own {kind} {code(PurePath(name).name)}" if plugins.is_own_file(name) else code(name)
    )
    summary = re.sub(r"[`*\[\]]", "", plugins.about(kind, name).summary).partition(". ")[0]
    if summary[1:2].islower() or summary[1:2] == " ":
        summary = summary[0].lower() + summary[1:]
    return f"{whose}, {summary.rstrip('.')}" if summary else whose


def trains_a_network(system: Entry) -> bool:
    is_trained = not member_names(system) and not system.get("pretrained")
    return is_trained and "build" in plugins.about("model", system["model"]).defines


def systems(job: MethodsJob, cells: Sequence[Cell]) -> Iterator[str]:
    """Systems of one model are described together."""
    further = {name for seeds in job["seeds"].values() for name in seeds[1:]}
    in_table = {cell.system for cell in cells}
    alike: dict[object, dict[str, Entry]] = {}
    for name, system in job["systems"].items():
        first_seed = re.sub(r"_seed-\d+$", "", name)
        is_seed = name in further or (first_seed != name and first_seed in job["systems"])
        if is_seed and name not in in_table:
            continue
        start = start_key(system)
        key = (system["task"], system["model"], start, start and system[start])
        alike.setdefault(name if member_names(system) else key, {})[name] = system
    for own in alike.values():
        yield from _combined(own) if member_names(next(iter(own.values()))) else _single(own, cells)
    used = [system for own in alike.values() for system in own.values()]
    yield from _inputs(job, used, cells)
    if shared := [system for system in used if system.get("train_fraction", 1) != 1]:
        splits = hasattr(plugins.load("task", shared[0]["task"]), "split")
        unit = "training recordings, for each speaker" if splits else "training speakers"
        yield (
            "With a `train_fraction`, a fold learnt from that share of its "
            f"{unit}. A larger share held every smaller one, and the validation and test sets "
            "stayed the same."
        )
    repeated: dict[tuple[str, ...], list[str]] = {}
    for name, seeds in job["seeds"].items():
        repeated.setdefault(tuple(str(job["systems"][s]["seed"]) for s in seeds), []).append(name)
    for numbers, names in repeated.items():
        yield f"{_named(names)} trained {len(numbers)} times, with the seeds {listed(numbers)}."


def _named(names: Sequence[str], one: str = "was", several: str = "were") -> str:
    if len(names) > _MOST_NAMED:
        return f"{len(names)} systems, from {code(names[0])} to {code(names[-1])}, {several}"
    return f"{listed(map(code, names))} {one if len(names) == 1 else several}"


def _combined(own: Mapping[str, Entry]) -> Iterator[str]:
    ((name, system),) = own.items()
    members = member_names(system)
    among = listed(map(code, members)) if len(members) <= _MOST_NAMED else f"{len(members)} systems"
    if system.get("best_of"):
        yield f"In each fold, {code(name)} took the one of {among} that was best on validation."
    else:
        how = keys(system, ("calibrate", "max_lag_s")) if system["task"] == "breathing" else ""
        yield f"{code(name)} averaged the predictions of {among}{how}."


def _single(own: Mapping[str, Entry], cells: Sequence[Cell]) -> Iterator[str]:
    first = next(iter(own.values()))
    every = dict.fromkeys(key for system in own.values() for key in system)
    varied = [key for key in every if any(s.get(key) != first.get(key) for s in own.values())]
    model_keys = plugins.about("model", first["model"]).keys
    saved = [
        saved_description(cell.train, one.stored, fold)
        for cell in {(c.train, c.system): c for c in cells if c.system in own}.values()
        for one in cell.each_seed()
        for fold in range(cell.folds)
    ]
    sizes = [model["parameters"] for model in saved if model["parameters"]]
    text = f"{_named(list(own), 'is', 'are each')} {what_is('model', first['model'])}"
    text += keys(first, [key for key in model_keys if key not in varied])
    text += f", with {span(sizes)} parameters" if sizes else ""
    if first["features"] and "features" not in varied:
        text += f", on the features {listed(map(code, first['features']))}"
    yield f"{text}."
    if first.get("pretrained"):
        yield f"It was taken from {_start(first)} as it was, and learnt nothing here."
    else:
        yield from _training(first, varied, [_last_epoch(model) for model in saved])
    if varied and len(own) <= _MOST_NAMED:
        each = [f"{code(name)}{keys(system, varied)}" for name, system in own.items()]
        yield f"The systems differ thus: {'; '.join(each)}."
    elif varied:
        taken = {
            key: dict.fromkeys(code(value(s.get(key))) for s in own.values()) for key in varied
        }
        each = [f"{code(key)} ({', '.join(values)})" for key, values in taken.items()]
        yield f"The systems differ in {listed(each)}."


def _last_epoch(model: Entry) -> int:
    """A spirometry fold has the epochs of several networks."""
    return max((int(step.get("epoch", 0)) for step in model["history"]), default=0)


def _start(system: Entry) -> str:
    name = system[str(start_key(system))]
    return f"breathline's {name} model" if name in ("starter", "teacher") else code(name)


def _training(system: Entry, varied: Sequence[str], epochs: Sequence[int]) -> Iterator[str]:
    """Keys that are not said have their defaults."""
    defaults, is_network = plugins.about("task", system["task"]).keys, trains_a_network(system)
    if is_network:
        defaults = defaults | plugins.about("keys", "Network").keys
    said = [
        key
        for key, schema in defaults.items()
        if key in system
        and (system[key] != schema["default"] or key in (*_ALWAYS_SAID, *_TRAINING))
        and (is_network or key not in ("loss", "window_s"))
    ]
    if plugins.is_own_file(loss := system.get("loss")):
        said += plugins.about("loss", str(loss)).keys
    settings = keys(system, [key for key in (*said, "augment") if key not in varied])
    if not is_network:
        if settings:
            yield f"This was with {settings[2:-1]}."
        return
    cited = [("@kingma2014", system["optimizer"] == "adam"), ("@zwald2012", loss == "berhu")]
    sources = "; ".join(key for key, is_used in cited if is_used)
    start = (
        f"from the weights of {_start(system)}"
        if system.get("init_from")
        else "from random weights"
    )
    length = (
        f" and ran for {span(epochs)} epoch{'s' if max(epochs) > 1 else ''}" if any(epochs) else ""
    )
    yield f"Training started {start}{length}{settings}{f' [{sources}]' if sources else ''}."


def _inputs(job: MethodsJob, used: Sequence[Entry], cells: Sequence[Cell]) -> Iterator[str]:
    # A trained fold knows the commit that an encoder's name stood for.
    pinned = {
        name: entry
        for cell in cells
        for name, entry in saved_description(cell.train, cell.stored, 0)["features"].items()
    }
    for name in dict.fromkeys(name for system in used for name in system["features"]):
        entry = pinned.get(name, job["features"][name])
        extractor = job["features"][name]["extractor"]
        own = keys(entry, plugins.about("extractor", extractor).keys)
        yield f"The features {code(name)} hold {what_is('extractor', extractor)}{own}."
    for name, entry in job["augmentations"].items():
        how = keys(entry, entry)
        yield f"The augmentation {code(name)} added a changed copy of each training recording{how}."
