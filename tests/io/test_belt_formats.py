import gzip
import json

import numpy as np
import pytest

from breathline import InputError, InputWarning, read_belt
from breathline.io import limits

WAVE = np.round(2000 + 900 * np.sin(np.arange(500) / 30)).astype(int)
COLUMN = "".join(f"{value}\n" for value in WAVE)


def assert_is_wave(belt, rate, start_s=0):
    assert (belt.rate, belt.start_s) == (pytest.approx(rate), pytest.approx(start_s))
    np.testing.assert_array_equal(belt.samples, WAVE)


@pytest.mark.parametrize(
    ("name", "rate", "length_s", "low", "high"),
    [
        ("scanner_RESP.log", 50, 30, 2000, 2900),
        ("sub-01_physio.tsv.gz", 50, 30, 2000, 2900),
        ("acqknowledge_dated.txt", 100, 20, -1, 1),
        ("acqknowledge_millisec.txt", 100, 20, -1, 1),
        ("acqknowledge_samples.txt", 100, 20, -1, 1),
        ("comma.edf", 25, 60, -1, 1),
    ],
)
def test_lab_files(lab, name, rate, length_s, low, high):
    belt = read_belt(lab / name)
    assert (belt.rate, belt.start_s, belt.duration_s) == (rate, 0, length_s)
    assert (belt.samples.min(), belt.samples.max()) == pytest.approx((low, high), rel=0.001)


def test_the_named_acqknowledge_channel_is_the_second(lab):
    belt = read_belt(lab / "acqknowledge_samples.txt", channel="RSP100C")
    np.testing.assert_allclose(belt.samples, np.sin(np.pi / 2 * belt.times), atol=1e-5)


@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("", "0\t{v}"),
        ("", "{t}\t0\t{v}"),
        ("min\tCH1\tCH2\n", "{t}\t0\t{v}"),
        ("CH1\tCH40\n", "5\t{v}"),
        ("CH1\tCH2\n500\t500\n", "5\t{v}"),
        ("sec,CH1,CH2,\n,500 samples,500 samples,\n", "{t},0,{v},"),
    ],
)
def test_acqknowledge_with_and_without_its_optional_rows(write, titles, row):
    rows = "".join(row.format(t=i / 2000, v=v) + "\n" for i, v in enumerate(WAVE))
    header = "C:\\a.acq\n0,5 msec/sample\n2 channels\nTrigger\n\nRSP, chest\nVolts\n"
    assert_is_wave(read_belt(write(header + titles + rows)), 2000)


def test_a_row_of_counts_under_any_header(write):
    rows = "".join(f"{v / 1000}\n" for v in WAVE)
    with pytest.warns(InputWarning, match="row 2 counts the samples"):
        assert read_belt(write(f"CH1\n500\n{rows}"), 50).samples.tolist() == list(WAVE / 1000)
    assert_is_wave(read_belt(write(f"RSP\n500 samples\n{COLUMN}"), 50, "RSP"), 50)


def labchart_block(interval, step, titles="Pulse\tBelt", comment='#* say "a, b'):
    rows = [f"{i * step:g}\t3/1/2024\t0.5\t{v}" for i, v in enumerate(WAVE)]
    rows[0] += f"\t{comment}"
    rows[70] += "\t#2 cough\t#* again"
    return (
        f"Interval=\t{interval}\nExcelDateTime=\t4.5e+004\t3/1/2024 10:00:07.5\n"
        f"TimeFormat=\tStartOfBlock\nDateFormat=\tM/d/yyyy\nChannelTitle=\t{titles}\n"
        "Range=\t2.000 V\t10.000 V\n" + "\n".join(rows) + "\n"
    )


def test_labchart_blocks(lab, write):
    for block in (0, 1):
        belt = read_belt(lab / "labchart_blocks.txt", block=block)
        assert (belt.rate, belt.duration_s) == (50, 10)
    for block in (None, 2, -1):
        with pytest.raises(InputError, match=r"0: 10 s at 50 Hz; 1: 10 s at 50 Hz.*belt_block"):
            read_belt(lab / "labchart_blocks.txt", block=block)
    text = labchart_block("0.02 s", 0.02) + "\n" + labchart_block("10 ms", 10, "Pulse\tChest")
    assert_is_wave(read_belt(write(text), None, "belt", 0), 50)
    assert_is_wave(read_belt(write(text), None, "chest", 1), 100)
    with pytest.raises(InputError, match=r"1: 5 s at 100 Hz from 10:00:07, with the comment"):
        read_belt(write(text))
    with pytest.raises(InputError, match="row 515: 'x"):
        read_belt(write(text.replace("\n10\t3/1/2024\t0.5\t2030", "\n10\t1\t0.5\tx")), block=1)


