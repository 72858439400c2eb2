import ast
import subprocess
import sys
import tomllib

import jsonschema
import pytest
import yaml
from helpers import ROOT, configured

from breathline import InputError
from breathline.planning import reference
from breathline.planning.config import resolve
from breathline.planning.layers import merged, read_layer, shipped_files

SOURCES = sorted((ROOT / "src/breathline").rglob("*.py"))


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ({"sytems": {}}, "unknown key 'sytems'. Did you mean 'systems'"),
        (
            {"systems": {"lstm": {"learning_rat": 1}}},
            "systems.lstm: .*Did you mean 'learning_rate'",
        ),
        ({"systems": {"x": {"modle": "lstm"}}}, "unknown key 'modle'. Did you mean 'model'"),
        ({"systems": {"x": {"model": "lstn"}}}, "Did you mean 'lstm'"),
        ({"systems": {"lstm": {"epochs": 0}}}, "systems.lstm.epochs: 0 .* whole number from 1"),
        ({"systems": {"lstm": {"loss": "huber"}}}, "must be one of mse, mae, berhu"),
        ({"systems": {"lstm": {"learning_rate": float("nan")}}}, "a number above 0"),
        ({"systems": {"lstm": {"features": "logmel4"}}}, "Did you mean 'logmel40'"),
        ({"systems": {"raw_cnn": {"features": "logmel40"}}}, "extractor is waveform"),
        ({"systems": {"a": {"like": "b"}, "b": {"like": "a"}}}, "loop"),
        ({"systems": {"a": {"fuse": ["lstm", "a"]}}}, "loop"),
        ({"corpora": {"a b": {"manifest": "m.csv"}}}, "cannot be a name"),
        ({"corpora": {"a": {"manifets": "m.csv"}}}, "Did you mean 'manifest'"),
        ({"corpora": {"a": {"folds": 3}}}, "exactly one of"),
        ({"corpora": {"a": {"layout": "compare2020"}}}, "`path`"),
        ({"corpora": {"read": {"simulate": {"speaker": 3}}}}, "Did you mean 'speakers'"),
        ({"corpora": {"read": {"where": {"speaker": [7]}}}}, "in quotes"),
        ({"corpora": ["read"]}, "map names"),
        ({"tables": {"cross_db": {"test": ["raed"]}}}, "Did you mean 'read'"),
        ({"tables": {"t": {"train": ["read"], "system": ["lstm"]}}}, "Did you mean 'systems'"),
    ],
)
def test_a_mistake_is_named_with_its_fix(overlay, message):
    with pytest.raises(InputError, match=message):
        configured(**overlay)


def test_overlays_change_replace_and_remove():
    config = configured(
        corpora={"read": {"manifest": "mine.csv"}},
        systems={"lstm": {"learning_rate": "1e-3"}, "child": {"like": "lstm", "loss": "mae"}},
        tables={"bands": None},
    )
    assert "simulate" not in config.corpora["read"]
    assert [config.systems["child"][key] for key in ("learning_rate", "hidden", "loss")] == [
        0.001,
        48,
        "mae",
    ]
    assert "bands" not in config.tables


def test_a_config_of_endless_aliases_is_refused():
    with pytest.raises(InputError, match="aliases"):
        merged([yaml.safe_load("corpora: &a {x: [*a, *a]}")])


@pytest.mark.parametrize(
    "path", [ROOT / "config.yaml", *sorted(ROOT.glob("configs/**/*.yaml"))], ids=lambda p: p.name
)
def test_every_shipped_config_is_valid(path):
    layer = read_layer(path)
    jsonschema.validate(layer, read_layer(ROOT / "schemas/config.schema.yaml"))
    config = resolve(merged([*map(read_layer, shipped_files(ROOT)), layer]))
    assert set(layer.get("tables", {})) <= set(config.tables)


def test_the_reference_and_schemas_are_current():
    stale = [path.name for path, text in reference.files(ROOT).items() if path.read_text() != text]
    assert not stale, "run `make reference`"


def test_every_config_key_is_documented_and_read_somewhere():
    used = set()
    for node in (
        n
        for path in [*SOURCES, *ROOT.glob("workflow_scripts/*.py")]
        for n in ast.walk(ast.parse(path.read_bytes()))
    ):
        if isinstance(node, ast.Attribute | ast.Constant):
            used.add(getattr(node, "attr", None) or node.value)
    for groups in reference._groups().values():
        for title, keys in groups.items():
            assert [key for key in keys if key not in used] == [], title
            assert [key for key in keys if not keys[key]["description"]] == [], title


def test_the_conda_environment_equals_pyproject():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert read_layer(ROOT / "envs/breathline.yaml")["dependencies"][-1] == {"pip": needed}


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        (
            "from breathline.planning.plan import Path, load_config; load_config(Path('..'))",
            ["numpy", "pandas", "torch"],
        ),
        (
            "import breathline.jobs.combine, breathline.studies.breathing.task,"
            "breathline.models.pause_rule, breathline.studies.breathing.tables.breathing,"
            "breathline.corpora.prepare, breathline.features.extract",
            ["torch"],
        ),
    ],
)
def test_light_jobs_stay_light(statement, absent):
    code = f"import sys; {statement}; print([name for name in {absent} if name in sys.modules])"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "src", text=True) == "[]\n"
    )
