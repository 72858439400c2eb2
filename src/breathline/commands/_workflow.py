"""Where the Snakefile and what goes with it lie."""

from pathlib import Path

import breathline


def workflow_folder() -> Path:
    """Inside the package when it is installed from a wheel, and else the checkout."""
    package = Path(breathline.__file__).parent
    return package / "workflow" if (package / "workflow").is_dir() else package.parents[1]
