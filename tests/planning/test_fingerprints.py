"""Each thing that shapes a fold changes its fingerprint, and nothing else does."""

import re
from copy import deepcopy
from pathlib import Path

import pytest
from helpers import ROOT, configured, write_manifest

from breathline import InputError, plugins
from breathline.corpora.columns import PREPARED
from breathline.planning import columns, fold_plan, plan
from breathline.planning.layers import read_layer
from breathline.plugins.finding import path_of
from breathline.plugins.sources import with_imports

CONFIG = {
    "corpora": {
        "lab": {"manifest": "lab.csv", "folds": 2, "shards": 2},
        "cut": {"derive": {"recipe": "breaths", "from": {"speech": "lab"}}},
        "modelled": {"derive": {"recipe": "modelled_belt", "from": {"speech": "lab"}}},
    },
    "systems": {
        "net": {"like": "lstm", "augment": ["channel"]},
        "both": {"fuse": ["pause_rule", "net"]},
        "lungs": {"model": "demographics", "target": "fvc"},
        "smokers": {"task": "breath_id", "model": "majority", "target": "Smoker"},
        "voices": {"task": "breath_id", "model": "majority"},
    },
    "tables": {"t": {"train": ["lab"], "systems": ["net"]}},
}
STEPS = {
    "prepare": ("prepare", {"corpus": "lab", "shard": 0}),
    **{s: ("train", {"corpus": "lab", "system": s, "fold": 0}) for s in ("net", "both", "lungs")},
    **{s: ("train", {"corpus": "cut", "system": s, "fold": 0}) for s in ("smokers", "voices")},
    **{c: ("generate", {"corpus": c}) for c in ("cut", "modelled")},
    "predict": ("predict", {"train": "lab", "system": "net", "test": "lab"}),
    "table": ("table", {"table": "t"}),
}


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for speaker in "abcdef":
        Path(f"{speaker}.wav").write_text(speaker)

    def planned(overlay=None, **cells):
        rows = [{"recording": s, "speaker": s, "audio": f"{s}.wav", **cells} for s in "abcdef"]
        write_manifest(Path("lab.csv"), rows)
        config = configured(**deepcopy(CONFIG))
        for (section, name), changes in (overlay or {}).items():
            getattr(config, section)[name] |= changes
        made = plan.Plan(config, ROOT / "workflow_scripts")
        return {
            name: made.step(script, **wildcards).job for name, (script, wildcards) in STEPS.items()
        }

    return planned


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


def fingerprints(jobs):
    return {jobs[name]["fingerprint"] for name in ("net", "both")}


@pytest.mark.parametrize(
    ("entry", "changes"),
    [
        (("systems", "net"), {"weight_decay": 0.1}),
        (("systems", "net"), {"seed": 1}),
        (("features", "logmel40"), {"bands": 30}),
        (("augmentations", "channel"), {"seed": 5}),
        *(
            (("corpora", "lab"), {key: value})
            for key, value in {
                "highpass_hz": 100,
                "audio_rate_hz": 8000,
                "belt_lowpass_hz": 2,
                "belt_sign": -1,
                "folds": 3,
                "split_seed": 1,
                "exclude": {"speaker": ["a", "b"]},
            }.items()
        ),
    ],
)
def test_a_setting_changes_the_fingerprint(jobs, entry, changes):
    assert fingerprints(jobs()).isdisjoint(fingerprints(jobs({entry: changes})))


@pytest.mark.parametrize(
    ("script", "part"),
    [
        ("prepare", None),
        ("features", None),
        ("features", "logmel"),
        ("train", None),
        ("train", "lstm"),
        ("train", "breathing"),
    ],
)
def test_code_changes_the_fingerprint(jobs, monkeypatch, script, part):
    before, code_digest = jobs(), fold_plan.code_digest

    def edited(path, *parts):
        is_edited = path.stem == script and part in (None, *dict(parts).values())
        return "edited" if is_edited else code_digest(path, *parts)

    monkeypatch.setattr(fold_plan, "code_digest", edited)
    assert fingerprints(before).isdisjoint(fingerprints(jobs()))


