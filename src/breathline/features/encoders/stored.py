"""An encoder in a study: one safetensors file, with torchaudio's names and the layout as JSON."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from safetensors import SafetensorError, safe_open

from breathline.errors import InputError
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.names import COMMIT
from breathline.io.atomic import atomic
from breathline.io.stored import FORMAT_VERSION, check_version, damaged


def write_encoder(path: Path, layout: Layout, tensors: Mapping[str, Any]) -> None:
    from safetensors.torch import save_file

    header = {"format_version": str(FORMAT_VERSION), "layout": json.dumps(asdict(layout))}
    with atomic(path) as partial:
        save_file({name: value.contiguous() for name, value in tensors.items()}, partial, header)


@contextmanager
def _opened(path: Path, framework: str) -> Iterator[Any]:
    try:
        with safe_open(path, framework) as file:
            check_version(path, {"format_version": int(file.metadata()["format_version"])})
            yield file
    except InputError:
        raise
    except (SafetensorError, OSError, RuntimeError, KeyError, TypeError, ValueError) as error:
        raise damaged(path, error) from None


def read_layout(path: Path) -> Layout | None:
    """None for a file without one, which has the layout of a torchaudio bundle."""
    with _opened(path, "numpy") as file:
        text = file.metadata().get("layout")
        return Layout(**json.loads(text)) if text else None


def stored_commit(path: Path) -> str | None:
    layout = read_layout(path)
    return layout.commit if layout else None


def read_tensors(path: Path, names: Iterable[str]) -> dict[str, Any]:
    with _opened(path, "pt") as file:
        return {name: file.get_tensor(name) for name in names}


def require_commit(layout: Layout, revision: str | None, path: Path) -> None:
    """A saved model names the commit that it was trained on."""
    if revision and COMMIT.fullmatch(revision) and layout.commit != revision:
        raise InputError(
            f"{path} holds revision {layout.commit} of the encoder, but {revision} is needed. "
            f"Train the model again, or set `revision: {revision}` and run the workflow."
        )
