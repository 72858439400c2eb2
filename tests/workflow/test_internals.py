"""What the workflow takes from Snakemake's insides still works, and has its fall-back."""

import json
from types import SimpleNamespace

import pytest
from helpers import ROOT
from workflows import Study

from breathline import snakemake_internals as internals
from breathline.cli import main

PROBE = """
import json, logging, sys
sys.path.insert(0, {source!r})
from breathline import snakemake_internals as internals

class Counts(logging.Filter):
    def filter(self, record):
        facts["progress"] = internals.progress_of(record) or facts.get("progress")
        return True

facts = dict(
    layers=internals.config_layers(workflow, config),
    deployment=sorted(internals.deployment(workflow)),
    filtered=internals.filter_terminal(logger, Counts()),
)

rule a:
    output: "a.txt"
    resources:
        taken=internals.take_resource(workflow, "a", "gpu_model"),
        usual=internals.default_resource(workflow, "slurm_partition"),
    shell: "echo {{resources.taken}} {{resources.usual}} {{resources.mem_mb}} > {{output}}"

onstart:
    facts.update(here=internals.runs_jobs_here(workflow))
    facts.update(lifted=internals.lift_rate_limit(workflow))
    facts.update(locks=len(internals.lock_files()) > 0)

onsuccess:
    json.dump(facts, open("facts.json", "w"))
"""


def test_this_snakemake_answers_each_question(tmp_path):
    (tmp_path / "Snakefile").write_text(PROBE.format(source=str(ROOT / "src")))
    study = Study(tmp_path, tmp_path)
    study.configure({"a": 1})
    study.run(
        *("--config", "second=2", "--set-resources", "a:gpu_model=v100", "a:mem_mb=5"),
        *("--default-resources", "slurm_partition=cpu", "--sdm", "env-modules"),
    )
    assert (tmp_path / "a.txt").read_text() == "v100 cpu 5\n"
    assert json.loads((tmp_path / "facts.json").read_text()) == {
        "layers": [[{"a": 1}], {"second": 2}],
        "deployment": ["env_modules"],
        "progress": [1, 1],
        **dict.fromkeys(("filtered", "here", "lifted", "locks"), True),
    }


def test_a_snakemake_that_has_changed_gets_plain_answers():
    changed = SimpleNamespace()
    assert internals.is_main_process(changed)
    assert not internals.runs_jobs_here(changed)
    assert not internals.lift_rate_limit(changed)
    assert not internals.filter_terminal(changed, None)
    assert internals.config_layers(changed, {}) is None
    assert internals.default_resource(changed, "slurm_partition") is None
    assert internals.take_resource(changed, "train", "gpu_model") is None


def test_no_rule_reaches_into_snakemake_by_itself():
    text = "".join(path.read_text() for path in [ROOT / "Snakefile", *ROOT.glob("rules/*.smk")])
    assert text.count("workflow.") == text.count("workflow.basedir") > 0


def test_a_storage_provider_is_refused_at_the_start(tmp_path):
    """With the one attribute that a provider's plug-in would set, as none is installed."""
    setting = 'workflow.storage_settings.default_storage_provider = "s3"'
    (tmp_path / "Snakefile").write_text(f'{setting}\ninclude: "{ROOT}/rules/common.smk"')
    study = Study(tmp_path, tmp_path)
    study.configure({"threads": 1})
    assert "breathline: The storage provider 's3' cannot be used" in study.run(fails=True)


def test_on_windows_the_workflow_says_what_it_needs(monkeypatch, capsys):
    monkeypatch.setattr("breathline.installation.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("os.execv", lambda *_: pytest.fail("Snakemake was started"))
    assert main(["run"]) == 1
    assert "needs a POSIX shell" in capsys.readouterr().err
