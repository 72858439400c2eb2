import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from breathline import InputError, InputWarning


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    """A warning about an ordinary file is a fault too."""
    with warnings.catch_warnings(action="error", category=InputWarning):
        yield


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes, exactly as given, into a folder with a space in its name."""

    def write(content, name="file.csv", encoding="utf-8"):
        path = tmp_path / "my study" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def damage():
    """Cuts, overwrites, drops or repeats a random piece of a file's bytes."""

    def damage(data, rng):
        at = int(rng.integers(min(len(data), 64) if rng.random() < 0.4 else len(data)))
        size = int(rng.choice([1, 2, 4, 40]))
        marks = bytes(rng.choice(list(b'0919,;.\t\n" -e:#'), size).tolist())
        middle = [None, rng.bytes(size), marks, b"", data[at : at + size] * 2][rng.integers(5)]
        return data[:at] if middle is None else data[:at] + middle + data[at + size :]

    return damage


@pytest.fixture
def survivors(write, damage):
    """What a reader makes of damaged copies of each file, leaving out those that it refuses."""

    def survivors(read, files, seed, name="file.csv"):
        rng, results = np.random.default_rng(seed), []
        for data in files:
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                results.append(read(write(damage(data, rng), name)))
        return results

    return survivors


@pytest.fixture
def lab():
    """Made-up files in the forms in which labs' instruments and programs save theirs."""
    return Path(__file__).with_name("lab_files")
