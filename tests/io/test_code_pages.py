import numpy as np
import pytest
import soundfile

from breathline import InputError, InputWarning, read_belt
from breathline.cli import main
from breathline.corpora.manifest import read_rows
from breathline.io.events import read_events
from breathline.io.tables import read_table

NAMES = {
    "cp1252": "Zoë",
    "cp1250": "Łódź",
    "cp1251": "вдох",
    "cp1253": "αναπνοή",
    "cp932": "ポ表ソ",  # their second bytes are `|` and `\`
    "gbk": "陆呼吸",
    "cp949": "호흡",
    "cp950": "呼吸聲",
    "cp850": "Müller",
    "mac_roman": "Héloïse",
}


def manifest(name, audio):
    return f"recording,speaker,audio\r\nfirst,a,a.wav\r\nsecond,{name},{audio}\r\n"


@pytest.mark.parametrize(("page", "name"), NAMES.items())
@pytest.mark.parametrize("cell", ["{}.wav", '"{}, 2.wav"', ".\\{}.wav"])
def test_the_files_that_a_manifest_names_tell_its_code_page(write, page, name, cell):
    audio = write(b"", cell.format(name).strip('"').removeprefix(".\\"))
    path = write(manifest(name, cell.format(name)), encoding=page)
    with pytest.warns(InputWarning, match=f"line 3 reads .*{name}"):
        row = read_rows({"manifest": str(path)})[1]
    assert (row.speaker, row.file("audio")) == (name, audio)


@pytest.mark.parametrize(("page", "name"), NAMES.items())
def test_a_stated_code_page_is_used_without_a_warning(write, page, name):
    path = write(manifest(name, "b.wav"), encoding=page)
    assert read_rows({"manifest": str(path), "code_page": page})[1].speaker == name
    labels = write(f"1\t2\t{name}\n", "labels.txt", page)
    assert read_events(labels, page).label.tolist() == [name]
    belt = write(f"time_s,other,{name}\n0,1,5\n0.1,2,6\n0.2,1,7\n", "belt.csv", page)
    assert read_belt(belt, channel=name, code_page=page).samples.tolist() == [5, 6, 7]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_unicode_stays_unicode_whatever_is_stated(write, encoding):
    path = write(manifest("вдох", "b.wav"), encoding=encoding)
    assert read_table(path, code_page="cp1251").rows[1]["speaker"] == "вдох"


def test_without_evidence_it_is_windows_1252_line_by_line(write):
    path = write("speaker\nZoë\n".encode() + "Zoë Ü\n".encode("cp1252"))
    with pytest.warns(InputWarning, match="Windows-1252: line 3 reads 'Zoë Ü'.*code_page"):
        assert read_table(path).rows == [{"speaker": "Zoë"}, {"speaker": "Zoë Ü"}]


def test_a_wrong_guess_keeps_speakers_apart(write):
    path = write(b"speaker\n\x8fR\n\x90R\n\x8dR\n")  # three kanji, by bytes that 1252 lacks
    with pytest.warns(InputWarning):
        assert len({row["speaker"] for row in read_table(path).rows}) == 3


@pytest.mark.parametrize("page", ["klingon", "utf-16", "zlib", "unicode_escape", "a\0b"])
def test_what_is_no_code_page(write, page):
    with pytest.raises(InputError, match=r"file\.csv: `code_page` is .*such as cp1250"):
        read_table(write("speaker\nZoë\n", encoding="cp1252"), code_page=page)


def test_a_code_page_that_does_not_fit(write):
    with pytest.raises(InputError, match=r"file\.csv, row 3: is neither UTF-8 nor cp932"):
        read_table(write("speaker\na\nZoë\n", encoding="cp1252"), code_page="cp932")


def test_check_reports_the_guess_and_takes_the_answer(write, capsys):
    write(f"0.2\t0.5\t{NAMES['cp1251']}\n", "a.txt", "cp1251")
    path = write("recording,speaker,audio,events\na,вдох,a.wav,a.txt\n", encoding="cp1251")
    soundfile.write(path.with_name("a.wav"), np.random.default_rng(0).normal(0, 0.1, 16000), 16000)
    main(["check", str(path)])
    assert capsys.readouterr().out.count("read as Windows-1252") == 2
    main(["check", str(path), "--code-page", "cp1251"])
    assert "UTF-8" not in capsys.readouterr().out
