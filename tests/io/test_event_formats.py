import warnings

import pytest

from breathline import InputError, InputWarning
from breathline.corpora.settings import Options
from breathline.io.events import read_events
from breathline.io.events.tiers import BREATH_WORDS, SHORT_BREATH_WORDS

EVENTS = [(4.0, 4.6, "breath"), (66.2, 67.0, "cough")]


def listed(path, **choices):
    return list(read_events(path, **choices).itertuples(index=False, name=None))


def textgrid(**tiers):
    """Each tier's labels, as a second each from time 0. `_` is an empty interval."""
    parts = [f'File type = "ooTextFile"\n"TextGrid"\n0 99 <exists> {len(tiers)}']
    for name, text in tiers.items():
        labels = [label.strip("_") for label in text.split()]
        parts.append(f'"IntervalTier" "{name}" 0 99 {len(labels)}')
        parts += [f'{i} {i + 1} "{label}"' for i, label in enumerate(labels)]
    return "\n".join(parts)


@pytest.mark.parametrize(
    ("name", "events"),
    [
        ("aligned.TextGrid", [(4, 4.6, "breath")]),
        ("chronological.TextGrid", [(1, 1.5, "breath")]),
        ("elan_msec.txt", [(4, 4.6, "breath"), (6.1, 6.5, "cough"), (7, 7.9, "laugh")]),
        ("elan_seconds.txt", [(4, 4.6, "breath"), (6.1, 6.5, "cough")]),
    ],
)
def test_lab_files(lab, name, events):
    assert listed(lab / name) == events


def test_a_chronological_textgrid_keeps_its_text_and_notices_a_cut(lab, write):
    assert listed(lab / "chronological.TextGrid", tier="phon") == [(1, 1.5, 'ʃʰ↓ "ɦ" [x]')]
    text = (lab / "chronological.TextGrid").read_text("utf-16")
    with pytest.raises(InputError, match="ends too early"):
        read_events(write(text[: text.index("! breath:\n1 1 ")]))


def test_the_reader_knows_the_default_breath_labels():
    assert {*BREATH_WORDS, *SHORT_BREATH_WORDS, ""} == set(Options().breath_labels)


@pytest.mark.parametrize(
    ("tiers", "labels"),
    [
        ({"words": "a deep breath", "resp": "in out b"}, ["in", "out", "b"]),
        ({"words": "in bed", "breaths": "_"}, []),
        ({"Mary": "in bed", "John": "B EH D", "resp": "_ breath"}, ["breath"]),
        ({"condition": "B", "events": "_ breath", "noise": "_ _ laugh"}, ["breath", "laugh"]),
        ({"Mary": "the cough and the cold", "John": "b s b"}, ["b", "s", "b"]),
        ({"first": "breath", "copy": "breath"}, ["breath"]),
        ({"phones": "a _ i"}, ["a", "i"]),
        ({"words": "say ah", "vowel": "_ a"}, ["a"]),
    ],
)
def test_tiers_that_are_read_unasked(write, tiers, labels):
    with warnings.catch_warnings(action="ignore"):
        assert read_events(write(textgrid(**tiers))).label.tolist() == labels


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (textgrid(words="in bed", phones="IH0 N B"), "only words.*'words' \\(2: 'in', 'bed'\\)"),
        (textgrid(words="go on", notes="_"), "only words.*'notes' \\(empty\\)"),
        (textgrid(Mary="IH0 N B EH1 D"), "only words"),
        (textgrid(Mary="in bed"), "not clear whether"),
        (textgrid(A_resp="breath", B_resp="_ breath"), "several tiers mark breaths"),
        ("1\t2\tthe\n2\t3\tcough\n3\t4\tis\n4\t5\tbad\n", "only words"),
        ("start,end,word\n1,2,in\n", "only words"),
        ("Begin,End,Label,Type,Speaker\n1,2,in,words,s\n1,2,B,phones,s\n", "only words"),
        ("start,end,colour,size\n1,2,red,big\n", "not clear.*'colour'.*'size'"),
        ("start,end,label,speaker\n1,2,breath,A\n3,4,breath,B\n", "several tiers.*'A'.*'B'"),
        ("start,end,speaker\n1,2,A\n3,4,B\n", "several tiers.*'A'.*'B'"),
        ("1\t2\tin\n2\t3\tbed\n", "not clear whether"),
        ("onset,duration,trial_type\n1,2,A\n4,2,B\n", "not clear whether"),
        ("start,end,notes\n1,2,door\n3,4,laugh\n", "not clear.*'notes'"),
    ],
    ids=range(14),
)
def test_an_unclear_file_is_refused_with_its_tiers(write, text, cause):
    with pytest.raises(InputError, match=f"{cause}.*event_tier"):
        read_events(write(text))


