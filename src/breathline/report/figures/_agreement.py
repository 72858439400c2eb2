"""The Bland-Altman plot."""

import pandas as pd
from matplotlib.axes import Axes

from breathline.report.style import COLOURS
from breathline.scoring.agreement import bounded_if_enough, limits_of_agreement

_LINES = {"loa_upper": "--", "bias": "-", "loa_lower": "--"}


def bland_altman(ax: Axes, estimated: pd.Series, measured: pd.Series, speakers: pd.Series) -> None:
    """Each difference over its mean; the bias, the 95 % limits, and bars for their intervals."""
    difference = estimated - measured
    ax.scatter((estimated + measured) / 2, difference, s=14, alpha=0.5, linewidths=0)
    found = limits_of_agreement(difference.to_numpy(float), speakers.to_numpy())
    found = bounded_if_enough(found, speakers.nunique())
    labels = {
        "bias": f"bias {found['bias']:+.3g}",
        "loa_lower": f"95 % limits {found['loa_lower']:.3g} to {found['loa_upper']:.3g}",
    }
    lines = {name: style for name, style in _LINES.items() if pd.notna(found[name])}
    for place, (name, style) in enumerate(lines.items()):
        ax.axhline(found[name], color=COLOURS[5], ls=style, lw=1.2, label=labels.get(name))
        bounds, x = [found[f"{name}_low"], found[f"{name}_high"]], 0.95 + 0.03 * (place % 2)
        ax.plot([x, x], bounds, "_-", color=COLOURS[5], lw=1, transform=ax.get_yaxis_transform())
    ax.margins(x=0.14, y=0.25)
    if not difference.any():
        ax.set_ylim(-1, 1)
    if lines:
        ax.legend(loc="upper left", ncols=2, fontsize="small", columnspacing=1, handlelength=1.5)
