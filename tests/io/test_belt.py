import json
import warnings
from datetime import datetime, timedelta

import edfio
import numpy as np
import openpyxl
import pytest
import soundfile

from breathline import InputError, InputWarning, read_belt

TIMES = np.arange(600) / 20


def breathing(times):
    return 10 + np.sin(2 * np.pi * 0.25 * times)


def clock(time_s, start=datetime(2024, 3, 1, 23, 59, 50)):
    return start + timedelta(seconds=float(time_s))


def text_of(header, row, times=TIMES):
    """`row` is a template of t (seconds), ms, unix, unix_ms, day, at (a datetime), i and v."""
    lines = [
        row.format(
            t=round(t, 6),
            ms=round(t * 1000),
            unix=1.7e9 + t,
            unix_ms=round(1.7e12 + t * 1000),
            day=45000.5 + t / 86400,
            at=clock(t),
            i=i,
            v=round(breathing(t), 5),
        )
        for i, t in enumerate(times)
    ]
    return "\n".join([header, *lines] if header else lines) + "\n"


def assert_is_the_belt(belt, rate=20, count=600, tolerance=1e-4):
    assert (belt.rate, len(belt)) == (rate, count)
    np.testing.assert_allclose(belt.samples, breathing(belt.times), atol=tolerance)


VERNIER = "Data Set 1:Time(s),Data Set 1:Force(N),Data Set 1:Respiration Rate(bpm),time"
LABCHART = (
    "Interval=\t0.05 s\nExcelDateTime=\t4.5e+004\t01/03/2024 10:00:00\nTimeFormat=\tStartOfBlock\n"
    "DateFormat=\t\nChannelTitle=\tPulse\tRespiration\nRange=\t2.000 V\t10.000 V"
)
LOGGER_PRO = (
    "Vernier Format 2\nbelt.cmbl 3/1/2024 10:00:00 .\nRun 1\nTime\tForce\tRespiration Rate\n"
)
ACQKNOWLEDGE = "a.acq\n50 msec/sample\n2 channels\nECG\nmV\nRSP100C\nVolts\n"
TIMED = [
    ("time_s,belt", "{t},{v}"),
    (" TIME , Belt ", " {t} , {v} "),
    ('"time","belt"', '"{t}","{v}"'),
    ("belt,time", "{v},{t}"),
    ("time,belt,", "{t},{v},"),
    ("Czas,oddech", "{t},{v}"),
    ("", "{t},{v}"),
    ("", "{t}\t{v}"),
    ("", "  {t:8.3f}   {v:.6e}"),
    ("# Time (s) Belt (V)", "{t} {v}"),
    ("sep=;\ntime;belt", "{t};{v}"),
    ("Study 3, visit 2\n2024\n\n,\ntime,belt", "{t},{v}"),
    ("Subject,7\ntime,belt", "{t},{v}"),
    ("Exported belt", "{t},{v}"),
    ("time,belt\nms,V", "{ms},{v}"),
    ("time,belt\ns,-", "{t},{v}"),
    ("Time (ms),belt", "{ms},{v}"),
    ("timeMs,belt", "{ms},{v}"),
    ("timestamp,belt", "{unix},{v}"),
    ("timestamp,belt", "{unix_ms},{v}"),
    ("timestamp,belt", "{unix_ms}000000,{v}"),
    ("time,belt", "{day:.12f},{v}"),
    ("when,belt", "{at:%Y-%m-%dT%H:%M:%S.%f}+01:00,{v}"),
    ("time,belt", "{at:%d/%m/%Y %I:%M:%S.%f %p},{v}"),
    ("date,time,belt", "{at:%Y-%m-%d},{at:%H:%M:%S.%f},{v}"),
    ("time,belt", "{at:%M:%S.%f},{v}"),
    ("0,1", "{t},{v}"),
    ("time,belt", "0 days 00:00:{t:09.6f},{v}"),
    (",time,value", "{i},{t},{v}"),
    ("subject,time,value", "P01,{t},{v}"),
    ("time,ECG,Resp,Resp Rate", "{t},0.5,{v},15"),
    ("time,Inspiration time (s),Resp,Breaths/min", "{t},1.5,{v},15"),
    (VERNIER, "{unix},{v},,{at}"),
    (LABCHART, "{t}\t0.5\t{v}"),
    (LABCHART, "0.5\t{v}"),
    (LOGGER_PRO + "t\tF\tRR\ns\tN\tbpm\n", "{t}\t{v}\t15"),
    (LOGGER_PRO + "seconds\tnewtons\tbpm", "{t}\t{v}\t15"),
    (LABCHART, "{t}\t0.5\t{v}\t#* a comment"),
    (ACQKNOWLEDGE + "sec\tCH1\tCH2\t\n\t600\t600\t", "{t}\t0.5\t{v}\t"),
    (ACQKNOWLEDGE + "CH1,CH2,\n600,600,", "0.5,{v},"),
    ("# Sampling Rate (Hz):= 20.00\n# Labels:= Resp", "{v}"),
]


