"""Labs' files as the workflow, `check` and `inspect` see them."""

import numpy as np
import pytest
import soundfile
from helpers import ROOT, configured, prepared, write_manifest
from PIL import Image

from breathline import InputError
from breathline.cli import main
from breathline.corpora.manifest import parse_label_map, read_rows
from breathline.corpora.prepare import prepare
from breathline.corpora.quality import qc_table
from breathline.corpora.settings import Options

LAB = ROOT / "tests/io/lab_files"


@pytest.fixture
def row(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.random.default_rng(0).normal(0, 0.1, 240_000), 8000)
    return {"recording": "a", "speaker": "a", "audio": "a.wav"}


def test_dropouts_decide_neither_scale_nor_sign_and_show_in_qc(tmp_path, row):
    names = ("belt_clean.csv", "belt_zero_padded.csv")
    (clean, _), (padded, checks) = prepared(
        tmp_path, [row | {"recording": name, "belt": LAB / name} for name in names]
    )
    np.testing.assert_allclose(*(r.belt.crop(1, 24).samples for r in (clean, padded)), atol=0.15)
    qc = qc_table([checks]).iloc[0]
    assert qc["flags"] == "belt_gaps"
    assert qc.belt_dropout_s == pytest.approx(205 / 128)
    assert "drops out" in qc.note


def test_single_lost_samples_leave_no_gap_in_a_prepared_belt(tmp_path, row):
    table = np.loadtxt(LAB / "belt_clean.csv", delimiter=",")
    table[50::100, 1] = 0
    np.savetxt(tmp_path / "b.csv", table, delimiter=",")
    recording, checks = prepared(tmp_path, [row | {"belt": "b.csv"}])[0]
    assert not np.isnan(recording.belt.samples).any()
    assert checks["belt_dropout_s"] == pytest.approx(38 / 128)


def test_the_choices_as_corpus_keys_and_as_cells(tmp_path, row):
    (tmp_path / "e.csv").write_text("start,end,left,right\n1,2,x,Ein\n3,4,y,husten\n")
    row |= {"belt": LAB / "labchart_blocks.txt", "events": "e.csv"}
    keys = {
        "belt_block": 1,
        "event_tier": "right",
        "label_map": {"ein": "breath", "Husten": "cough"},
    }
    manifest = write_manifest(tmp_path / "m.csv", [row])
    corpus = configured(corpora={"lab": {"manifest": str(manifest), **keys}}).corpora["lab"]
    by_keys = prepare(read_rows(corpus)[0], Options())[0]
    by_cells = prepared(tmp_path, [row | keys | {"label_map": "ein=breath; husten=cough"}])[0][0]
    for recording in (by_keys, by_cells):
        assert recording.belt.duration_s == 10
        assert recording.events.label.tolist() == ["breath", "cough"]
    for column, cell in (("belt_block", "0.5"), ("label_map", "ein")):
        with pytest.raises(InputError, match=f"row 2.*`{column}`"):
            prepared(tmp_path, [row | {column: cell}])


def test_a_mapped_label_may_hold_the_separators():
    assert parse_label_map("+br=breath+a=b=cough+=pause") == {
        "+br": "breath",
        "a=b": "cough",
        "": "pause",
    }


def test_an_aligners_words_are_no_breaths_even_when_their_tier_is_named(tmp_path, row):
    row |= {"events": LAB / "aligned.TextGrid"}
    assert prepared(tmp_path, [row])[0][0].events.values.tolist() == [[4, 4.6, "breath"]]
    named = prepared(tmp_path, [row | {"event_tier": "words+phones"}])[0][0]
    assert "breath" not in set(named.events.label)


def test_check_groups_similar_findings_and_keeps_every_row_findable(tmp_path, row, capsys):
    rows = [row | {"recording": f"r{i}", "end_s": "0.1"} for i in range(9)]
    rows += [
        row | {"recording": f"x{i}", "audio": f"gone {'abcdefghijkl'[i]}.wav"} for i in range(12)
    ]
    manifest = str(write_manifest(tmp_path / "m.csv", rows))
    assert main(["check", manifest]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 9
    assert "8 like these in all; also rows 6-10" in lines[3]
    assert "12 like these in all; also rows 14-22" in lines[7]
    assert lines[8].endswith("12 problem(s), 8 warning(s)")
    main(["check", manifest, "--all"])
    assert len(capsys.readouterr().out.splitlines()) == 21


def test_check_takes_the_choices_as_flags(tmp_path, row, capsys):
    row |= {"belt": LAB / "labchart_blocks.txt", "end_s": "9"}
    manifest = str(write_manifest(tmp_path / "m.csv", [row]))
    assert main(["check", manifest]) == 1
    assert "2 blocks" in capsys.readouterr().out
    assert main(["check", manifest, "--belt-block", "0"]) == 0


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("scanner_RESP.log", ["Siemens", "'RESP'", "50 Hz", "30.00 s", "rises faster"]),
        ("scanner_RESP.log --belt-sign -1", ["upside down"]),
        ("belt_zero_padded.csv", ["belt, text", "28.41-30.00 s", "warning:"]),
        ("labchart_blocks.txt", ["holds 2 blocks", "belt_block", "10.00 s"]),
        ("acqknowledge_dated.txt", ["0 'ECG100C', 1 'RSP100C'", "belt_channel"]),
        ("aligned.TextGrid", ["'phones' (5", "words or phones", "1 breath(s)", "event_tier"]),
        ("elan_msec.txt --label-map laugh=cough", ["ELAN", "2 cough(s)"]),
        ("dtx.amr", ["audio", "8000 Hz", "30.00 s"]),
    ],
)
def test_inspect(arguments, expected, capsys):
    name, *flags = arguments.split()
    assert main(["inspect", str(LAB / name), *flags]) == 0
    out = capsys.readouterr().out
    assert [words for words in expected if words not in out] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\t2\n3\t4\n", "2 breath(s)"),
        ("", "0 breath(s)"),
        ("time_s,a,b\n0,1,2\n0.1,2,1\n", "to choose"),
    ],
)
def test_inspect_tells_plain_tables_apart(tmp_path, text, expected, capsys):
    (tmp_path / "a.txt").write_text(text)
    assert main(["inspect", str(tmp_path / "a.txt")]) == 0
    assert expected in capsys.readouterr().out


def test_inspect_draws_a_belt_under_its_audio(tmp_path, row, capsys):
    arguments = ["inspect", str(LAB / "belt_clean.csv"), "--audio", str(tmp_path / "a.wav")]
    assert main([*arguments, "--plot", str(tmp_path / "a.png")]) == 0
    assert "do not show the offset" in capsys.readouterr().out
    pixels = np.asarray(Image.open(tmp_path / "a.png").convert("RGB"))
    audio_rows, belt_rows = (
        np.nonzero((pixels == rgb).all(axis=2))[0] for rgb in ([0, 0, 0], [0, 114, 178])
    )
    assert np.median(audio_rows) < belt_rows.min()
    assert main([*arguments, "--plot", str(tmp_path / "a.doc")]) == 1


def test_inspect_finds_a_real_belt_in_sync(real_data, capsys):
    folder = real_data / "speech_with_belt"
    arguments = ["inspect", str(folder / "belt.wav"), "--audio", str(folder / "speech.wav")]
    main(arguments)
    assert "in sync" in capsys.readouterr().out
    main([*arguments, "--belt-offset-s", "2"])
    assert "in sync" not in capsys.readouterr().out
