"""One row from several seeds. A kind of table knows nothing of them: it is run once for each."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from breathline.scoring.intervals import limits_of, over_seeds
from breathline.tables.cell import Cell, as_text

_HEAD = ("train_corpus", "test_corpus", "system")
_WORST = ("left_out", "seen_speakers", "shared_audio")
_CHOSEN = ("filter_size",)  # a number, but no measure
_OF_BASELINE = ("difference", "baseline_")


def over_repeats(
    cells: Sequence[Cell],
    summarise: Callable[[Sequence[Cell]], pd.DataFrame],
    row_keys: Sequence[str] | None,
) -> pd.DataFrame:
    """`row_keys` tell a cell's rows apart. None takes the texts that every seed has the same of.

    Seed meets seed in a paired difference. Where systems have unequal numbers of them, they go
    round until each seed has counted equally often.
    """
    seeds = {cell.system: len(cell.seeds) for cell in cells}
    count = math.lcm(*seeds.values())
    if count == 1:
        return summarise(cells)
    runs = [summarise([replace(cell, run=run) for cell in cells]) for run in range(count)]
    return _merged(runs, seeds, row_keys)


def _merged(
    runs: Sequence[pd.DataFrame], seeds: Mapping[str, int], row_keys: Sequence[str] | None
) -> pd.DataFrame:
    stacked = pd.concat(runs, ignore_index=True)
    run = np.repeat(np.arange(len(runs)), [len(one) for one in runs])
    row = _row_numbers(stacked, run, _shared_texts(runs) if row_keys is None else row_keys)
    table = stacked.iloc[np.unique(row, return_index=True)[1]].reset_index(drop=True)
    own = _seeds_of(table, "system", seeds).fillna(max(seeds.values())).to_numpy(int)
    other = _seeds_of(table, "baseline", seeds).fillna(1).to_numpy(int)
    paired = np.where((own > 1) & (other > 1), np.minimum(own, other), np.maximum(own, other))

    def by_run(name: str) -> pd.DataFrame:
        values = np.full((len(table), len(runs)), np.nan)
        if name in stacked:
            values[row, run] = stacked[name].to_numpy(float, na_value=np.nan)
        return pd.DataFrame(values)

    changed: dict[str, pd.Series] = {}
    spreads: dict[str, pd.Series] = {}
    for name in map(str, stacked):
        if name.endswith(("_low", "_high")) and name.rpartition("_")[0] in stacked:
            continue  # with its value
        ends = [end for end in (f"{name}_low", f"{name}_high") if end in stacked]
        varies = stacked[name].groupby(row).nunique(dropna=False) > 1
        if stacked[name].dtype.kind not in "iuf" or name in _CHOSEN:
            if varies.any():
                changed[name] = stacked[name].groupby(row).agg(_each_once)
        elif name in _WORST or name.startswith("p_"):  # a mean of p-values is none
            changed[name] = stacked[name].groupby(row).max()
        elif ends or varies.any():
            values, counts = by_run(name), paired if name.startswith(_OF_BASELINE) else own
            changed[name] = values.mean(axis=1)
            lows, highs = (by_run(f"{name}_{end}").to_numpy() for end in ("low", "high"))
            bounds = np.clip(over_seeds(values.to_numpy(), lows, highs, counts), *limits_of(name))
            changed |= {end: pd.Series(bounds[int(end.endswith("_high"))]) for end in ends}
            if not name.endswith(("_sd", "_low", "_high")):
                n = np.minimum(counts, values.count(axis=1)).where(lambda n: n > 1)
                spreads[name] = values.std(axis=1, ddof=0) * np.sqrt(n / (n - 1))
    columns: dict[str, pd.Series] = {}
    for name in map(str, table):
        columns[name] = changed.get(name, table[name])
        if name in spreads:  # `auc_sd` and `mae_sd` are over folds
            columns[f"{name}_seed_sd" if f"{name}_sd" in table else f"{name}_sd"] = spreads[name]
    return pd.DataFrame({**columns, **({} if "repeats" in table else {"repeats": own})})


def _shared_texts(runs: Sequence[pd.DataFrame]) -> list[str]:
    return [
        str(name)
        for name, column in runs[0].items()
        if column.dtype.kind not in "iuf"
        and all(
            name in one and sorted(map(as_text, one[name])) == sorted(map(as_text, column))
            for one in runs
        )
    ]


def _row_numbers(stacked: pd.DataFrame, run: np.ndarray, keys: Sequence[str]) -> np.ndarray:
    """The same in every run for rows with the same keys, and the same place among those."""
    names = [name for name in dict.fromkeys([*_HEAD, *keys]) if name in stacked]
    texts = [stacked[name].map(as_text) for name in names]
    place = stacked.groupby([run, *texts]).cumcount()
    return np.asarray(stacked.groupby([place, *texts], sort=False).ngroup())


def _seeds_of(table: pd.DataFrame, column: str, seeds: Mapping[str, int]) -> pd.Series:
    return table.reindex(columns=[column])[column].map(seeds).astype(float)


def _each_once(values: pd.Series) -> str:
    return " / ".join(dict.fromkeys(filter(None, map(as_text, values))))
