"""Store an encoder that is published in the form of `transformers`."""

from dataclasses import replace
from pathlib import Path

from breathline.corpora.manifest import user_path
from breathline.errors import InputError
from breathline.features.encoders import folders, hub
from breathline.features.encoders.checkpoints import read_checkpoint
from breathline.features.encoders.names import names_a_hub_model
from breathline.features.encoders.stored import write_encoder


def write_published(weights: str, revision: str | None, extractor: str, path: Path) -> None:
    """`weights` is a name on the hub, or a folder."""
    if names_a_hub_model(weights):
        snapshot = hub.snapshot(weights, revision)
        layout, tensors = read_checkpoint(snapshot.find, weights, extractor)
        write_encoder(path, replace(layout, commit=snapshot.commit), tensors)
    elif (folder := user_path(weights)).is_dir():
        write_encoder(path, *read_checkpoint(folders.in_folder(folder), folder, extractor))
    else:
        raise InputError(
            f"`weights: {weights}` is neither a folder nor a Hugging Face name such as "
            "openai/whisper-base. Correct it."
        )
