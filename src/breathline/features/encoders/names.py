"""What the text under an encoder's `weights` names."""

import re
from pathlib import Path

from breathline.options import Settings

EXTRACTORS = ("wav2vec2", "whisper")
UNTRAINED = "untrained"
COMMIT = re.compile(r"[0-9a-f]{40}")

_HUB_NAME = re.compile(r"(\w[\w.-]*)/\w[\w.-]*", re.ASCII)
_FILE_ENDINGS = (".pth", ".pt", ".bin", ".ckpt", ".safetensors", ".json")


def names_a_hub_model(weights: str) -> bool:
    """`owner/model` is a model on Hugging Face, unless `owner` is a folder here."""
    found = _HUB_NAME.fullmatch(weights)
    return bool(found and not weights.endswith(_FILE_ENDINGS) and not Path(found[1]).is_dir())


def is_from_hub(features: Settings) -> bool:
    return features["extractor"] in EXTRACTORS and names_a_hub_model(features["weights"])


def names_a_file(weights: str) -> bool:
    """Whether `weights` is the path of a file or folder, whether or not that exists."""
    if weights == UNTRAINED or names_a_hub_model(weights):
        return False
    return bool(re.search(r"[./\\$~]", weights)) or Path(weights, "config.json").is_file()
