"""Fetch a model's files from Hugging Face, or find them in its cache."""

import re
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

from breathline.errors import InputError
from breathline.features.encoders.folders import CONFIG, PREPROCESSING, WEIGHTS


@dataclass(frozen=True)
class Snapshot:
    """One commit of a model. Each file is fetched when it is first asked for."""

    name: str
    commit: str

    def find(self, file: str) -> Path | None:
        return _fetched(self.name, file, self.commit)


def snapshot(name: str, revision: str | None) -> Snapshot:
    """The commit that a branch or tag points to now, or in the cache if the hub is out of reach."""
    config = _fetched(name, CONFIG, revision)
    if config is None:
        raise InputError(
            f"{name} has no {CONFIG}: it is no model of transformers, or this hub lacks it or its "
            "`revision`. Check the spelling of `weights`."
        )
    return Snapshot(name, config.parent.name)


def cached_commit(name: str, revision: str | None) -> str | None:
    """What the revision pointed to when this machine last asked. It needs no network."""
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(name, CONFIG, revision=revision)
    return Path(found).parent.name if isinstance(found, str) else None


def _fetched(name: str, file: str, revision: str | None) -> Path | None:
    import huggingface_hub
    from huggingface_hub import errors

    try:
        return Path(huggingface_hub.hf_hub_download(name, file, revision=revision))
    except errors.LocalEntryNotFoundError as error:
        # The client says this of a mirror's plain 404 or 403 too, with the answer as its cause.
        cause = error.__cause__ or error
        if _status(cause) == HTTPStatus.NOT_FOUND or _can_do_without(name, file, revision):
            return None
        raise _failed(name, file, revision, cause) from None
    except errors.EntryNotFoundError:
        return None
    except errors.RevisionNotFoundError:
        raise InputError(
            f"{name} has no revision {revision!r}. Set `revision` to one of its branches, tags or "
            "commits, or leave it out."
        ) from None
    except errors.GatedRepoError:
        raise InputError(
            f"{name} is gated. Accept its terms on Hugging Face, then run `hf auth login`."
        ) from None
    except (errors.RepositoryNotFoundError, errors.HFValidationError):
        raise InputError(
            f"Hugging Face has no model {name}, and there is no such folder here. Check the "
            "spelling of `weights`; for a private model, run `hf auth login`."
        ) from None
    except Exception as error:  # the client's HTTP library, and so its errors, vary by version
        if _status(error) == HTTPStatus.NOT_FOUND:
            return None
        raise _failed(name, file, revision, error) from None


def _status(error: BaseException) -> int | None:
    return getattr(getattr(error, "response", None), "status_code", None)


def _can_do_without(name: str, file: str, revision: str | None) -> bool:
    """Offline: whether the hub once said that there is no such file, or another holds the same."""
    from huggingface_hub import try_to_load_from_cache

    def known(file: str) -> object:
        return try_to_load_from_cache(name, file, revision=revision)

    in_its_place = next((forms for forms in (WEIGHTS, PREPROCESSING) if file in forms), ())
    return known(file) is not None or any(isinstance(known(other), str) for other in in_its_place)


def _failed(name: str, file: str, revision: str | None, error: BaseException) -> InputError:
    if (status := _status(error)) in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return InputError(
            f"The hub refused {file} of {name} (HTTP {status}). Check the spelling of `weights`, "
            "and that your token may read this model: `hf auth login`, or HF_TOKEN. A mirror "
            "(HF_ENDPOINT) may not serve it; then set `weights` to a folder that holds it."
        )
    cause = re.split(r"\n|\. ", str(error).strip())[0][:160].rstrip(".") or type(error).__name__
    pinned = f" --revision {revision}" if revision else ""
    return InputError(
        f"{file} of {name} could not be downloaded ({cause}), and it is not in the Hugging Face "
        "cache. Check the network and that HF_HUB_OFFLINE is not set. Or run `hf download "
        f"{name}{pinned} --local-dir FOLDER` elsewhere, copy that folder here, and set `weights` "
        "to its path."
    )
