import os
import shutil
from pathlib import Path

# Tests run in parallel processes, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from analysis.browser import chromium  # noqa: E402


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings that BREATHLINE_DATA names."""
    folder = os.environ.get("BREATHLINE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real recordings: set BREATHLINE_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with chromium(program, tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture
def page(browser):
    """The browser's tab, with nothing stored. It must end without an error or a request."""
    browser.events.clear()
    yield browser
    faults = browser.faults()
    browser.value("try { localStorage.clear() } catch {}; document.querySelector('audio')?.pause()")
    assert not faults
