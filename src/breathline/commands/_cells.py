"""The flags that stand for cells of a manifest, for `check` and `inspect`."""

import argparse

_FLAGS = {
    "audio_channel": ("N", "the audio channel to use: left, right or a number from 0"),
    "belt_channel": ("NAME", "the belt's channel, by name or number from 0; join several with +"),
    "belt_rate": ("HZ", "the belt's samples a second, if its file does not state them"),
    "belt_block": ("N", "which recording of a belt file to read, counted from 0"),
    "belt_sign": ("SIGN", "-1 if the belt falls on inhalation"),
    "belt_offset_s": ("S", "the time in the audio at which the belt's time 0 lies"),
    "event_tier": ("NAME", "the tier or column that holds the events; join several with +"),
    "label_map": ("MAP", "what your own labels mean, such as ein=breath+husten=cough"),
    "code_page": ("NAME", "the encoding of text files that are not Unicode, such as cp1251"),
}


def add_cell_flags(parser: argparse.ArgumentParser, description: str) -> None:
    group = parser.add_argument_group("how files are read", description)
    for column, (metavar, text) in _FLAGS.items():
        group.add_argument(f"--{column.replace('_', '-')}", metavar=metavar, help=text)


def given_cells(args: argparse.Namespace) -> dict[str, str]:
    return {column: value for column in _FLAGS if (value := getattr(args, column))}