def test_only_the_files_that_a_fold_learns_from_change_its_fingerprint(jobs):
    before, counted = jobs(), []
    for speaker in "abcdef":
        Path(f"{speaker}.wav").write_text("other sound")
        counted.append(jobs()["net"] != before["net"])
        Path(f"{speaker}.wav").write_text(speaker)
    assert sum(counted) == 3


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"ward": "3"}, set()),
        ({"smoker": "yes"}, {"smokers"}),
        ({"age": "50"}, {"lungs"}),
        ({"fev1": "3"}, {"lungs"}),
        ({"label": "x"}, set(STEPS) - {"prepare"}),
        ({"end_s": "9"}, set(STEPS) - {"predict", "table"}),  # those follow their inputs
    ],
)
def test_a_column_runs_again_only_what_reads_it(jobs, cells, expected):
    assert changed(jobs(), jobs(**cells)) == expected


def test_a_users_table_counts_as_reading_every_column(jobs):
    Path("mine.py").write_text("from breathline.tables.breathing import *\n")
    own = {("tables", "t"): {"kind": "./mine.py"}}
    assert changed(jobs(own), jobs(own, ward="3")) == {"table"}


def test_every_built_in_part_that_is_given_recordings_is_listed():
    expected = {kind: set(plugins.names(kind)) for kind in columns.READ}
    expected["model"] = {
        m for m in expected["model"] if "spirometry" in plugins.about("model", m).constants["TASKS"]
    }
    assert {kind: set(names) for kind, names in columns.READ.items()} == expected


@pytest.mark.parametrize(
    ("kind", "name"),
    [(k, n) for k, parts in columns.READ.items() for n, read in parts.items() if read is not None],
)
def test_the_columns_that_its_code_names_are_listed_too(kind, name):
    text = "".join(path.read_text() for path in with_imports([path_of(kind, name)]))
    named = re.findall(
        r'labels(?:\.get\(|\[)"(\w+)"|"(\w+)" (?:not )?in \w+(?:\.\w+)?\.labels', text
    )
    # A table also reads what its systems do. The lung values are read where a setting names one.
    known = {*PREPARED, *columns.read_by(kind, name, {}), "fvc", "fev1"}
    tasks = plugins.about(kind, name).constants.get("TASKS", ())
    known |= {column for task in tasks for column in columns.READ["task"][task]}
    assert {"".join(groups) for groups in named} <= known


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (ROOT / "configs/starter.yaml", ("starter_sounds/starter_cough", 1)),
        (
            Path(__file__).with_name("released_starters") / "5f6d24e.yaml",
            ("starter_sounds/starter_cough", 1),
        ),
        (
            Path(__file__).with_name("released_starters") / "61faf69.yaml",
            ("coughs_and_speech/coughnet_full", 3),
        ),
    ],
    ids=["today", "5f6d24e", "61faf69"],
)
def test_each_releases_starter_config_names_its_folds(
    real_data, tmp_path, monkeypatch, file, expected
):
    monkeypatch.chdir(tmp_path)
    folds = plan.Plan(
        plan.load_config(ROOT, read_layer(file)), ROOT / "workflow_scripts"
    ).starter_folds()
    assert (folds["cough"], len(folds["breathing"])) == (
        [f"results/models/{expected[0]}/fold-0"],
        expected[1],
    )


@pytest.mark.parametrize(
    ("starter", "message"),
    [
        (None, "Add --configfile"),
        ({"cough": "results/models/read/lstm"}, r"starter\.cough: name a cough"),
    ],
)
def test_a_starter_target_without_its_systems_is_refused(starter, message):
    with pytest.raises(InputError, match=message):
        plan.Plan(configured(starter=starter), ROOT / "workflow_scripts").starter_folds()
