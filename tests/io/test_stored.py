import numpy as np
import pandas as pd
import pytest

from breathline import InputError, Signal
from breathline.io.arrays import open_series, write_series
from breathline.io.stored import FORMAT_VERSION, read_json, read_parquet, write_json, write_parquet

FRAME = pd.DataFrame({"recording": ["007", "NA", "Zoë"], "r": [0.25, -0.5, 0.75]})


def test_a_newer_format_is_refused_by_name(tmp_path):
    newer = FORMAT_VERSION + 1
    write_parquet(tmp_path / "index.parquet", FRAME, format_version=newer)
    write_json(tmp_path / "job.json", {"format_version": newer})
    for name, read in (("index.parquet", read_parquet), ("job.json", read_json)):
        with pytest.raises(InputError, match=f"{name} has format version {newer}.*Upgrade"):
            read(tmp_path / name)


def test_parquet_from_another_program_is_refused(tmp_path):
    FRAME.to_parquet(tmp_path / "index.parquet")
    with pytest.raises(InputError, match=r"index\.parquet.*no format version"):
        read_parquet(tmp_path / "index.parquet")


def test_parquet_that_is_cut_off_anywhere_is_refused(tmp_path):
    path = tmp_path / "index.parquet"
    write_parquet(path, FRAME)
    pd.testing.assert_frame_equal(read_parquet(path), FRAME)
    whole = path.read_bytes()
    for length in range(0, len(whole), 37):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"index\.parquet is damaged"):
            read_parquet(path)


def test_a_flipped_bit_is_refused_or_changes_nothing(tmp_path):
    path = tmp_path / "index.parquet"
    write_parquet(path, FRAME, count=1234)
    whole, refusals = path.read_bytes(), []
    for place, byte in enumerate(whole):
        path.write_bytes(whole[:place] + bytes([byte ^ 1]) + whole[place + 1 :])
        try:
            frame = read_parquet(path)
        except InputError as error:
            refusals.append(str(error))
        else:
            assert frame.equals(FRAME)
            assert frame.attrs == {"format_version": FORMAT_VERSION, "count": 1234}
    assert refusals
    assert all("index.parquet" in message for message in refusals)


@pytest.mark.parametrize(("was", "now"), [(b"<f4", b">f4"), (b"<f4", b"<i4"), (b"40)", b"20)")])
def test_a_changed_npy_header_is_refused(tmp_path, was, now):
    path, samples = tmp_path / "values.npy", np.arange(120, dtype=np.float32).reshape(3, 40)
    with write_series(path) as writer:
        writer.append(Signal(samples, 100))
    np.testing.assert_array_equal(open_series(path, writer.facts), samples)
    path.write_bytes(path.read_bytes().replace(was, now, 1))
    with pytest.raises(InputError, match=r"values\.npy is damaged"):
        open_series(path, writer.facts)