def test_blocks_of_a_table_whose_time_starts_again(write):
    rows = [f"{i / 50},{v * sign}" for sign in (-1, 1) for i, v in enumerate(WAVE)]
    assert_is_wave(read_belt(write("\n".join(["time,belt", *rows])), block=1), 50)


def test_the_fourth_argument_is_a_block_or_a_code_page(write):
    path = write(f"пояс\n{COLUMN}", encoding="cp1251")
    for arguments in (["cp1251"], ["1251"], [0, "cp1251"], [None, "cp1251"]):
        assert_is_wave(read_belt(path, 50, "пояс", *arguments), 50)
    with pytest.raises(InputError, match="has no block 1"):
        read_belt(path, 50, None, 1, "cp1251")


@pytest.mark.parametrize(
    ("lines", "rate"),
    [
        ("Sampling rate: 0.25 kHz", 250),
        ("Sample Rate (kHz)\t1", 1000),
        ("Sampling frequency: 1,000 Hz", 1000),
        ("Abtastrate: 31,25 Hz", 31.25),
        ("Sample rate: 3000 samples/min", 50),
        ("Sample interval: 20 ms", 50),
        ("Sampling Period (ms): 4", 250),
        ("sample_interval_us = 2500", 400),
        ("dt = 2e-2 s", 50),
        ("Delta_X\t0.01", 100),
        ("Rate: 32 Hz\nNotch frequency: 50 Hz", 32),
        ("Sample rate: 2048\nOutput rate:\t32\tSamples/sec.", 32),
        ("32 SPS", 32),
        ("%Sample Rate = 250.0 Hz", 250),
        ("Sample time: 10:30:00\nSample Rate: 64", 64),
    ],
)
def test_a_rate_above_the_header_is_read_in_its_own_unit(write, lines, rate):
    path = write(f"Subject 12\n{lines}\nResp\n{COLUMN}")
    assert_is_wave(read_belt(path), rate)
    with pytest.warns(InputWarning, match=r"not belt_rate \(7\)"):
        assert_is_wave(read_belt(path, 7), rate)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("Sample interval: 20", "states no rate"),
        ("Heart rate: 60\nLow-pass frequency: 10 Hz", "states no rate"),
        ("ECG sample rate: 256\nResp sample rate: 32", "several rates: 32, 256"),
    ],
)
def test_no_rate_is_guessed_from_an_unclear_header(write, lines, cause):
    with pytest.raises(InputError, match=cause):
        read_belt(write(f"{lines}\nResp\n{COLUMN}"))


def test_clocks_that_contradict_each_other(lab, write):
    with pytest.warns(InputWarning, match=r"own rate of 50 Hz.*\(125\)"):
        assert read_belt(lab / "scanner_RESP.log", 125, "RESP").rate == 50
    rows = "".join(f"{8 * i},{v}\n" for i, v in enumerate(WAVE))
    with pytest.warns(InputWarning, match="ticks"):
        assert_is_wave(read_belt(write(f"time,belt\n{rows}"), 50), 50)
    with pytest.warns(InputWarning, match="states 50 Hz, but its times give 125"):
        assert_is_wave(read_belt(write(f"Sample rate: 50\ntime_ms,belt\n{rows}")), 125)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Version\t2\nSamples\t500\nDelta_X\t0.02\nX_Value\tVoltage\tComment", "\t{v}"),
        ("Output rate:\t50\nECG\tSensor-H:RSP\n256 SPS\t50 SPS", "0.5\t{v}"),
        ("Interval=\t0.01 s\nChannelTitle=\tResp", "{t}\t{v}\n{t}1\tNaN"),
    ],
    ids=["LabVIEW", "rates as units", "slow LabChart channel"],
)
def test_other_vendors_exports(write, header, row):
    rows = [row.format(t=f"{i / 50:.2f}", v=v) for i, v in enumerate(WAVE)]
    assert_is_wave(read_belt(write("\n".join([header, *rows]))), 50)