def test_a_breath_on_a_tier_that_is_left_out_is_mentioned(write):
    with pytest.warns(InputWarning, match="'breath' on the tier 'words'"):
        assert listed(write(textgrid(words="so breath", noise="cough"))) == [(0, 1, "cough")]


def test_naming_tiers_and_mapping_labels(write):
    path = write(textgrid(words="in <BR>", A="_ _ Ein", B="_ _ _ breath"))
    assert listed(path, tier="a", label_map={"ein": "breath"}) == [(2, 3, "breath")]
    assert listed(path, tier="A+B") == listed(path, tier=["A", "B"]) != listed(path, tier="B")
    spoken = read_events(path, tier="words", label_map={"<br>": "breath"})
    assert spoken.label.tolist() == ["words: in", "breath"]
    with pytest.raises(InputError, match=r"no tier or column 'C'.*'A' \(1: 'Ein'\)"):
        read_events(path, tier="C")
    assert listed(write("start,end,colour,size\n1,2,red,big\n"), tier="size") == [(1, 2, "big")]
    assert listed(write("1\t2\tbreath\n"), tier="resp") == [(1, 2, "breath")]


RAVEN = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tPeak Amp (U)"
ALL_FORMS = "00:00:04.000\t4.0\t4000\t00:00:04:00\t00:00:04.600\t4.6\t4600\t00:00:04:15"
EAF = """<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT FORMAT="3.0"><HEADER TIME_UNITS="milliseconds">{media}</HEADER>
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="4000"/><TIME_SLOT TIME_SLOT_ID="t2"/>
<TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="5200"/><TIME_SLOT TIME_SLOT_ID="t4" TIME_VALUE="66200"/>
<TIME_SLOT TIME_SLOT_ID="t5" TIME_VALUE="67000"/></TIME_ORDER>
<TIER TIER_ID="noise" PARENT_REF="words"><ANNOTATION>
<REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a3"><ANNOTATION_VALUE>cough</ANNOTATION_VALUE>
</REF_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="breath"><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2">
<ANNOTATION_VALUE/></ALIGNABLE_ANNOTATION></ANNOTATION><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3">
<ANNOTATION_VALUE>out</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<TIER TIER_ID="words"><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a3" TIME_SLOT_REF1="t4" TIME_SLOT_REF2="t5">
<ANNOTATION_VALUE>in</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
</ANNOTATION_DOCUMENT>"""
FORMS = {
    "elan default": 'resp\tA\t4.0\t4.6\t0.6\tbreath\nwords\tA\t5.0\t5.5\t0.5\t"in\n'
    'words\tA\t6.0\t6.5\t0.5\tbed"\nnoise\t\t66.2\t67.0\t0.8\tcough\n',
    "elan msec": "resp\t12\t4000\t4600\t600\tbreath\nresp\t12\t66200\t67000\t800\tcough\n",
    "elan msec without tiers": "4000\t4600\t600\tbreath\n66200\t67000\t800\tcough\n",
    "elan clock": "breath\t00:00:04.000\t00:00:04.600\t\ncough\t00:01:06.200\t00:01:07.000\t\n",
    "elan begin and duration": "resp\t\t4.0\t0.6\tbreath\nresp\t\t66.2\t0.8\tcough\n",
    "elan every form": f'"#file:///a.wav -- offset: 0"\n\nresp\t\t{ALL_FORMS}\tbreath\ta.eaf\n'
    "resp\t\t00:01:06.200\t66.2\t66200\t00:01:06:05\t00:01:07.000\t67.0\t67000\t00:01:07:00\tcough",
    "elan csv": '"resp","",4.0,4.6,0.6,"breath"\n"resp","",66.2,67.0,0.8,"cough"\n',
    "elan pal": "Begin Time - PAL\tEnd Time - PAL\tresp\n"
    "00:00:04:00\t00:00:04:15\tbreath\n00:01:06:05\t00:01:07:00\tcough\n",
    "elan in french": "Temps de départ - hh:mm:ss.ms,Durée - hh:mm:ss.ms,a,b\n"
    "00:00:04.000,00:00:00.600,breath,\n00:01:06.200,00:00:00.800,,cough\n",
    "elan repeats": "Begin Time - msec\tEnd Time - msec\tresp\tphones\n4000\t4200\tbreath\tB\n"
    "4200\t4600\tbreath\th\n66200\t67000\tcough\t\n66300\t66400\tcough\tk\n",
    "raven": f"{RAVEN}\tSound\n"
    + "".join(
        f"{n}\t{view} 1\t1\t{start}\t{end}\t0.0\t7\t{label}\n"
        for n, (start, end, label) in enumerate(EVENTS, 1)
        for view in ("Waveform", "Spectrogram")
    ),
    "praat table": "tmin\ttier\ttext\ttmax\n1\twords\tin\t2\n"
    "4\tresp\tbreath\t4.6\n66.2\tresp\tcough\t67",
    "praat with empty intervals": "tmin,text,tmax\n0,,4\n4,breath,4.6\n4.6,,66.2\n66.2,cough,67\n",
    "audition": "Name\tStart\tDuration\tTime Format\tType\tDescription\n"
    "breath\t0:04.000\t0:00.600\tdecimal\tCue\t\ncough\t1:06.200\t0:00.800\tdecimal\tCue\t\n",
    "boris": "Time,Subject,Behavior,Status\n4,a,breath,START\n4.6,a,breath,STOP\n"
    "66.2,a,cough,START\n67,a,cough,STOP\n",
    "regions": "4.000000000,5,0.600000000,breath\n66.200000000,70,0.800000000,cough\n",
    "regions with a header": "TIME,VALUE,DURATION,LABEL\n4,5,0.6,breath\n66.2,70,0.8,cough\n",
    "svl": '<?xml version="1.0"?>\n<!DOCTYPE sonic-visualiser>\n<sv>'
    '<data><model sampleRate="1000"/>'
    '<dataset><point frame="4000" duration="600" label="breath"/>'
    '<point frame="66200" duration="800" label="cough"/></dataset></data></sv>',
    "elan through R": "Begin.Time...ss.msec,End.Time...ss.msec,resp\n4,4.6,breath\n66.2,67,cough\n",
    "listed twice": "4\t4.6\tbreath\n4\t4.6\tBreath\n66.2\t67\tcough\n",
    "an unknown label column": "start,end,geluid,file\n4,4.6,breath,a.wav\n66.2,67,cough,a.wav\n",
}


