"""For how many breaths the augmented Dickey-Fuller test rejects a unit root."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from breathline.errors import InputError
from breathline.options import Whole
from breathline.studies.breath_id.unit_root import dickey_fuller
from breathline.tables.cell import Cell

TASKS = ()
FIGURES = ()

_LEVELS = (0.01, 0.05, 0.1)


@dataclass(frozen=True)
class Options:
    channel: Whole = 0
    """The channel that is tested."""


def score(cell: Cell, options: Options) -> pd.DataFrame:
    """One row for each breath that is neither constant nor too short to test."""
    from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

    rows = []
    for breath in cell.recordings():
        samples = breath.audio.samples.reshape(len(breath.audio), -1)
        if options.channel >= samples.shape[1]:
            raise InputError(f"{breath.origin}: has no channel {options.channel}. Lower `channel`.")
        statistic, lags, count = dickey_fuller(samples[:, options.channel])
        if count:
            critical = mackinnoncrit(nobs=count)
            rows.append((breath.id, statistic, lags, mackinnonp(statistic), *critical))
    names = [f"critical_{level}" for level in _LEVELS]
    return pd.DataFrame(rows, columns=["recording", "statistic", "lags", "p_value", *names])


def summarise(cells: Sequence[Cell], options: Options) -> pd.DataFrame:
    rows = []
    for cell in cells:
        tests = cell.scores()
        verdicts = [("p_value", level, tests.p_value < level) for level in _LEVELS]
        verdicts += [("statistic", a, tests.statistic < tests[f"critical_{a}"]) for a in _LEVELS]
        for criterion, level, rejected in verdicts:
            counts = {"stationary": rejected.sum(), "non_stationary": (~rejected).sum()}
            share = {"non_stationary_pct": 100 * (~rejected).mean()}
            row = cell.head() | {"criterion": criterion, "level": level} | counts | share
            rows.append(row | {"left_out": len(cell.recordings()) - len(tests)})
    return pd.DataFrame(rows)
