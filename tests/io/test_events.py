import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from praatio import textgrid

from breathline import InputError, InputWarning
from breathline.io.events import read_events, write_labels, write_textgrid

EVENTS = [(0.5, 1.25, "breath"), (2.0, 2.5, "cough")]
FORMS = [
    "0.500000\t1.250000\tbreath\n2.000000\t2.500000\tcough\n",
    "0,500000\t1,250000\tbreath\r\n\r\n2,000000\t2,500000\tcough",
    "0.5\t1.25\tbreath\n\\\t100.0\t4000.0\n2\t2.5\tcough\n",
    "2 2.5 cough\n0.5  1.25 breath\n",
    "0.5,1.25,breath\n2,2.5,cough\n",
    "Visit 1\n0,5;1,25;breath\n2;2,5;cough\n",
    "kind,start_s,end_s,score\nbreath,0.5,1.25,0.9\ncough,2,2.5,0.8\n",
    "Visit 1, labels\n\nStart;End;Label\n0,5;1,250;breath\n;;\n2;2,5;cough\n",
    "onset\tduration\ttrial_type\n0.5\t0.75\tbreath\n2\t0.5\tcough\n",
    ",Begin Time (ms),End Time (ms),Annotation\n0,500,1250,breath\n1,2000,2500,cough\n",
    "label,start,end\n-,ms,ms\n# a comment\nbreath,500,1250\ncough,2000,2500\n",
    "start,end,label\n00:00:00.500,00:00:01.250,breath\n0:02,0:02.5,cough\n",
    'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n3\n<exists>\n1\n"IntervalTier"\n'
    '"tier 1"\n0\n3\n3\n5e-1\n1.25\n"breath"\n1.25\n2\n" "\n2\n2.5\n"cough"\n',
]


def listed(frame):
    assert list(frame) == ["start_s", "end_s", "label"]
    return list(frame.itertuples(index=False, name=None))


def frame_of(events):
    return pd.DataFrame(events, columns=["start_s", "end_s", "label"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", FORMS, ids=range(len(FORMS)))
def test_every_form_gives_the_same_events(write, text, encoding):
    assert listed(read_events(write(text, encoding=encoding))) == EVENTS


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Start (s)", "End (s)", "Label"), *EVENTS]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert listed(read_events(tmp_path / "a.xlsx")) == EVENTS


def test_a_total_is_no_event(write):
    with pytest.warns(InputWarning, match="row 3 is a total"):
        assert listed(read_events(write("kind,start,end\n#1,1,2\nTotal,1,2\n"))) == [(1, 2, "#1")]


def test_audacity_labels_are_plain_text(write):
    events = read_events(write('1\t1\t"so, well\n2\t3\n4\t5\tNA\n6\t7\tstart\n'))
    assert listed(events) == [(1, 1, '"so, well'), (2, 3, ""), (4, 5, "NA"), (6, 7, "start")]


@pytest.mark.parametrize("text", ["", "\ufeff", "\r\n \n", "kind,start_s,end_s,score\n"])
def test_no_events(write, text):
    events = read_events(write(text))
    assert listed(events) == []
    assert events.start_s.dtype == float


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_textgrids_from_another_writer(write, form, encoding):
    grid, path = textgrid.Textgrid(), write("", "a.TextGrid")
    label = 'Zoë said "xmin = 3"! [1]\nand left'
    grid.addTier(textgrid.IntervalTier("notes", [(0.5, 1.25, label)], 0, 3))
    grid.addTier(textgrid.PointTier("cough", [(0.25, "c"), (2, "")], 0, 3))
    grid.save(str(path), form, includeBlankSpaces=True)
    events = read_events(write(path.read_text("utf-8"), encoding=encoding))
    assert listed(events) == [(0.25, 0.25, "c"), (0.5, 1.25, label), (2, 2, "cough")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\t2\ta\n4\t3\tb\nx\t6\tc\n", "row 2: it ends at 3 s.*row 3: 'x' is not a number"),
        ("1\t2\ta\n#REF!\t3\tb\n", "row 2: '#REF!'"),
        ("start,end\n1,\n", "row 2: the cell is empty"),
        ("start;end\n1,250;2,500\n", "ambiguous"),
        ("start,end,label\n0,5,1,25,a\n", "5 cells"),
        ("0,5,1,25,a\n", "both decimals and columns"),
        ("peak,width\n1,2\n", "known header"),
        ("time,belt\n0,1\n", "known header"),
        (FORMS[-1][:-12], "ends too early"),
        (FORMS[-1].replace("3\n3\n", "3\n2\n"), "more intervals"),
        (FORMS[-1].replace('"TextGrid"', '"Pitch 1"'), "holds a Pitch"),
        (b"ooBinaryFile\x08TextGrid", "binary"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_the_cause(write, text, cause):
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        read_events(write(text))


def test_writing_labels(tmp_path):
    write_labels(tmp_path / "a.txt", frame_of([(2, 2.5, "cough"), (0.5, 1.25, "breath\n")]))
    assert (tmp_path / "a.txt").read_text() == FORMS[0]


def test_a_textgrid_has_a_tier_for_each_label(tmp_path):
    events = frame_of([(-1, 1, "a"), (0.5, 2, "a"), (0.7, 9, 'b"'), (1, 1, "c")])
    write_textgrid(tmp_path / "a.TextGrid", events, 3, tiers=["none"])
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), includeEmptyIntervals=False)
    assert grid.maxTimestamp == 3
    assert {tier.name: list(map(tuple, tier.entries)) for tier in grid.tiers} == {
        "none": [],
        "a": [(0, 0.5, "a"), (0.5, 2, "a")],
        'b"': [(0.7, 3, 'b"')],
        "c": [(1, "c")],
    }


@pytest.mark.parametrize("count", range(12))
def test_written_events_are_read_back(tmp_path, count):
    rng = np.random.default_rng(count)
    edges = np.cumsum(rng.integers(1, 5000, 2 * count)).reshape(-1, 2) / 1000
    events = [(*edge, rng.choice(["breath", "007", 'é "x"', "=1+1"])) for edge in edges]
    write_labels(tmp_path / "a.txt", frame_of(events))
    write_textgrid(tmp_path / "a.TextGrid", frame_of(events).rename(columns={"label": "kind"}), 120)
    assert listed(read_events(tmp_path / "a.txt")) == events
    assert listed(read_events(tmp_path / "a.TextGrid")) == events


def test_random_damage_gives_events_or_a_refusal(write, damage):
    rng, read = np.random.default_rng(4), 0
    for text in FORMS * 30:
        try:
            with warnings.catch_warnings(action="ignore"):
                events = read_events(write(damage(text.encode(), rng)))
        except InputError:
            continue
        read += 1
        assert (events.start_s <= events.end_s).all()
    assert read > 50


def test_real_labels(real_data):
    paths = (real_data / "labelled_breaths").glob("*_*.txt")
    assert sum(len(read_events(path)) for path in paths) == 27
