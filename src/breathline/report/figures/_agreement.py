"""The Bland-Altman plot."""

import pandas as pd
from matplotlib.axes import Axes

from breathline.report.style import COLOURS


def bland_altman(ax: Axes, estimated: pd.Series, measured: pd.Series) -> None:
    """Each difference over its mean, with the bias and the 95 % limits of agreement."""
    difference = estimated - measured
    ax.scatter((estimated + measured) / 2, difference, s=14, alpha=0.5)
    bias, reach = difference.mean(), 1.96 * difference.std()
    ax.axhline(bias, color=COLOURS[5], label=f"bias {bias:+.3g}")
    if len(difference) > 1:
        ax.axhline(bias + reach, color=COLOURS[5], ls="--", label=f"95 % limits ±{reach:.3g}")
        ax.axhline(bias - reach, color=COLOURS[5], ls="--")
    ax.margins(y=0.3)
    ax.legend(loc="upper right", ncols=2)
