"""Where a job finds the very breathline that planned it."""

import shutil
from contextlib import suppress
from pathlib import Path

from breathline.plugins import PACKAGE
from breathline.seeds import digest


def package_alone(package: Path = PACKAGE) -> Path:
    """A folder for PYTHONPATH that holds nothing else.

    An installed package lies among the host's libraries, which would hide those of a job's own
    environment.
    """
    folder = Path(".snakemake/breathline-path", digest(str(package))).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    link = folder / package.name
    try:
        with suppress(FileExistsError):
            link.symlink_to(package, target_is_directory=True)
    except OSError:  # a file system without links
        shutil.copytree(package, link, dirs_exist_ok=True)
    return folder
