"""Columns that changed after a corpus was prepared."""

from breathline.corpora.columns import CurrentColumns, read_columns, store_columns


def test_the_current_columns_take_the_place_of_the_stored_ones(tmp_path):
    store_columns(tmp_path / "columns.json", CurrentColumns({"a": {"smoker": "no"}}))
    stored = {"audio": "a.wav", "labelled_events": "breath", "smoker": "yes", "removed": "1"}
    current = read_columns(tmp_path / "columns.json")
    assert current.labels("a", stored) == {
        "audio": "a.wav",
        "labelled_events": "breath",
        "smoker": "no",
    }
    store_columns(tmp_path / "columns.json", CurrentColumns({}))  # now a simulated corpus
    assert read_columns(tmp_path / "columns.json").labels("a", stored) == stored


def test_a_piece_has_the_columns_of_its_recording_and_its_own_place():
    current = CurrentColumns({"a#b": {"smoker": "no", "source_start_s": "9"}}, of_sources=True)
    own = {"source": "a#b", "source_start_s": "1.5"}
    assert current.labels("a#b#00001", own | {"removed": "1"}) == own | {"smoker": "no"}
