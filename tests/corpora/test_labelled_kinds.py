import pytest
from helpers import prepared, simulated_rows

from breathline.corpora.references import labels_kind


def test_a_simulated_talk_without_a_cough_is_labelled_for_coughs(tmp_path):
    [(recording, _)] = prepared(tmp_path, simulated_rows(tmp_path, speakers=1, duration_s=12))
    assert set(recording.events.label) == {"breath"}
    assert labels_kind(recording, "cough")


@pytest.mark.parametrize(("first", "has_breaths"), [("cough", False), ("breath", True)])
@pytest.mark.parametrize("start_s", ["2", "4"])
def test_a_part_is_labelled_for_what_its_whole_file_is(tmp_path, first, has_breaths, start_s):
    [row] = simulated_rows(tmp_path, speakers=1, duration_s=6)
    (tmp_path / "marks.txt").write_text(f"0.5\t1\t{first}\n3\t3.3\tcough\n")
    row = {key: row[key] for key in ("recording", "speaker", "audio")}
    [(recording, _)] = prepared(tmp_path, [row | {"events": "marks.txt", "start_s": start_s}])
    assert labels_kind(recording, "breath") == has_breaths
