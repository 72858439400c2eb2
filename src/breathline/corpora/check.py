"""Everything that is wrong with a corpus, in one go."""

from dataclasses import dataclass
from difflib import get_close_matches
from warnings import catch_warnings

from breathline.corpora import lung_values, manifest, quality
from breathline.corpora.belts import row_belt
from breathline.corpora.manifest import Row
from breathline.corpora.prepare import prepare
from breathline.corpora.settings import Options
from breathline.corpora.splits import split_problems
from breathline.errors import InputError, InputWarning
from breathline.io.audio import read_audio
from breathline.io.events import read_events
from breathline.options import Settings

# With these a recording's reference is missing or wrong; the other flags are worth a look.
_PROBLEM_FLAGS = ("silence", "flat_belt", "inverted_belt", "short_belt")


@dataclass(frozen=True)
class Findings:
    problems: list[str]
    warnings: list[str]
    recordings: int
    speakers: int
    minutes: float


def check_corpus(corpus: Settings) -> Findings:
    with catch_warnings(record=True, action="always", category=InputWarning) as caught:
        rows = manifest.unchecked_rows(corpus)
    problems = [*manifest.row_problems(rows), *split_problems(rows)]
    problems += lung_values.problems([(row.origin, row.labels) for row in rows])
    warnings = [str(w.message) for w in caught or () if w.category is InputWarning]
    warnings += [
        f"the column {column!r} is read as a label. Did you mean {near[0]!r}?"
        for column in sorted(
            {column for row in rows for column in row.labels} - set(manifest.COLUMNS)
        )
        if (near := get_close_matches(column, manifest.COLUMNS, 1, cutoff=0.8))
    ]
    first: dict[str, Row] = {}
    seconds = 0.0
    for row in rows:
        try:
            if any(manifest.cell_problems(row)):
                problems += _file_problems(row)
                continue
            _, checks = prepare(row, Options())
        except InputError as error:
            problems += _file_problems(row) or [f"{row.origin}: {error}"]
            continue
        seconds += checks["audio_s"]
        if (earlier := first.setdefault(checks["audio_digest"], row)) is not row:
            warnings.append(f"{row.origin}: it has the same audio as {earlier.origin}.")
        if checks["note"]:
            warnings.append(f"{row.origin}: {checks['note']}")
        for flag, meaning in quality.FLAGS.items():
            if checks.get(flag):
                found = problems if flag in _PROBLEM_FLAGS else warnings
                found.append(f"{row.origin}: {flag}: {meaning}.")
    speakers = len({row.speaker for row in rows})
    return Findings(problems, warnings, len(rows), speakers, seconds / 60)


def _file_problems(row: Row) -> list[str]:
    """Each file on its own, so that one bad file or cell does not hide another."""
    readers = {
        "audio": lambda: read_audio(row.file("audio")),
        "belt": lambda: row_belt(row),
        "events": lambda: read_events(row.file("events"), row.code_page),
    }
    problems = []
    for column, read in readers.items():
        try:
            if column in row.labels:
                read()
        except InputError as error:
            problems.append(f"{row.origin}: {error}")
        except ValueError:  # a cell that is no number, which is reported already
            continue
    return problems
