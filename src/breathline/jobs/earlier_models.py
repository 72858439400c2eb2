"""What a fold takes over from the model that its `pretrained` or `init_from` names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from breathline.options import Job, Settings
from breathline.training import earlier
from breathline.training.saved import SavedModel, load_model


def earlier_model(job: Job) -> SavedModel | None:
    """With its features under the names that they have in this study."""
    settings = job["settings"]
    if not earlier.named(settings):
        return None
    model = load_model(job["earlier"].get("folder") or earlier.fold_folder(settings, job["fold"]))
    names = zip(settings["features"], model.settings["features"], strict=True)
    features = {
        new: model.features[old] | {"extractor": job["features"][new]["extractor"]}
        for new, old in names
    }
    own = {key: settings[key] for key in ("model", "features")}
    return replace(model, settings=model.settings | own, features=features)


def as_pretrained(model: SavedModel, blank: SavedModel) -> SavedModel:
    """The earlier model in the place of `blank`, a fold that has learnt from nobody."""
    settings = {key: value for key, value in model.settings.items() if key not in earlier.KEYS}
    settings["pretrained"] = blank.settings["pretrained"]
    about = blank.about | ancestry(model, blank.about)
    return replace(model, settings=settings, about=about, folder=blank.folder)


def ancestry(model: SavedModel, own: Settings) -> dict[str, Any]:
    """For `about`: the data behind both models, and the speakers that the earlier one had heard."""
    about = model.about
    speakers = [*about.get("train_speakers", ()), *about.get("validation_speakers", ())]
    heard = merged_speakers(about, {"earlier_speakers": {str(about.get("corpus")): speakers}})
    return {"data": sorted({*own["data"], *about.get("data", ())}), "earlier_speakers": heard}


def merged_speakers(*abouts: Mapping[str, Any]) -> dict[str, list[str]]:
    """`earlier_speakers` maps each corpus to those of its speakers that were heard."""
    heard: dict[str, list[str]] = {}
    for about in abouts:
        for corpus, speakers in about.get("earlier_speakers", {}).items():
            heard[corpus] = sorted({*heard.get(corpus, ()), *speakers})
    return heard
