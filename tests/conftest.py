import os
from pathlib import Path

# Tests run in parallel processes, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings that BREATHLINE_DATA names."""
    folder = os.environ.get("BREATHLINE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real recordings: set BREATHLINE_DATA to their folder")
    return Path(folder).resolve()