@pytest.mark.parametrize("name", FORMS)
def test_every_export_gives_the_same_events(write, name):
    assert listed(write(FORMS[name])) == EVENTS


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("start,end\n1,2\n", [""]),
        ("start,end,score,file,notes\n1,2,0.5,a.wav,faint\n3,4,0.7,a.wav,\n", ["", ""]),
        ("start,end,Begin Date\n1,2,2020/1/31\n", [""]),
        (f"{RAVEN}\tAnnotation\n1\tWaveform 1\t1\t1\t2\t0\t7\t\n", [""]),
        ("default\t\t1.5\t2.5\t1.0\t\n", [""]),
        ("resp\t\t1.5\t2.5\t1.0\t\n", ["breath"]),
        ("gesture\t\t1.5\t2.5\t1.0\t\n", ["gesture"]),
        ("start,end,sound\n1,2,door\n3,4,\n", ["door"]),
        ("start,end,is_cough\n1,2,0\n3,4,1\n", ["0", "1"]),
        ("start,end,label\n1,2,breath\n3,4,\n", ["breath", "unlabelled"]),
        ("1.500000000,cough\n", ["cough"]),
    ],
    ids=range(11),
)
def test_only_times_without_any_label_stand_for_breaths(write, text, labels):
    assert read_events(write(text)).label.tolist() == labels


