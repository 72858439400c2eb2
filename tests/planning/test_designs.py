"""What `repeats`, `folds: loso`, `train_fraction`, `by` and the figures' keys make of a plan."""

import pytest
from helpers import ROOT, configured, write_manifest

from breathline import InputError
from breathline.corpora.manifest import Row, refuse
from breathline.corpora.splits import share_of, split
from breathline.planning.plan import Plan

NET = {"model": "lstm", "features": "logmel40", "epochs": 1}
MINE = {"manifest": "mine.csv", "shards": 1}


@pytest.fixture(autouse=True)
def manifest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.wav").touch()

    def write(speakers=7, **columns):
        rows = [
            {"recording": f"r{i}", "speaker": f"s{i // 2}", "audio": "a.wav", "take": str(i % 2)}
            | {name: text.format(i // 2) for name, text in columns.items()}
            for i in range(2 * speakers)
        ]
        write_manifest(tmp_path / "mine.csv", rows)

    write(sex="F")
    return write


def planned(systems=None, corpora=None, **table):
    systems = systems or {"net": NET}
    table = {"train": ["mine"], "systems": list(systems)} | table
    config = configured(
        corpora={"mine": MINE} | (corpora or {}), systems=systems, tables={"t": table}
    )
    return Plan(config, ROOT / "workflow_scripts")


def training(plan, system="net", corpus="mine"):
    return plan.step("train", corpus=corpus, system=system, fold=0)


def test_repeats_count_up_from_the_seed_and_leave_the_first_as_it_was():
    once, thrice = (planned({"net": NET | {"seed": 4, "repeats": n}}) for n in (1, 3))
    assert thrice.config.seeds == {"net": ["net", "net_seed-5", "net_seed-6"]}
    assert training(thrice, "net_seed-6").job["settings"]["seed"] == 6
    assert training(once) == training(thrice)
    assert thrice.cells("t") == [("mine", "net", "mine")]
    assert "results/scores/t/mine/net_seed-6/mine.parquet" in thrice.step("table", table="t").inputs


def test_a_combination_joins_seed_with_seed():
    ready = {"task": "breathing", "pretrained": "starter"}
    systems = {"a": NET | {"repeats": 2}, "b": NET | {"hidden": 3}, "ready": ready}
    config = planned(systems | {"both": {"fuse": ["a", "b", "ready"]}}).config
    assert config.seeds == {"a": ["a", "a_seed-1"], "both": ["both", "both_seed-1"]}
    assert config.systems["both_seed-1"]["fuse"] == ["a_seed-1", "b_seed-1", "ready"]
    assert planned(systems | {"both": {"fuse": ["a", "b"], "repeats": 1}}).config.seeds.keys() == {
        "a"
    }


def test_a_name_that_a_seed_needs_cannot_mean_something_else():
    with pytest.raises(InputError, match="net_seed-1: `repeats` needs this name"):
        planned({"net": NET | {"repeats": 2}, "net_seed-1": NET})


def test_of_identical_systems_the_one_that_was_there_first_is_trained():
    later = {
        "curve": {"like": "net", "grid": {"train_fraction": [0.5, 1]}},
        "second": {"like": "net", "seed": 1, "repeats": 1},
    }
    before, after = (planned(more | {"net": NET | {"repeats": 2}}) for more in ({}, later))
    assert training(before) == training(after)
    originals = after.config.originals
    assert originals["curve_train_fraction-1"] == "net"
    assert originals["curve_train_fraction-1_seed-1"] == originals["net_seed-1"] == "second"
    assert "curve_train_fraction-0p5" not in originals
    copy = training(after, "curve_train_fraction-1")
    assert (copy.inputs, copy.uses_torch) == (["results/models/mine/net/fold-0/model.json"], False)


def test_a_users_own_keys_keep_their_meaning(tmp_path):
    options = "from dataclasses import dataclass\n@dataclass\nclass Options:\n"
    (tmp_path / "rule.py").write_text(
        f"{options} repeats: int = 2\n train_fraction: float = 0.5\nTASKS = ('breathing',)\n"
        "def breathing(features, options): ...\n"
    )
    (tmp_path / "kind.py").write_text(
        f"{options} by: int = 0\nTASKS = ('breathing',)\n"
        "def score(cell, options): ...\ndef summarise(cells, options): ...\n"
    )
    plan = planned({"net": {"model": "./rule.py", "features": "level"}}, kind="./kind.py", by=3)
    job, table = training(plan).job, plan.step("table", table="t").job
    assert (plan.config.seeds, job["settings"]["repeats"], "train_fraction" in job) == (
        {},
        2,
        False,
    )
    assert (table["by"], table["settings"]["by"]) == ([], 3)


@pytest.mark.parametrize(
    "by", [["Sex", {"take": [1]}], {"sex": None, "take": [1]}, [{"sex": [], "take": ["1"]}]]
)
def test_by_may_be_a_list_or_a_mapping(by):
    assert planned(by=by).step("table", table="t").job["by"] == [("sex", []), ("take", [1])]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"by": "sexx"}, "tables.t.by: unknown column 'sexx'. Did you mean 'sex'"),
        ({"by": ["sex+tak"]}, "Did you mean 'take'"),
        ({"by": {"take": [2, 1]}}, "from low to high"),
        ({"figure_systems": ["lstm"]}, "figure_systems: unknown system of this table 'lstm'"),
        ({"figure_formats": ["eps"]}, "png, pdf, svg"),
    ],
)
def test_a_wrong_key_is_refused_before_any_training(table, cause):
    with pytest.raises(InputError, match=cause):
        planned(**table).step("table", table="t")