@pytest.mark.parametrize(("header", "row"), TIMED)
def test_text_that_states_its_timing(write, header, row):
    belt = read_belt(write(text_of(header, row)))
    assert belt.start_s == 0
    assert_is_the_belt(belt)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{v}"),
        ("belt", "{v}"),
        ("Force, N", "{v}"),
        ("sample,value", "{i},{v}"),
        ("", "{i},{v}"),
        ("time,belt", "{ms},{v}"),
    ],
)
def test_text_that_needs_a_rate(write, header, row):
    assert_is_the_belt(read_belt(write(text_of(header, row)), rate=20))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Zeit;Atmung", "{t};{v}"),
        ("", "{t};{v}"),
        ("time\tbelt", "{t}\t{v}"),
        ("", "{t} {v}"),
        ("time,belt", '"{t}","{v}"'),
        ("time;belt", "{at:%H:%M:%S.%f};{v}"),
        ("belt", "{v}"),
        ("", "{v}"),
        ("belt", "{v:.3f}"),
        (LABCHART, "{t}\t0.5\t{v}"),
    ],
)
def test_decimal_commas(write, header, row):
    belt = read_belt(write(text_of(header, row).replace(".", ",")), rate=20)
    assert_is_the_belt(belt, tolerance=1e-3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", "\n\n"])
def test_encodings_and_line_ends(write, encoding, newline):
    text = text_of("time_s,Gürtel", "{t},{v}").replace("\n", newline)
    assert_is_the_belt(read_belt(write(text, encoding=encoding), channel="GÜRTEL"))


def test_a_point_that_may_mean_thousands_is_refused_unless_the_file_shows_its_meaning(write):
    counts = [f"{round(100 * value):,}".replace(",", ".") for value in breathing(TIMES)]
    with pytest.raises(InputError, match=r"'1\.000' stands among whole numbers such as 9"):
        read_belt(write("\n".join(["belt", *counts])), rate=20)
    rows = [f"{t:.2f}".replace(".", ",") + f";{n}" for t, n in zip(TIMES, counts, strict=True)]
    belt = read_belt(write("\n".join(["time;belt", *rows])))
    np.testing.assert_allclose(belt.samples, 100 * breathing(TIMES), atol=0.5)


def test_notes_below_the_samples(write):
    assert_is_the_belt(read_belt(write(text_of("time,belt", "{t},{v}") + ",\nMean,10\nEnd\n")))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Belt of visit 1"])
    book.active.append(["Time", "Belt"])
    for time_s in TIMES:
        book.active.append([clock(time_s), breathing(time_s)])
    book.save(tmp_path / "a.xlsx")
    assert_is_the_belt(read_belt(tmp_path / "a.xlsx"))


def test_relative_times_keep_their_origin(write):
    belt = read_belt(write(text_of("time_s,belt", "{t},{v}", TIMES - 2.5)))
    assert belt.start_s == -2.5
    assert_is_the_belt(belt)


def test_each_vernier_data_set_has_its_own_times(write):
    header = "Run 1:Time(s),Run 1:Force(N),Run 2:Time(s),Run 2:Force(N)"
    path = write(text_of(header, "{i},0,{t},{v}"))
    assert_is_the_belt(read_belt(path, channel="Run 2:Force"))
    with pytest.raises(InputError, match="several channels match"):
        read_belt(path, channel="force")


def test_choosing_and_summing_channels(write):
    path = write(text_of("time_s,chest,abdomen", "{t},{v},3"))
    for channel in ("Chest", 0, "0", ["chest"]):
        assert_is_the_belt(read_belt(path, channel=channel))
    for channel in (["chest", "abdomen"], (0, 1), ["1", "chest"], "chest + abdomen"):
        summed = read_belt(path, channel=channel).samples
        np.testing.assert_allclose(summed, breathing(TIMES) + 3, atol=1e-4)
    for channel in (None, "ribs", 2, -1, [0, "chest"]):
        with pytest.raises(InputError, match=r"0 'chest', 1 'abdomen'.*belt_channel"):
            read_belt(path, channel=channel)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (text_of("belt", "{v}"), "belt_rate"),
        (text_of("time,belt", "{i},{v}"), "ambiguous"),
        (text_of("time_s,belt", "{ms},{v}"), "time_ms"),
        (text_of("time,Respiration Rate(bpm)", "{t},15"), "no breathing waveform"),
        (text_of("time,belt", "{t},{v}").replace(".", ","), "semicolons"),
        (text_of("time,belt", "1.70E+09,{v}"), "rounded by a spreadsheet"),
        (text_of("time,belt", "{t},"), "fewer than two"),
        (text_of("time,belt", "{t},{v}", [*TIMES, *TIMES]), "2 blocks.*1: from row 602"),
        (text_of("time,belt", "{t},{v}", [*TIMES, *TIMES[9:]]), "row 602: the time goes back"),
        (text_of("time,belt", "{t},{v}", [*TIMES, 1e9]), "row 602: the time jumps"),
        (text_of("time,belt", "{t},{v}").replace("\n1.0,", "\n1.0,x"), "row 22: 'x11.0'"),
        (text_of("time,belt", "{t},{v}").replace("\n0.0,", "\n0.0,x"), "row 2: 'x10.0'"),
        (text_of("time,belt", "{t},{v}").replace("\n1.0,", "\nlost,"), "row 22: 'lost'"),
        (text_of("time,belt", "{t},{v}").replace("\n1.0,11.0", "\n1.0,11,0"), "row 22: has 3"),
        (text_of(LABCHART, "{t}\t0\t{v}") * 2, "2 blocks"),
        (text_of("time,belt", "{t},{v}").replace("\n0.0,", "\n#REF!,"), "row 2: '#REF!'"),
        (text_of("time,belt", "{t},{v} V"), "hold text.*'belt'"),
        (text_of("time,belt", "{t} s,{v}"), "hold text.*'time'"),
        ("512,31\n509,77\n511,12\n507,45\n", "decimal comma"),
        ("time,belt\n", "no rows of numbers"),
        ("# OpenSignals Text File Format\n# {", "header is incomplete"),
        (bytes(range(256)), "not a belt in a known format"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_the_cause(write, text, cause):
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        read_belt(write(text))


def test_guesses_are_announced(write):
    with pytest.warns(InputWarning, match="milliseconds"):
        assert_is_the_belt(read_belt(write(text_of("time,belt", "{ms},{v}"))))
    with pytest.warns(InputWarning, match="own rate of 20 Hz"):
        assert_is_the_belt(read_belt(write(text_of("time_s,belt", "{t},{v}")), rate=25))
    with pytest.warns(InputWarning, match="first row 3"):
        assert len(read_belt(write("1.5\n2.5\n\n3.5\n"), rate=20)) == 3


@pytest.mark.parametrize("mark", ["", "NaN", "NA", "#N/A", "?", "inf"])
def test_missing_values_are_gaps(write, mark):
    rows = [f"{t},{mark if t < 1 or 10 <= t < 12 else breathing(t)}" for t in TIMES]
    belt = read_belt(write("\n".join(["time,belt", *rows])))
    assert np.flatnonzero(np.isnan(belt.samples)).tolist() == [*range(20), *range(200, 240)]


def test_missing_values_keep_their_place_without_a_time_column(write):
    belt = read_belt(write('belt\nNaN\n1.5\n""\n2.5\n'), rate=20)
    np.testing.assert_array_equal(belt.samples, [np.nan, 1.5, np.nan, 2.5])


def test_a_belt_that_opens_with_a_long_gap(write):
    belt = read_belt(write("a,b\n" + "NaN,NaN\n" * 900 + "1.5,2\n" * 9), 20, ["a", "b"])
    np.testing.assert_array_equal(belt.samples, [np.nan] * 900 + [3.5] * 9)


def test_a_logger_that_stopped_in_mid_row(write):
    assert_is_the_belt(read_belt(write(text_of("time,belt", "{t},{v}") + "3")))


def test_a_jump_in_time_is_a_gap_and_a_dropped_row_is_not(write):
    times = np.delete(TIMES, [50, *range(200, 260)])
    belt = read_belt(write(text_of("time,belt", "{unix},{v}", times)))
    expected = breathing(TIMES)
    expected[200:260] = np.nan
    assert belt.rate == 20
    np.testing.assert_allclose(belt.samples, expected, atol=0.005)


@pytest.mark.parametrize("seed", range(10))
def test_uneven_steps_keep_their_time(write, seed):
    rng = np.random.default_rng(seed)
    rate = rng.choice([10, 25, 31.25, 256])
    times = rng.uniform(0, 9) + (np.arange(500) + rng.uniform(-0.4, 0.4, 500)) / rate
    belt = read_belt(write(text_of("time_s,belt", "{t},{v}", times)))
    assert belt.rate == pytest.approx(rate, rel=0.02)
    assert belt.end_s == pytest.approx(times[-1], abs=1.1 / rate)
    np.testing.assert_allclose(belt.samples, breathing(belt.times), atol=0.015)


def test_a_slow_channel_beside_a_fast_one(write):
    rows = [f"{i / 100},0.5,{'' if i % 5 else breathing(i / 100)}" for i in range(3000)]
    assert_is_the_belt(read_belt(write("\n".join(["time,ecg,resp", *rows]))))


def test_stamps_coarser_than_the_samples(write):
    path = write(text_of("time,belt", "{at:%H:%M:%S},{v}", TIMES[7:]))
    with pytest.warns(InputWarning, match="spread evenly"):
        belt = read_belt(path)
    assert belt.rate == 20
    np.testing.assert_allclose(belt.samples, breathing(TIMES[7:]), atol=1e-4)


def test_stamps_made_on_arrival(write):
    rows = [f"{1.7e9 + i // 5 / 4 + i % 5 * 1e-4},{breathing(i / 20)}" for i in range(600)]
    with pytest.warns(InputWarning, match="spread evenly"):
        assert_is_the_belt(read_belt(write("\n".join(["time,belt", *rows]))))


def test_rows_repeated_reversed_or_swapped(write):
    for times in (np.insert(TIMES, 9, TIMES[9]), TIMES[::-1]):
        assert_is_the_belt(read_belt(write(text_of("time,belt", "{t},{v}", times))))
    swapped = TIMES[[0, 2, 1, *range(3, 600)]]
    with pytest.warns(InputWarning, match="out of order, first row 4"):
        assert_is_the_belt(read_belt(write(text_of("time,belt", "{t},{v}", swapped))))


def test_flat_and_short_belts_are_read_as_they_are(write):
    assert read_belt(write(text_of("time,belt", "{t},5"))).samples.tolist() == [5] * 600
    assert_is_the_belt(read_belt(write(text_of("time,belt", "{t},{v}", TIMES[:60]))), count=60)


def test_opensignals_with_lost_packets(write):
    device = {
        "sensor": ["ECG", "RESP"],
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "A1", "A2"],
        "sampling rate": 20,
    }
    header = f"# OpenSignals Text File Format\n# {json.dumps({'20:16': device})}\n# EndOfHeader\n"
    rows = [f"{i % 16}\t0\t512\t{i}\t\n" for i in range(100) if i not in (31, 32)]
    path = write(header + "".join(rows))
    expected = [np.nan if i in (31, 32) else i for i in range(100)]
    for channel in (None, "A2", "resp", 1):
        np.testing.assert_array_equal(read_belt(path, channel=channel).samples, expected)


def test_a_channel_of_an_audio_file(tmp_path):
    samples = np.column_stack([0 * TIMES, breathing(TIMES)])
    soundfile.write(tmp_path / "a.wav", samples, 20, subtype="FLOAT")
    for channel in (1, "1", "right"):
        assert_is_the_belt(read_belt(tmp_path / "a.wav", channel=channel))
    with pytest.raises(InputError, match="belt_channel"):
        read_belt(tmp_path / "a.wav")
    soundfile.write(tmp_path / "a.wav", [1, np.nan, np.inf, 2], 20, subtype="FLOAT")
    np.testing.assert_array_equal(read_belt(tmp_path / "a.wav").samples, [1, np.nan, np.nan, 2])


@pytest.fixture
def edf(tmp_path):
    signals = [
        edfio.EdfSignal(breathing(np.arange(3000) / 100), 100, label="Aux"),
        edfio.EdfSignal(breathing(TIMES), 20, label="Resp Thorax"),
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, None, "go")]).write(tmp_path / "a.edf")
    return tmp_path / "a.edf"


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_an_interrupted_edf_has_gaps(tmp_path, kind):
    times = np.concatenate([TIMES[:100], TIMES[140:200]])  # seconds 5 and 6 were not recorded
    signals = [getattr(edfio, f"{kind}Signal")(breathing(times), 20, label="Resp")]
    data = getattr(edfio, kind)(signals, annotations=[]).to_bytes().replace(b"DF+C", b"DF+D")
    for second in (7, 6, 5):
        data = data.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 2))
    (path := tmp_path / "a.edf").write_bytes(data)
    expected = np.where((TIMES >= 5) & (TIMES < 7), np.nan, breathing(TIMES))[:200]
    np.testing.assert_allclose(read_belt(path).samples, expected, atol=1e-4)
    path.write_bytes(data.replace(b"+8\x14\x14", b"+2\x14\x14"))
    with pytest.raises(InputError, match=r"a\.edf.*overlap in time"):
        read_belt(path)


