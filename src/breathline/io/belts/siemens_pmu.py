"""The .resp files of a Siemens scanner's monitoring unit: all samples on one line, then a footer.

Four numbers open the line. Notes stand between 5002 and 6002, 5000 and 6000 mark triggers and
take no time, and 5003 ends the samples.
"""

import re

import numpy as np

from breathline.dsp.signal import Array, Signal
from breathline.errors import InputError
from breathline.io import limits
from breathline.io.belts.channels import Channels
from breathline.io.belts.source import BeltSource
from breathline.io.files import warn
from breathline.io.times import DAY_S

NAME = "Siemens monitoring unit log"

_NOTE = re.compile(r"\b5002\s.*?\b6002\b", re.S)
_KINDS = {"20 2": "RESP", "40 280": "PULS"}
"""By the last two of the opening numbers."""
_RATES_HZ = (50.0, 200.0, 400.0)
_LARGEST_SAMPLE = 4095


def recognises(source: BeltSource) -> bool:
    opening = source.opening.lstrip()
    if re.match(r"(\d+ +){4,5}5002\s+[A-Za-z]|1 \d+ 20 2 (\d+ +){20}", opening):
        return True
    return bool(re.match(r"(\d+ +){24}", opening)) and "MDHTime" in source.text[-2000:]


def read(source: BeltSource) -> Channels:
    notes = " ".join(_NOTE.findall(source.opening))
    line, *rest = re.split(r"\n(?=\s*[A-Za-z])", _NOTE.sub(" ", source.text), maxsplit=1)
    *opening, samples_text = line.split(maxsplit=4)
    kind = re.search(r"(?:LOGVERSION_|Logging )([A-Z]+)", notes)
    name = kind[1] if kind else _KINDS.get(" ".join(opening[2:]), "ECG")

    def load(index: int) -> Signal:
        samples = _samples(source, samples_text, bool(re.search(r"LOGVERSION_RESP +3", notes)))
        limits.check_length(source.path, 0, len(samples), limits.MAX_BELT_SAMPLES)
        return Signal(samples, _rate(source, len(samples), notes, "".join(rest)))

    return Channels([name], load)


def _samples(source: BeltSource, text: str, has_five_channels: bool) -> Array:
    numbers = re.split(r"\b5003\b", text, maxsplit=1)[0]
    if stray := re.search(r"[^\d\s]\S*", numbers):
        raise InputError(
            f"{source.path}: {stray[0][:30]!r} stands among the samples. Copy it again."
        )
    values = np.fromstring(numbers, sep=" ")
    values = values[(values < 5000) | (values > 6003)]
    if has_five_channels:  # the belt or cushion, then four sensors in the table
        values = values[::5]
    if values.max(initial=0) > _LARGEST_SAMPLE:
        raise InputError(
            f"{source.path}: holds values above {_LARGEST_SAMPLE}, so it is damaged or its "
            "channels are in an unknown order. Convert it to BIDS, or export the belt as CSV."
        )
    return values


def _rate(source: BeltSource, count: int, notes: str, footer: str) -> float:
    if stated := re.search(r"SAMPLES_PER_SECOND = ([1-9]\d*)", notes):
        return float(stated[1])
    times_ms = dict(re.findall(r"Log(Start|Stop)MDHTime:\s*(\d+)", footer))
    if len(times_ms) == 2 and (
        length_s := (int(times_ms["Stop"]) - int(times_ms["Start"])) / 1000 % DAY_S
    ):
        for rate in _RATES_HZ:
            if abs(count / rate - length_s) < max(0.02 * length_s, 0.5):
                return rate
        cause = f"its {count:,} samples in {length_s:g} s fit no rate that the scanner uses"
    else:
        cause = "its footer with the start and stop times is missing"
    if source.rate:
        warn(source.path, f"{cause}, so belt_rate was used.")
        return source.rate
    raise InputError(
        f"{source.path}: {cause}. Set belt_rate: 50 for VB software, 400 for VE and XA."
    )