def test_groups_and_figures_score_nothing_again_and_a_column_builds_only_its_table(manifest):
    def jobs(**table):
        plan = planned(**table)
        score = plan.step("score", table="t", train="mine", system="net", test="mine")
        return training(plan).job, score.job, plan.step("table", table="t").job

    plain, grouped = jobs(), jobs(by=["sex"])
    assert jobs(figure_dpi=300, figure_formats=["pdf"]) == plain
    manifest(sex="M")
    assert plain[:2] == grouped[:2] == jobs(by=["sex"])[:2]
    assert plain[2] != grouped[2] != jobs(by=["sex"])[2]


def test_a_figure_that_would_be_empty_is_not_built():
    def figures(systems, **table):
        return set(planned(systems, **table).config.tables["t"]["figures"]) - {
            "prediction",
            "rate_agreement",
        }

    assert figures({"ready": {"task": "breathing", "pretrained": "starter"}}) == set()
    assert figures({"net": NET}, by="sex") == {"learning_curves", "groups"}
    raw = {"net": NET, "best": {"best_of": ["raw_cnn", "net"]}}
    assert figures(raw) == {"learning_curves", "first_layer"}
    assert figures(raw, figure_systems=["net"]) == {"learning_curves"}
    assert "data_curve" in figures({"net": NET | {"grid": {"train_fraction": [0.5, 1]}}})


@pytest.mark.parametrize("speakers", [3, 7])
def test_loso_tests_each_speaker_alone_whatever_the_manifest_says(manifest, speakers):
    manifest(speakers, fold="1", split="train")
    plan = planned(corpora={"mine": MINE | {"folds": "loso"}})
    rows, folds = plan.outline("mine").rows, training(plan).job["split"]
    parts = [split(rows, folds, fold) for fold in range(folds["folds"])]
    speaker = {row.id: row.speaker for row in rows}
    sides = [[{speaker[name] for name in ids} for ids in one.values()] for one in parts]
    assert sorted(name for *_, test in sides for name in test) == [f"s{i}" for i in range(speakers)]
    assert all(
        len(test) == 1 and not test & (train | validation) for train, validation, test in sides
    )
    if speakers > 3:  # one is skipped, or one more turns up
        assert split(rows[2:], folds, speakers - 1)["test"] == set()
        with pytest.raises(InputError, match="Write `folds: 7`"):
            split(rows, folds | {"folds": 6}, 0)


def test_loso_counts_the_speakers_of_a_corpus_that_is_yet_to_be_written():
    mixed = {"recipe": "mix", "from": {"speech": "mine", "coughs": "read"}}
    corpora = {"read": {"folds": "loso"}, "mixed": {"derive": mixed, "folds": "loso"}}
    plan = planned(corpora=corpora | {"clips": {"simulate": {"style": "sounds"}, "folds": "loso"}})
    assert [plan.outline(name).folds for name in corpora] == [24, 7]
    with pytest.raises(InputError, match="`loso` needs the number of speakers"):
        plan.outline("clips")


def test_loso_does_not_train_on_an_official_test_set(manifest):
    manifest(split="test")
    with pytest.raises(InputError, match=r"mine\.csv: `folds: loso` would train on"):
        planned(corpora={"mine": MINE | {"folds": "loso"}}).outline("mine")


def test_shares_are_nested_and_keep_every_label():
    cells = [(f"r{i}", f"s{i // 4}", "cough" if i < 8 else "speech") for i in range(48)]
    rows = [Row({"recording": r, "speaker": s, "label": label}, None, "") for r, s, label in cells]
    tenth, half, whole = (share_of(rows, share, 0, by_speaker=True) for share in (0.1, 0.5, 1))
    assert tenth < half < whole
    assert [len(ids) // 4 for ids in (tenth, half, whole)] == [2, 6, 12]
    assert {row.labels["label"] for row in rows if row.id in tenth} == {"cough", "speech"}
    assert half != share_of(rows, 0.5, 1, by_speaker=True)
    each = share_of(rows, 0.5, 0, by_speaker=False)
    assert [row.speaker for row in rows if row.id in each] == [row.speaker for row in rows[::2]]


def test_a_derived_corpus_has_its_speakers_current_columns_and_is_not_made_again(manifest):
    def state():
        mixed = {"derive": {"recipe": "mix", "from": {"speech": "mine"}}}
        again = {"derive": {"recipe": "modelled_belt", "from": {"speech": "mixed"}}}
        plan = planned(corpora={"mixed": mixed, "again": again}, train=["again"], by=["age"])
        jobs = training(plan, corpus="again").job, plan.step("table", table="t").job
        return plan.outline("again").columns, *jobs

    manifest(age="4{}")
    _, trained, table = state()
    manifest(age="5{}")
    columns, trained_now, table_now = state()
    stored = {"speaker": "s3", "label": "speech", "age": "43", "removed": "x"}
    assert columns.labels("any", stored) == {"speaker": "s3", "label": "speech", "age": "53"}
    assert (trained_now == trained, table_now == table) == (True, False)


def test_check_is_recommended_only_for_what_it_finds(manifest, tmp_path):
    with pytest.raises(InputError, match=r"and 2 more\.$"):
        refuse(["no value for `target: side`"] * 12)
    (tmp_path / "a.wav").unlink()
    with pytest.raises(InputError, match="4 more: `breathline check MANIFEST` finds them all"):
        planned().outline("mine")