def test_labchart_with_time_before_its_trigger(write):
    header = LABCHART.replace("Respiration", "VolumeResp").replace("DateFormat=\t", "DateFormat=")
    text = text_of(header, "{t}\t-4.485145e-005\t{v}", TIMES - 0.75)
    belt = read_belt(write(text))
    assert belt.start_s == -0.75
    assert_is_the_belt(belt)


def test_edf(edf):
    assert_is_the_belt(read_belt(edf))
    summed = read_belt(edf, channel=["thorax", "aux"])
    assert_is_the_belt(summed.with_samples(summed.samples / 2), 100, 3000, tolerance=0.04)
    edf.write_bytes(edf.read_bytes()[:-10])
    with pytest.warns(InputWarning, match="cut off"):
        assert_is_the_belt(read_belt(edf), count=580)


def test_real_files(real_data):
    folder = real_data / "belt_files"
    plain = read_belt(folder / "biopac.acq")
    assert (plain.rate, len(plain)) == (3.90625, 241)
    compressed = read_belt(folder / "biopac_compressed.acq", channel="RESP - RSP100C")
    np.testing.assert_array_equal(compressed.samples, plain.samples)
    opensignals = read_belt(folder / "opensignals.txt")
    assert opensignals.rate == 1000
    np.testing.assert_array_equal(opensignals.samples, np.loadtxt(folder / "opensignals.txt")[:, 2])
    drifting = read_belt(folder / "long_drifting.wav")
    assert (drifting.rate, len(drifting)) == (200, 197368)


@pytest.mark.parametrize("name", ["biopac.acq", "biopac_compressed.acq"])
@pytest.mark.parametrize("size", [100, 300_000])
def test_a_cut_off_biopac_file(real_data, write, name, size, capfd):
    with pytest.raises(InputError, match="cut-off BIOPAC"):
        read_belt(write((real_data / "belt_files" / name).read_bytes()[:size], name))
    assert capfd.readouterr().err == ""


def test_random_damage_gives_a_belt_or_a_refusal(write, damage, edf):
    rng, read = np.random.default_rng(2), 0
    for data in [edf.read_bytes()] * 3 + [text_of(*form, TIMES[:20]).encode() for form in TIMED]:
        for _ in range(15):
            try:
                with warnings.catch_warnings(action="ignore"):
                    belt = read_belt(write(damage(data, rng)))
            except InputError:
                continue
            read += 1
            assert belt.samples.ndim == 1
            assert np.isfinite(belt.samples).any()
            assert not np.isinf(belt.samples).any()
    assert read > 100
