"""BIOPAC's .acq files, plain or compressed."""

import logging

import numpy as np

from breathline.dsp.signal import Signal
from breathline.io import limits
from breathline.io.belts.channels import Channels
from breathline.io.belts.source import BeltSource, library_errors

NAME = "BIOPAC .acq"

_VERSIONS = range(30, 300)


def recognises(source: BeltSource) -> bool:
    """The format has no signature, only a version number in either byte order."""
    head = source.head
    versions = int.from_bytes(head[2:6], "little"), int.from_bytes(head[2:6], "big")
    return not source.is_text and head[4:8] != b"ftyp" and any(v in _VERSIONS for v in versions)


def read(source: BeltSource) -> Channels:
    import bioread

    path = source.path
    logging.getLogger("bioread").setLevel(logging.CRITICAL)  # it prints what it also raises
    with library_errors(path, "BIOPAC"), path.open("rb") as file:
        headers = bioread.read_headers(file).channels

    def load(index: int) -> Signal:
        with library_errors(path, "BIOPAC"), path.open("rb") as file:
            count, rate = headers[index].point_count, headers[index].samples_per_second
            limits.check_length(path, count / rate, count, limits.MAX_BELT_SAMPLES)
            samples = bioread.read(file, channel_indexes=[index]).channels[index].data
            if samples is None or len(samples) != count:
                raise ValueError("its samples are missing")
            return Signal(np.array(samples, dtype=float), rate)

    return Channels([header.name for header in headers], load)
