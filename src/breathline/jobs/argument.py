"""A job's settings as one word of a command line."""

import json
from pathlib import Path

from breathline import paths
from breathline.io.atomic import write_text
from breathline.job_types import Job
from breathline.seeds import digest

_LONGEST = 50_000  # Linux refuses an argument of over 128 kB


def as_argument(job: Job) -> str:
    """Its JSON or, as for a table of hundreds of systems, `@` and a file named by that JSON."""
    text = json.dumps(job)
    if len(text) <= _LONGEST:
        return text
    if not (path := Path(paths.LARGE_JOBS, f"{digest(text)}.json")).exists():
        write_text(path, text)
    return f"@{path}"


def from_argument(argument: str) -> Job:
    text = Path(argument[1:]).read_text(encoding="utf-8") if argument.startswith("@") else argument
    job: Job = json.loads(text)
    return job