def test_a_line_of_spaces_is_no_sample(write):
    rows = "".join(f"1\t{v}\n" for v in WAVE).replace("\n", "\n  \n", 1)
    assert_is_wave(read_belt(write(f"ecg\tresp\n{rows}"), 50), 50)


def test_points_group_thousands_beside_decimal_commas(write):
    rows = "".join(
        f"{i / 50:.2f};{v:_}\n".replace(".", ",").replace("_", ".") for i, v in enumerate(WAVE)
    )
    assert_is_wave(read_belt(write(rows)), 50)


def test_a_slow_channel_without_times(write):
    rows = "".join(f"1,{v}\n1,\n1,\n1,\n" for v in WAVE)
    assert_is_wave(read_belt(write(f"Fs: 200\necg,resp\n{rows}")), 50)


@pytest.fixture
def bids(tmp_path):
    folder = tmp_path / "study/sub-01/ses-a/func"
    folder.mkdir(parents=True)
    (tmp_path / "study/dataset_description.json").write_text("{}")
    path = folder / "sub-01_ses-a_task-read_physio.tsv.gz"
    path.write_bytes(gzip.compress("".join(f"{v}\tn/a\t0\n" for v in WAVE).encode()))
    return path


def test_bids_sidecars_are_inherited_and_the_nearest_wins(bids):
    def sidecar(level, name, **facts):
        (bids.parents[level] / name).write_text(json.dumps(facts))

    with pytest.raises(InputError, match="no JSON sidecar"):
        read_belt(bids)
    columns = ["respiratory", "cardiac", "trigger"]
    sidecar(3, "task-read_physio.json", Columns=columns, SamplingFrequency=50, StartTime=0)
    sidecar(3, "task-rest_physio.json", SamplingFrequency=1)
    sidecar(0, "sub-01_ses-a_task-read_bold.json", SamplingFrequency=2)
    sidecar(0, "sub-01_ses-a_task-read_recording-eye_physio.json", SamplingFrequency=3)
    assert_is_wave(read_belt(bids), 50)
    sidecar(2, "sub-01_physio.json", SamplingFrequency=100, StartTime=-2.5)
    assert_is_wave(read_belt(bids), 100, -2.5)
    for facts, cause in [
        ({"Columns": columns[:2]}, "has 3 columns, but its sidecar names 2"),
        ({"StartTime": "soon"}, "StartTime is 'soon'"),
    ]:
        sidecar(0, "sub-01_ses-a_task-read_physio.json", **facts)
        with pytest.raises(InputError, match=cause):
            read_belt(bids)


def test_a_packed_file_is_limited_by_its_unpacked_size(write, monkeypatch):
    packed = gzip.compress(COLUMN.encode())
    assert_is_wave(read_belt(write(packed), 50), 50)
    with pytest.raises(InputError, match="cut-off gzip"):
        read_belt(write(packed[:-20]), 50)
    monkeypatch.setattr(limits, "MAX_BELT_TEXT_BYTES", 2000)
    with pytest.raises(InputError, match="limit"):
        read_belt(write(packed), 50)


def tics_log(first=34_558_000, kind="RESP"):
    """It runs past midnight, which is tic 34,560,000."""
    rows = [
        f"{(first + 8 * i) % 34_560_000:13} {kind:>8} {v:6} {f'{kind}_TRIGGER' * (i % 90 == 0)}"
        for i, v in enumerate(WAVE)
    ]
    header = f"UUID = 1-2\nLogDataType = {kind}\n\nACQ_TIME_TICS  CHANNEL  VALUE  SIGNAL\n\n"
    return header + "\n".join(rows) + "\n"


