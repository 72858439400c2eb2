import json

from workflows import Study

from breathline.jobs.argument import as_argument, from_argument


def test_a_long_job_goes_by_a_file_that_changes_with_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    short, long, other = {"cells": ["a"]}, {"cells": ["é"] * 50_000}, {"cells": ["b"] * 50_000}
    assert as_argument(short) == json.dumps(short)
    assert len(as_argument(long)) < 100
    assert as_argument(long) == as_argument(long) != as_argument(other)
    assert [from_argument(as_argument(job)) for job in (short, long)] == [short, long]


def test_a_job_too_long_for_a_command_line_runs(tmp_path):
    study = Study(tmp_path)
    labels = [f"name of a breath {number}" for number in range(6000)]
    simulated = {"style": "read", "speakers": 1, "duration_s": 20}
    study.configure({"corpora": {"mine": {"simulate": simulated, "breath_labels": labels}}})
    study.run("results/corpora/mine/qc.csv")
    assert (tmp_path / "results/corpora/mine/qc.csv").exists()
    assert "Nothing to be done" in study.run("results/corpora/mine/qc.csv")
