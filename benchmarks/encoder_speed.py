"""An encoder's speed and agreement beside `transformers` in float32, on one thread.

Both get the same excerpts of real speech, one from each speaker, and stop at the same layer.
`transformers` hears each excerpt in one piece. Times are processor times, taken in turns.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import torch
import transformers

from breathline import Signal, plugins
from breathline.dsp.blockwise import joined
from breathline.dsp.filters import highpass
from breathline.features.extract import extractor, options_of
from breathline.io.audio import read_audio

Extract = Callable[[Signal], np.ndarray]


def excerpts(count: int, seconds: float) -> list[Signal]:
    folder = Path(os.environ["BREATHLINE_DATA"], "read_speech")
    files = pd.read_csv(folder / "manifest.csv").drop_duplicates("speaker").audio[:count]
    return [read_audio(folder / file, 16000, end_s=seconds) for file in files]


def theirs(name: str, layers: list[int]) -> Extract:
    model = transformers.AutoModel.from_pretrained(name).eval()
    prepare = transformers.AutoFeatureExtractor.from_pretrained(name)
    network = model.encoder if model.config.model_type == "whisper" else model
    if max(layers) < len(model.encoder.layers):
        model.encoder.layers = model.encoder.layers[: max(layers)]
        if network is model.encoder or model.config.do_stable_layer_norm:
            model.encoder.layer_norm = torch.nn.Identity()  # it follows the true last layer alone

    @torch.inference_mode()
    def extract(audio: Signal) -> np.ndarray:
        given = prepare(audio.samples, sampling_rate=16000, return_tensors="pt")
        hidden = network(given[model.main_input_name], output_hidden_states=True).hidden_states
        return torch.stack([hidden[layer][0] for layer in layers], 1).numpy()

    return extract


def ours(settings: dict, weights: Path, before: Callable[[Signal], Signal]) -> Extract:
    extract = extractor(settings, weights)
    return lambda audio: joined(extract(before(audio))).samples


def variants(settings: dict, weights: Path, names: list[str]) -> dict[str, Extract]:
    """A name is a precision, `quiet`, `highpass`, or a piece length such as `5s`."""
    changes = {
        "quiet": lambda audio: audio.with_samples(audio.samples * np.float32(10 ** (-34 / 20))),
        "highpass": lambda audio: highpass(audio, 50),
    }
    found = {}
    for name in names:
        keys = {"chunk_s": float(name[:-1])} if name[0].isdigit() else {"precision": name}
        keys = {} if name in changes else keys
        found[name] = ours(settings | keys, weights, changes.get(name, lambda audio: audio))
    return found


def compare(reference: Extract, tried: dict[str, Extract], sounds: list[Signal]) -> pd.DataFrame:
    rows = []
    for extract in (reference, *tried.values()):
        extract(sounds[0].crop(0, 1))
    for audio in sounds:
        results = {}
        for name, extract in {"transformers": reference, **tried}.items():
            start_s = time.process_time()
            results[name] = extract(audio), time.process_time() - start_s
        exact, exact_s = results["transformers"]
        for name, (frames, spent_s) in results.items():
            pair = (torch.tensor(x[: len(frames)]).float() for x in (frames, exact))
            cosine = float(torch.cosine_similarity(*pair, dim=2).mean(0).min())
            speeds = {"real_time": audio.duration_s / spent_s, "speed_up": exact_s / spent_s}
            rows.append({"variant": name, "cosine": cosine, **speeds})
    return (
        pd.DataFrame(rows)
        .groupby("variant", sort=False)
        .agg(
            {"real_time": "median", "speed_up": ["median", "min", "max"], "cosine": ["mean", "min"]}
        )
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weights", default="facebook/wav2vec2-base-960h")
    parser.add_argument("--extractor", default="wav2vec2")
    parser.add_argument("--layers", type=int, nargs="+", default=[4], help="the worst one counts")
    parser.add_argument("--speakers", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=10)
    usual = ["auto", "quiet", "int8", "float32", "5s", "highpass"]
    parser.add_argument("--variants", nargs="+", default=usual, help=variants.__doc__)
    args = parser.parse_args()
    torch.set_num_threads(1)
    transformers.logging.set_verbosity_error()
    entry = {"extractor": args.extractor, "weights": args.weights, "layers": args.layers}
    with tempfile.TemporaryDirectory() as folder:
        stored = Path(folder, "weights.safetensors")
        plugins.load("extractor", args.extractor).write_weights(options_of(entry), stored)
        sounds = excerpts(args.speakers, args.seconds)
        table = compare(
            theirs(args.weights, args.layers), variants(entry, stored, args.variants), sounds
        )
    print(f"{len(sounds)} excerpts of {args.seconds:g} s\n{table.round(5).to_string()}")
