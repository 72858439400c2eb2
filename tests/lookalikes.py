"""Folders laid out like corpora that users obtain themselves, filled with simulated speech."""

import pandas as pd
from helpers import simulated_rows

from breathline import read_belt
from breathline.dsp.signal import clock


def write_compare2020(root, counts, blank="?", duration_s=20):
    """Returns each file's belt."""
    names = [f"{part}_{i:02d}.wav" for part, count in counts.items() for i in range(count)]
    rows = simulated_rows(root / "wav", speakers=len(names), duration_s=duration_s)
    times = clock(0.04, duration_s + 0.04, 25)
    belts, tables = {}, []
    for name, row in zip(names, rows, strict=True):
        (root / "wav" / row["audio"]).rename(root / "wav" / name)
        belts[name] = read_belt(root / "wav" / row["belt"], channel="chest")
        values = blank if name.startswith("test") else belts[name].at(times, hold=True)
        tables.append(pd.DataFrame({"filename": name, "timeFrame": times, "upper_belt": values}))
    (root / "lab").mkdir()
    pd.concat(tables).to_csv(root / "lab/labels.csv", index=False)
    return belts
