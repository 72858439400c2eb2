"""AcqKnowledge's text export.

After the file's name and perhaps dates come the time between samples, the number of channels, and
a name and a unit for each. Then, if they were asked for, a row of CH1, CH2, ... and one of sample
counts. A column of times may stand before the channels.
"""

import re

from breathline.io.belts.channels import Channels
from breathline.io.belts.layout import Layout, is_text
from breathline.io.belts.source import BeltSource
from breathline.io.belts.stated_rate import stated_rates
from breathline.io.belts.table import table_channels
from breathline.io.belts.text import TextTable

NAME = "AcqKnowledge text"

_OPENING = re.compile(r'^[ "]*(\d.*/ ?s[ae].*)\n\W*(\d+) channels?\b.*\n', re.I | re.M)
_PADDING = '\t ,;"'


def recognises(source: BeltSource) -> bool:
    return _OPENING.search(source.opening) is not None


def read(source: BeltSource) -> Channels:
    opening = next(_OPENING.finditer(source.opening))
    count = int(opening[2])
    *described, body = source.text[opening.end() :].split("\n", 2 * count)
    names = [line.strip(_PADDING) for line in described[::2]]
    above = source.opening.count("\n", 0, opening.end()) + 2 * count
    table = TextTable(source.path, body, rows_above=above)
    rows = table.head()
    if any(cell.upper().startswith("CH") for cell in rows[0][1]):
        lead = int(not rows.pop(0)[1][0].upper().startswith("CH"))
    else:
        lead = int(sum(map(bool, rows[-1][1])) > count)
    if _counts_samples(rows[0][1], rows[1][1], lead, body.count("\n")):
        rows.pop(0)
    rate = stated_rates([[opening[1]]])[0]
    return table_channels(
        source, table, Layout(rows[0][0], dict(enumerate(names, lead)), rate=rate)
    )


def _counts_samples(cells: list[str], following: list[str], lead: int, lines: int) -> bool:
    counts = list(filter(None, cells[lead:]))
    if any(is_text(cell) and "sample" in cell.lower() for cell in counts):
        return True
    if not all(re.fullmatch(r"\d+(\.0)?", cell) and float(cell) > 1 for cell in counts):
        return False
    # Whole numbers can also be the first samples of digital channels.
    has_no_time = bool(lead) and not cells[0]
    fits_length = any(abs(float(cell) - lines) < 5 for cell in counts)
    return has_no_time or fits_length or not all(map(str.isdecimal, filter(None, following)))
