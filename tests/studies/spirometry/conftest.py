from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT

from breathline.corpora.prepared import Recording
from breathline.dsp.signal import Signal
from breathline.features.cache import Item
from breathline.features.extract import extract_whole
from breathline.planning.config import resolve
from breathline.planning.layers import merged, read_layer, shipped_files
from breathline.studies.spirometry import task as spirometry
from breathline.studies.spirometry.simulators import vowels
from breathline.training.fold import Fold
from breathline.training.saved import SavedModel, load_model, save_model


@pytest.fixture(scope="session")
def demo_config():
    """The shipped config under some overlays."""
    shipped = [read_layer(path) for path in shipped_files(ROOT)]
    return lambda *overlays: resolve(merged([*shipped, *overlays]))


@pytest.fixture(scope="session")
def clinic(demo_config):
    """For each name of features, one simulated /i/ of each of 130 people."""
    entries = demo_config().features
    items = {"logmel80": [], "voice": [], None: []}
    for number in range(130):
        rng = np.random.default_rng(number)
        person = vowels.draw_person(rng, patients=0.6)
        audio = Signal(vowels.record(person, "i", rng)[0].astype(np.float32), 16000)
        labels = {"vowel": "i", **vowels.manifest_labels(person)}
        recording = Recording(f"r{number}", f"s{number}", audio, labels, origin=f"row {number}")
        for name, found in items.items():
            found.append(Item(recording, (extract_whole(audio, entries[name]),) if name else ()))
    return items


@pytest.fixture(scope="session")
def study(clinic, demo_config, tmp_path_factory):
    """Train a demo system on 50 people, validate on 20, store it, load it and predict 60."""

    def run(system, relabel=None, **changes):
        config = demo_config({"systems": {system: changes}})
        settings = config.systems[system]
        items = clinic[next(iter(settings["features"]), None)]
        if relabel:
            items = [
                replace(item, recording=replace(item.recording, labels=relabel(i, {**labels})))
                for i, item in enumerate(items)
                if (labels := item.recording.labels)
            ]
        spirometry.check([item.recording for item in items[:70]], settings)
        fitted = spirometry.train(Fold(settings, items[:50], items[50:70]))
        folder = tmp_path_factory.mktemp(system)
        save_model(SavedModel(**vars(fitted), settings=settings, folder=folder))
        model = load_model(folder)
        return model, spirometry.predict(model, items[70:]), items

    return run
