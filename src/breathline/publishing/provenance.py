"""Write out how a table was made: a methods text, references, versions, settings and code."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd
import yaml

from breathline import __version__, paths
from breathline.io.atomic import write_text
from breathline.io.csv_out import write_csv
from breathline.job_types import MethodsJob
from breathline.publishing import data_text, prose, scores_text, systems_text
from breathline.seeds import file_digest
from breathline.tables.cell import Cell, job_cells
from breathline.training.versions import library_versions


def write_methods(job: MethodsJob) -> None:
    name, cells = job["table"], job_cells(job)
    table = pd.read_csv(paths.table(name), dtype=str, keep_default_na=False)
    versions = _versions(cells)
    trained = cells if job["systems"] else []
    sections = {
        "Data": [*data_text.corpora(cells), *data_text.preparation(cells)],
        "Systems": list(systems_text.systems(job, trained)),
        "Design": list(data_text.design(trained)) if trained else [],
        "Measures": [*scores_text.measures(job, table), *scores_text.statistics(job, table)],
        "Limits": list(scores_text.caveats(table, cells)),
        "Software": list(_software(job, versions)),
    }
    texts = [f"**{title}.** {' '.join(own)}\n" for title, own in sections.items() if own]
    files = {
        "methods.md": "\n".join(texts),
        "methods.tex": "\n".join(map(prose.as_latex, texts)),
        "references.bib": prose.bibtex(texts),
        "config.yaml": _config(job),
        "code.txt": "\n".join(_own_code(job["files"])) or "No file of your own was used.\n",
    }
    write_csv(paths.methods(name, "versions.csv"), versions)
    for file, text in files.items():
        write_text(paths.methods(name, file), text)


def _versions(cells: Sequence[Cell]) -> pd.DataFrame:
    """As each fold recorded them, and as they are now."""
    trained: dict[str, set[str]] = {}
    for about in (about for cell in cells for one in cell.each_seed() for about in one.about):
        for package, number in about.get("versions", {}).items():
            trained.setdefault(package, set()).add(number)
    now = library_versions()
    for package in ("snakemake", "matplotlib", "statsmodels"):
        with suppress(PackageNotFoundError):
            now[package] = version(package)
    return pd.DataFrame(
        [(p, " ".join(sorted(trained.get(p, ()))), now.get(p, "")) for p in now | dict(trained)],
        columns=["package", "in_training", "now"],
    )


def _software(job: MethodsJob, versions: pd.DataFrame) -> Iterator[str]:
    known = versions.set_index("package")
    used = known.in_training.where(known.in_training != "", known.now).str.replace(" ", " or ")
    names = {"python": "Python", "numpy": "NumPy", "scipy": "SciPy"}
    if any("epochs" in system for system in job["systems"].values()):
        names["torch"] = "PyTorch"
    parts = [f"{title} {used[package]}" for package, title in names.items() if package in used]
    if "snakemake" in used:
        parts.append(f"Snakemake {used['snakemake']} [@molder2021]")
    ours = f"breathline {__version__} [@breathline]"
    yield f"The table was made with {ours}, on {prose.listed(parts)}."
    if used["breathline"] != __version__:
        yield f"Its models were trained with breathline {used['breathline']}."
    if job["systems"]:
        yield "Settings that are not named here had its defaults."


def _config(job: MethodsJob) -> str:
    cells = job["cells"]
    table = job["settings"] | {
        "train": list(job["folds"]),
        "test": list(dict.fromkeys(test for _, _, test in cells)),
        "systems": list(dict.fromkeys(s for _, s, _ in cells if s != paths.NONE)),
    }
    if job["by"]:
        table["by"] = dict(job["by"])
    sections = {
        "corpora": job["corpora"],
        "features": job["features"],
        "augmentations": job["augmentations"],
        "systems": job["systems"],
        "seeds": job["seeds"],
        "tables": {job["table"]: table},
    }
    text = yaml.safe_dump(sections, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return (
        f"# A record of every setting behind {job['table']}, with the defaults filled in.\n{text}"
    )


def _own_code(files: Sequence[str]) -> Iterator[str]:
    for name in files:
        yield f"# ===== {name} (SHA-256 {file_digest(name)}...) ====="
        yield Path(name).read_text(encoding="utf-8", errors="replace")