def test_siemens_logs_in_tics(write):
    assert_is_wave(read_belt(write(tics_log())), 50)
    assert_is_wave(read_belt(write(tics_log(5, "PULS") + tics_log())), 50)
    older = "Time_tics RESP Signal\n" + "".join(f"{8 * i} {v}\n" for i, v in enumerate(WAVE))
    assert_is_wave(read_belt(write(older)), 50)
    with pytest.raises(InputError, match="no breathing waveform"):
        read_belt(write(tics_log(kind="PULS")))
    with pytest.raises(InputError, match=r"_RESP\.log"):
        read_belt(write("VOLUME SLICE ACQ_START_TICS ACQ_FINISH_TICS\n0 0 5 9\n"))


def pmu_log(notes, length_ms, beside=""):
    samples = [f"{v}{beside}" + " 5000" * (i % 90 == 9) for i, v in enumerate(WAVE)]
    samples[200] += " 5002 MSGTYPE 220 6002 6000"
    footer = (
        f"ECG  Freq Per: 0 0\nLogStartMDHTime:  1000\nLogStopMDHTime:   {1000 + length_ms}\n6003"
    )
    return f"1 2 20 2 {notes}{' '.join(samples)} 5003\n{footer if length_ms else ''}"


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        (pmu_log("", 10_020), 50),
        (
            pmu_log("5002 LOGVERSION 102 6002 5002\na note\n6002 ", 1250).replace("1 2", "1 8", 1),
            400,
        ),
        (pmu_log("5002 Logging RESP signal: RESP_SAMPLES_PER_SECOND = 50; 6002 ", 0), 50),
        (pmu_log("5002 LOGVERSION_RESP   1 6002 5002 uiHwRevision: 15 6002 ", 1255), 400),
        (pmu_log("5002 LOGVERSION_RESP   3 6002 ", 1250, " 33554432 0 67108864 163840"), 400),
    ],
    ids=["VB15", "VD", "VB17", "VE", "XA"],
)
def test_siemens_monitoring_unit(write, text, rate, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_CHARACTERS", 100)
    assert_is_wave(read_belt(write(text)), rate)


@pytest.mark.parametrize(("length_ms", "cause"), [(0, "footer"), (6000, "fit no rate")])
def test_a_siemens_log_whose_rate_is_unclear(write, length_ms, cause):
    with pytest.raises(InputError, match=cause):
        read_belt(write(pmu_log("", length_ms)))
    with pytest.warns(InputWarning, match=cause):
        assert_is_wave(read_belt(write(pmu_log("", length_ms)), 50), 50)


PHILIPS = (
    "## Somewhere, Release r5 (SWID 1)\n## 1 -2 3 4 5 6 7 8 0\n"
    "# v1raw v2raw  v1 v2  ppu resp  gx gy gz mark mark2\n"
    + "".join(f"0 0  1 2  -3 {v}  0 0 0 000a 0000\n" + "#\n" * int(v == 2030) for v in WAVE)
)


def test_scanner_logs_that_state_no_rate(write):
    for path, usual in [(write(PHILIPS), 496), (write(COLUMN, "RESPData_epiRT_01_02"), 25)]:
        with pytest.warns(InputWarning, match=f"states no rate.*{usual} Hz"):
            assert_is_wave(read_belt(path), usual)
        assert_is_wave(read_belt(path, 500), 500)


def test_an_edf_range_that_is_no_number(lab, write):
    with pytest.raises(InputError, match="damaged"):
        read_belt(write((lab / "comma.edf").read_bytes().replace(b"-1,5", b"-1;5")))


@pytest.mark.parametrize(
    "name",
    ["scanner_RESP.log", "acqknowledge_millisec.txt", "labchart_blocks.txt", "unix_batches.csv",
     "comma.edf", "sub-01_physio.tsv.gz", "philips", "pmu"],
)  # fmt: skip
def test_random_damage_gives_a_belt_or_a_refusal(lab, write, survivors, name):
    made = {"philips": PHILIPS, "pmu": pmu_log("5002 LOGVERSION_RESP 1 6002 ", 1250)}
    data = made[name].encode() if name in made else (lab / name).read_bytes()
    data = gzip.decompress(data) if name.endswith(".gz") else data
    write((lab / "sub-01_physio.json").read_bytes(), "sub-01_physio.json")
    belts = survivors(lambda path: read_belt(path, block=0), [data[:3600]] * 60, 5, name)
    assert len(belts) > 5
    assert all(np.isfinite(b.samples).any() and not np.isinf(b.samples).any() for b in belts)
