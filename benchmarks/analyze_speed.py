"""`breathline analyze` on an hour of speech, report included, on one core.

    python benchmarks/analyze_speed.py [--minutes 60] [--keep DIR]

The audio is real if BREATHLINE_DATA names the recordings, and else simulated. Times are CPU times
of the whole command, start-up included. Merely decoding the file is timed beside it.
"""

import argparse
import os
import sys
import tempfile
from itertools import cycle
from pathlib import Path

import soundfile
from measuring import measured

from breathline import read_audio
from breathline.studies.breathing.simulators import conversational

RATE_HZ = 16000


def write_long(path, minutes):
    if data := os.environ.get("BREATHLINE_DATA"):
        parts = sorted(Path(data, "read_speech").glob("*.flac"))
    else:
        rows = conversational.write(conversational.Options(speakers=4), path.parent)
        parts = [path.parent / row["audio"] for row in rows]
    with soundfile.SoundFile(path, "w", RATE_HZ, 1) as file:
        for part in cycle(parts):
            if not (missing := round(minutes * 60 * RATE_HZ) - file.frames):
                return "real" if data else "simulated"
            file.write(read_audio(part, RATE_HZ).samples[:missing])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    args = parser.parse_args()
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    with tempfile.TemporaryDirectory() as folder:
        audio, out = Path(folder, "long.flac"), args.keep or Path(folder, "out")
        kind = write_long(audio, args.minutes)
        decode = "import breathline, sys; breathline.read_audio(sys.argv[1])"
        decode_s, _ = measured([sys.executable, "-c", decode, audio])
        cpu_s, peak_mb = measured(
            [sys.executable, "-m", "breathline", "analyze", audio, "--out", out]
        )
        report_mb = max(path.stat().st_size for path in out.glob("*/report.html")) / 1e6
    print(
        f"{args.minutes:g} min of {kind} speech: {cpu_s:.1f} CPU s, "
        f"{args.minutes * 60 / cpu_s:.0f} times real time, {cpu_s / decode_s:.1f} times decoding; "
        f"peak {peak_mb / 1000:.2f} GB; report {report_mb:.1f} MB"
    )


if __name__ == "__main__":
    main()