def test_an_empty_textgrid_is_mentioned(write):
    with pytest.warns(InputWarning, match="failed export"):
        assert listed(write("", "a.TextGrid")) == []


def test_timecodes(write):
    # Drop-frame 00:01:00:02 is frame 1800, and 00:10:00:00 is frame 17982.
    text = "Begin Time - NTSC\tEnd Time - NTSC\tresp\n00:01:00:02\t00:10:00:00\tbreath\n"
    assert listed(write(text))[0][:2] == pytest.approx((60.06, 599.9994))
    with pytest.warns(InputWarning, match="25 frames"):
        assert listed(write("resp\t\t00:00:04:00\t00:00:04:15\tbreath\n")) == EVENTS[:1]
    with pytest.warns(InputWarning, match="29.97 frames"):
        events = listed(write("resp\t\t00:00:04:20\t00:00:05:05\t00:00:00:15\tbreath\n"))
    assert events[0][:2] == pytest.approx((140 / 29.97, 155 / 29.97), abs=1e-4)


def test_an_eaf_file(write, tmp_path):
    assert listed(write(EAF.format(media=""))) == [EVENTS[0], (4.6, 5.2, "out"), EVENTS[1]]
    media = (
        '<MEDIA_DESCRIPTOR MEDIA_URL="file:///v/a%20b.mp4" MIME_TYPE="video/mp4"/>'
        '<MEDIA_DESCRIPTOR MEDIA_URL="file:///v/a.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="1500"/>'
    )
    path = write(EAF.format(media=media))
    assert listed(path, audio=tmp_path / "a b.mp4")[0] == EVENTS[0]
    with pytest.warns(InputWarning, match=r"clock of a\.wav"):
        assert listed(path)[0] == (5.5, 6.1, "breath")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EAF[:-30], "cut-off XML"),
        (EAF.replace('REF="a3"', 'REF="a4"'), "'a4' is missing or has no time"),
        (EAF.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        ("start,end,file\n1,2,a.wav\n3,4,a.wav\n1,2,b.wav\n", "names 2 files"),
        ("4,5,0.6,breath\n", "three numbers"),
        (FORMS["elan default"].replace("4.0", "n/a"), "row 1: 'n/a'"),
        ("breath\t4\t5\n", "seconds or milliseconds"),
        ("Time,Behavior,Status\n4,breath,START\n", "no partner"),
        ("Begin Time - msec\tEnd Time - msec\tresp\twords\n1\t90\t\t\n95\t190\t\tso\n", "unknown"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(write, text, cause):
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        read_events(write(text))


def test_random_damage_gives_events_or_a_refusal(lab, survivors):
    texts = [*FORMS.values(), EAF, (lab / "chronological.TextGrid").read_text("utf-16")]
    frames = survivors(read_events, [text.encode() for text in texts] * 25, seed=6)
    assert len(frames) > 50
    assert all((events.start_s <= events.end_s).all() for events in frames)
