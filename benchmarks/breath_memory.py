"""Peak memory of training on as many breaths as BreathBase has, at the thesis's sizes.

    python benchmarks/breath_memory.py FOLDER [BREATHS]

It writes a cache of 5,070 four-channel breaths with all six quantities into FOLDER (11 GB), trains
network 4 on it for one epoch in a process of its own, and deletes it. The breaths are the transform
of one noise, cut to lengths from 0.2 to 0.6 s: their values do not matter for memory.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import measured

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal
from breathline.features.cache import Item, read_cache, write_cache
from breathline.paths import VALUES
from breathline.planning.plan import load_config

CONFIG = load_config(
    Path(__file__).parents[1], {"systems": {"v4": {"model": "cnn_rnn", "version": 4, "epochs": 1}}}
)


def recording(name):
    return Recording(str(name), f"speaker{int(name) % 20}", Signal(np.empty(0), 48_000))


def write(folder, count):
    from breathline.features.extractors import hht

    rng = np.random.default_rng(0)
    whole = hht.extract(Signal(rng.standard_normal((28_800, 4)), 48_000), hht.Options())
    lengths_s = rng.uniform(0.2, 0.65, count)
    write_cache(folder, ((recording(i), 1.0, whole.crop(0, s)) for i, s in enumerate(lengths_s)))


def train(folder):
    from breathline.studies.breath_id import task as breath_id
    from breathline.training.fold import Fold

    items = [Item(recording(name), (s,)) for name, (s, _) in read_cache([folder]).items()]
    held_out = len(items) // 5
    breath_id.train(Fold(CONFIG.systems["v4"], items[held_out:], items[:held_out], CONFIG.features))


def report(folder, count):
    write(folder, count)
    cpu_s, peak_mb = measured([sys.executable, __file__, "--train", folder])
    size_mb = (folder / VALUES).stat().st_size / 1e6
    print(f"{count} breaths, cache {size_mb / 1000:.1f} GB")
    print(f"peak resident memory {peak_mb / 1000:.2f} GB, {peak_mb / size_mb:.0%} of the cache")
    print(f"start-up, scaler and one epoch: {cpu_s:.0f} CPU seconds")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] == "--train":
        train(sys.argv[2])
    else:
        with tempfile.TemporaryDirectory(dir=sys.argv[1]) as cache:
            report(Path(cache), int(sys.argv[2]) if sys.argv[2:] else 5070)
