"""The flags that stand for cells of a manifest, for `analyze`, `check` and `inspect`."""

import argparse

_FLAGS = {
    "audio_channel": ("N", "the audio channel to use: left, right or a number from 0"),
    "belt_channel": ("NAME", "the belt's channel, by name or number from 0; join several with +"),
    "belt_weights": ("W+W", "a factor for each of those channels, such as 2+1; -1 turns one over"),
    "belt_rate": ("HZ", "the belt's samples a second, if its file does not state them"),
    "belt_block": ("N", "which recording of a belt file to read, counted from 0"),
    "belt_sign": ("SIGN", "-1 if the belt falls on inhalation"),
    "belt_offset_s": ("S", "the time in the audio at which the belt's time 0 lies"),
    "belt_scale": ("NAME", "scale amplitudes to a manoeuvre: vital_capacity or quiet_breathing"),
    "belt_scale_file": ("FILE", "the file that holds that manoeuvre, if not the belt's own"),
    "belt_scale_start_s": ("S", "when the manoeuvre starts, on the clock of its file"),
    "belt_scale_end_s": ("S", "when the manoeuvre ends"),
    "belt_scale_litres": ("L", "its volume, for amplitudes in litres"),
    "event_tier": ("NAME", "the tier or column that holds the events; join several with +"),
    "label_map": ("MAP", "what your own labels mean, such as ein=breath+husten=cough"),
    "labelled_events": ("KINDS", "the kinds that the labels mark completely: breath+cough"),
    "code_page": ("NAME", "the encoding of text files that are not Unicode, such as cp1251"),
}


def add_cell_flags(
    parser: argparse.ArgumentParser, description: str, for_analysis: bool = False
) -> None:
    """Only an analysis has a use for a belt's scale, and for the kinds that are labelled."""
    group = parser.add_argument_group("how files are read", description)
    for column, (metavar, text) in _FLAGS.items():
        is_for_analysis = column.startswith(("belt_scale", "labelled_events"))
        if column != "audio_channel" if for_analysis else not is_for_analysis:
            group.add_argument(f"--{column.replace('_', '-')}", metavar=metavar, help=text)


def given_cells(args: argparse.Namespace) -> dict[str, str]:
    return {column: value for column in _FLAGS if (value := getattr(args, column, None))}
