import csv
import io
import os
import subprocess
import sys
import unicodedata
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest

from breathline import InputError, InputWarning, read_audio, read_belt
from breathline.io import limits
from breathline.io.events import read_events
from breathline.io.tables import parse_number, read_table, resolve_path

COLUMNS = ["recording", "speaker", "audio"]
CELLS = [["007", "NA", "a.b"], ["1_2", "Zoë Ü", "c, d.wav"]]
ROWS = [dict(zip(COLUMNS, cells, strict=True)) for cells in CELLS]


def text_of(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_encodings_and_delimiters(write, encoding, delimiter):
    table = read_table(write(text_of([COLUMNS, *CELLS], delimiter=delimiter), encoding=encoding))
    assert (table.columns, table.rows, table.lines) == (COLUMNS, ROWS, [2, 3])


def test_titles_empty_rows_and_padding(write):
    text = (
        "sep=;\nStudy 3; audio, belts, notes\n\n Recording ;SPEAKER;Audio\u00a0;;\n;;\n"
        '007; NA ;a.b;;\n# left out\n Recording ;SPEAKER;Audio;;\n1_2;Zoë Ü; "c, d.wav"\n\n\x1a'
    )
    table = read_table(write(text), COLUMNS)
    assert (table.columns, table.rows, table.lines) == (COLUMNS, ROWS, [6, 9])


def test_a_single_column_and_no_rows(write):
    assert read_table(write("audio\na b.wav\n"), ["audio"]).rows == [{"audio": "a b.wav"}]
    assert read_table(write("recording,audio\n"), COLUMNS).rows == []


def test_cells_under_no_name(write):
    assert read_table(write(",a,b\n0,1,2\n")).rows == [{"a": "1", "b": "2"}]
    with pytest.warns(InputWarning, match="first in row 3"):
        read_table(write("a,b,\n1,2,\n3,4,note\n"))


def test_a_workbook_gives_what_its_user_sees(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "nothing here"])
    sheet = book.create_sheet("corpus")
    for row in (["Title"], [], ["Recording", "speaker", "audio", "fvc"], [7, 12.0, " a.wav", 3.25]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "misnamed.csv")
    table = read_table(tmp_path / "misnamed.csv", COLUMNS)
    assert table.rows == [{"recording": "007", "speaker": "12", "audio": "a.wav", "fvc": "3.25"}]
    assert table.lines == [4]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("recording,audio,Audio\n", "row 1: the column 'audio' appears 2 times"),
        ("recording,audio\na,b\nc,d,e\n", "row 3: has 3 cells"),
        ('recording,audio\na,"b\nc,d\ne,f', "row 2: a cell does not end"),
        ("\n \n", "no rows"),
        ("a,b\n".encode("utf-16")[:-1], "cut off"),
        (b"PK\x03\x04 cut off", "xlsx"),
        (b"\xd0\xcf\x11\xe0 old", r"\.xls"),
        (b"RIFF\1\0\0\0WAVE", "not a text file"),
        ("a,b\n" + "," * (limits.MAX_LINE_CHARACTERS + 1), "row 2: is longer"),
        ("a," * limits.MAX_COLUMNS + "b", "columns"),
        ("a,b" + "\n" * (limits.MAX_ROWS + 1), "limit"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_the_cause(write, content, cause):
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        read_table(write(content), COLUMNS)


def test_size_is_checked_before_reading(write, monkeypatch):
    path = write("a,b\n" * 2000)
    os.truncate(path, limits.MAX_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="limit"):
        read_table(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 100_000)
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 50_000)
    with pytest.raises(InputError, match="limit"):
        read_table(path)


@pytest.mark.parametrize("read", [read_table, read_events, read_audio, read_belt])
def test_paths_that_are_not_files(tmp_path, write, read):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "link").symlink_to("gone")
    cases = [
        (tmp_path / "absent", "no such file"),
        (tmp_path / "link", "link to gone"),
        (tmp_path, "folder"),
        (tmp_path / "pipe", "pipe or a device"),
        (tmp_path / ("x" * 300), "cannot be read"),
        (tmp_path / "a\0b", "not a valid file name"),
        (write("version https://git-lfs.github.com/spec/v1\n"), "git lfs pull"),
    ]
    if read is not read_events:
        cases.append((write("", "empty"), "0 bytes"))
    for path, cause in cases:
        with pytest.raises(InputError, match=cause):
            read(path)


def test_importing_stays_light():
    code = "import sys, breathline.io.tables; print(*sys.modules)"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, env=environment)
    assert not {"numpy", "pandas", "openpyxl"} & set(loaded.split())


@pytest.mark.parametrize("seed", range(40))
def test_any_cells_survive_any_dialect(write, seed):
    rng = np.random.default_rng(seed)
    letters = list("ab0 ,;\t|\"'=é語\n")
    cells = [[f"<{''.join(rng.choice(letters, 6))}>" for _ in COLUMNS] for _ in range(5)]
    text = text_of(
        [COLUMNS, *cells],
        delimiter=",;\t"[rng.integers(3)],
        quoting=[csv.QUOTE_MINIMAL, csv.QUOTE_ALL][rng.integers(2)],
        lineterminator=["\n", "\r\n"][rng.integers(2)],
    )
    table = read_table(write(text, encoding=rng.choice(["utf-8", "utf-16"])), COLUMNS)
    assert [list(row.values()) for row in table.rows] == cells
    assert table.lines == [2, 3, 4, 5, 6]


def test_random_damage_gives_a_table_or_a_refusal(write, damage):
    rng, data, read = np.random.default_rng(3), text_of([COLUMNS, *CELLS * 3]).encode(), 0
    for _ in range(300):
        try:
            with warnings.catch_warnings(action="ignore"):
                table = read_table(write(damage(data, rng)), COLUMNS)
        except InputError:
            continue
        read += 1
        assert all(list(row) == table.columns for row in table.rows)
    assert read > 100


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3.25", 3.25),
        (" 3,25 ", 3.25),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("\u22121,5e3", -1500),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1,234,567", 1234567),
        ("+.5", 0.5),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,234", "ambiguous: write 1.234 or 1234"),
        ("1e999", "finite"),
        ("nan", "not a number"),
        ("inf", "not a number"),
        ("1_2", "not a number"),
        ("1,2,3", "not a number"),
        ("", "empty"),
    ],
)
def test_text_that_is_no_clear_number(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_number(text)


def test_a_known_decimal_mark_settles_an_ambiguous_number():
    assert (parse_number("1,234", ","), parse_number("1,234", ".")) == (1.234, 1234)


def test_paths_from_other_systems(tmp_path):
    folder = tmp_path / unicodedata.normalize("NFD", "Zoë")
    folder.mkdir()
    (folder / "é.wav").write_text("found")
    for text in ("Zoë\\é.wav", ".\\Zoë/e\u0301.wav", f"{tmp_path}/Zoë/é.wav"):
        assert resolve_path(tmp_path, text).read_text() == "found"
    assert resolve_path(tmp_path, "a\\b.wav") == tmp_path / "a" / "b.wav"
