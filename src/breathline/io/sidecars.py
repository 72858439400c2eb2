"""The JSON files that describe a BIDS recording. Light enough for the Snakefile."""

from pathlib import Path

_LEVELS = 4
"""The folders of the data type, the session, the subject and the data set."""


def bids_sidecars(path: Path) -> list[Path]:
    """Those that apply to a `.tsv` or `.tsv.gz` file, the most general first.

    By BIDS's inheritance principle a sidecar applies if it lies in the file's folder or above, has
    its suffix (`physio`), and has no entity (`task-read`) that the file lacks.
    """
    stem = path.name.removesuffix(".gz")
    if not stem.endswith(".tsv"):
        return []
    *entities, suffix = stem.removesuffix(".tsv").split("_")
    if suffix not in ("physio", "stim"):
        own = path.with_name(f"{stem.removesuffix('.tsv')}.json")
        return [own] if path.suffix == ".gz" and own.is_file() else []
    found: list[Path] = []
    for folder in path.absolute().parents[:_LEVELS]:
        here = [
            sidecar
            for sidecar in folder.glob(f"*{suffix}.json")
            if set(sidecar.stem.split("_")) <= {*entities, suffix}
        ]
        found = sorted(here, key=lambda sidecar: (sidecar.stem.count("_"), sidecar)) + found
        if (folder / "dataset_description.json").exists():
            break
    return found
