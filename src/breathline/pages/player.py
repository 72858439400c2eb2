"""The page of one recording, with the player of templates/player.js."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from breathline.dsp.breath_curve import bridged
from breathline.dsp.signal import Array, Signal
from breathline.io.atomic import write_text
from breathline.io.audio import Decoded
from breathline.pages.html import render
from breathline.pages.media import media

COLOURS = {
    **{"breath": "#0072b2", "cough": "#d55e00", "cough_between_turns": "#cc79a7"},
    **{"ink": "#1c2530", "soft": "#586573", "talk": "#b4bec9", "leftOut": "#d8dee5"},
    **{"music": "#e9c46a", "beside": "#b0468c", "hold": "#009e73", "cursor": "#009e73"},
    **{"reviewed": "#6cc08b", "hit": "#8593a3", "miss": "#b0468c", "false alarm": "#c1272d"},
}


def write_player(
    path: Path,
    name: str,
    data: Mapping[str, Any],
    decoded: Decoded | None,
    with_audio: bool,
    parts: Path | None,
    **values: Any,
) -> None:
    """From `name`.html and `name`.js. Given `parts`, sound and pictures go into that folder.

    `data` has `start`, `end`, `events`, `curves` and `panels`. A panel has a `title`, the `curves`
    that it draws, and its `lanes`: each with a `kind` of event, and a `speaker` or a `panel` if
    only those events lie in it. The value `key` is the legend: each entry's text, its colour, and
    its look as a class of style.css.
    """
    pictures, sound = media(decoded, with_audio, parts) if decoded else ({}, "")
    empty = dict.fromkeys(("tiles", "darker", "holds", "talk", "music", "voices", "leftOut"), ())
    usual = empty | {"unscored": (), "reviewed": {}, "parts": None, "colours": COLOURS}
    values |= {"data": {**usual, **pictures, **data}, "sound": sound, "entry": f"{name}.js"}
    write_text(path, render(f"{name}.html", has_audio=with_audio and bool(decoded), **values))


def curve_data(curve: Signal, spans_s: Array) -> dict[str, Any]:
    """In hundredths. It is drawn within the spans."""
    samples = curve.samples
    if not np.isnan(samples).all():  # a mere dropout lies within a span
        samples = bridged(samples)[0]
    values = np.round(np.nan_to_num(samples) * 100).astype(int).tolist()
    return {"start": curve.start_s, "rate": curve.rate, "values": values, "spans": listed(spans_s)}


def listed(spans_s: Array) -> Any:
    return spans_s.round(3).tolist()
