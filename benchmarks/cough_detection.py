"""Whole-recording cough detection: features once, against features for every snippet.

Times are processor time on one thread. Weights are random, which does not change the work.

    python benchmarks/cough_detection.py [MINUTES]
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import torch

from breathline import plugins
from breathline.dsp.signal import Signal
from breathline.dsp.spectra import log_mel
from breathline.io.audio import read_audio
from breathline.studies.breathing.simulators import conversational
from breathline.studies.cough.detection import detect
from breathline.training.saved import SavedModel

BANDS, SNIPPET_S, HOP_S = 64, 1.0, 0.1


def untrained(name: str) -> tuple[SavedModel, torch.nn.Module]:
    module = plugins.load("model", name)
    network = module.build(module.Options(), 100, BANDS).eval()
    model = SavedModel(
        arrays={key: value.numpy() for key, value in network.state_dict().items()},
        facts={"threshold": 0.5, "input_shape": [100, BANDS]},
        settings={"task": "cough", "model": name},
    )
    return model, network


def whole(model: SavedModel, audio: Signal) -> None:
    detect(model, log_mel(audio, BANDS))


def sliding(network: torch.nn.Module, audio: Signal) -> None:
    starts_s = np.arange(0, audio.duration_s - SNIPPET_S, HOP_S)
    for batch in np.array_split(starts_s, len(starts_s) // 64):
        snippets = [log_mel(audio.crop(s, s + SNIPPET_S), BANDS).samples[:100] for s in batch]
        with torch.inference_mode():
            network(torch.from_numpy(np.stack(snippets)))


def speed(work: Callable[[Signal], None], audio: Signal) -> float:
    work(audio.crop(0, 10))
    start = time.process_time()
    work(audio)
    return audio.duration_s / (time.process_time() - start)


def main(minutes: int) -> None:
    torch.set_num_threads(1)
    with TemporaryDirectory() as folder:
        options = conversational.Options(speakers=1, bouts_per_min=4)
        minute = read_audio(Path(folder, conversational.write(options, Path(folder))[0]["audio"]))
    long = minute.with_samples(np.tile(minute.samples, minutes))
    print("model          times real time  sliding  gain")
    for name, audio in {"lenet": minute, "attention_rnn": minute, "coughnet": long}.items():
        model, network = untrained(name)
        ours, plain = speed(partial(whole, model), audio), speed(partial(sliding, network), minute)
        print(f"{name:14} {ours:15.0f} {plain:8.0f} {ours / plain:5.1f}")
    tracemalloc.start()
    whole(model, long)
    share = tracemalloc.get_traced_memory()[1] / long.samples.nbytes
    print(f"coughnet on {minutes} min: arrays peak at {share:.2f} of the audio's own size")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 60)
