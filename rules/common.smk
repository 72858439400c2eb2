# Joins the package's plan to Snakemake. The plan decides each job's inputs and settings.
import atexit
import gc
import os
import shlex
import shutil
import sys
from pathlib import Path

WORKFLOW = Path(workflow.basedir)
SOURCE = WORKFLOW / "src"
if SOURCE.is_dir():  # a checkout runs the code beside it, whichever copy is installed
    sys.path.insert(0, str(SOURCE))

from breathline import paths
from breathline import snakemake_internals as internals
from breathline.errors import InputError, word_warnings_plainly
from breathline.installation import require_posix
from breathline.jobs import folder_lock, progress
from breathline.jobs.argument import as_argument
from breathline.options import member_names
from breathline.paths import NAME
from breathline.planning.config import resolve
from breathline.planning.layers import from_command_line, study_layers
from breathline.planning.plan import Plan
from breathline.planning.search_path import package_alone
from breathline.plugins import descriptions, own_files
from breathline.warm import servers

SCRIPTS = WORKFLOW / "workflow_scripts"
IS_MAIN = internals.is_main_process(workflow)
IN_CONDA = "conda" in internals.deployment(workflow)
CODE = SOURCE if SOURCE.is_dir() else package_alone() if IN_CONDA else ""
PYTHONPATH = os.pathsep.join(filter(None, [str(CODE), os.getenv("PYTHONPATH")]))


def or_stop(function, *args, **kwargs):
    """Snakemake would wrap a refusal in a traceback, or swallow it and try another rule."""
    try:
        return function(*args, **kwargs)
    except InputError as error:
        message = str(error)
    except Exception as error:
        if not (message := own_files.mistake(error)):
            raise
    print(f"breathline: {message}", file=sys.stderr)
    sys.exit(1)


def require_local_files():
    if provider := internals.storage_provider(workflow):
        raise InputError(
            f"The storage provider {provider!r} cannot be used: jobs read and write results/ "
            "directly. Leave out --default-storage-provider, and work in a folder that all "
            "jobs share."
        )


def overlays():
    """Each --configfile and then --config, apart: Snakemake has merged them key by key."""
    if (layers := internals.config_layers(workflow, config)) is None:
        return [config]
    return [*layers[0], from_command_line(layers[1])]


def describing(needs_torch):
    """An edited plug-in is imported in a fork of the server that will also run its jobs."""
    servers.start({"PYTHONPATH": PYTHONPATH})
    return [sys.executable, *servers.client_words(needs_torch), str(SCRIPTS / "describe.py")]


word_warnings_plainly()
atexit.register(gc.freeze)  # spares the interpreter a last collection on its way out
or_stop(require_posix)
or_stop(require_local_files)
unchecked = or_stop(study_layers, WORKFLOW, *overlays())
MAY_FORK = servers.SUPPORTED and IS_MAIN and not internals.deployment(workflow)
if MAY_FORK and str(unchecked.get("warm_start")).lower() != "false":
    descriptions.import_through(describing)
if IS_MAIN:
    folder_lock.clear_stale_locks()
    if os.getenv(progress.VARIABLE):
        line = progress.ProgressLine(lambda: internals.is_dry_run(workflow))
        internals.filter_terminal(logger, line)
plan = Plan(or_stop(resolve, unchecked), SCRIPTS)


def step(script, wildcards):
    planned = or_stop(plan.step, script, **dict(wildcards.items()))
    if not internals.is_dry_run(workflow):
        plan.store_columns()
    return planned


def inputs(script):
    def files(wildcards):
        planned = step(script, wildcards)
        watched = [ancient(f) if f in planned.unaffected else f for f in planned.inputs]
        # These must exist, but are too large for Snakemake to tell a new date from a new content.
        return watched + [ancient(c) for f in planned.inputs for c in paths.companions(f)]

    return files


def job(script):
    """The job's slice of the config, with digests of its code and of users' files."""
    return lambda wildcards: as_argument(step(script, wildcards).job)


def starts_warm():
    """Only where jobs run on this host, in this environment."""
    return plan.config.warm_start and MAY_FORK and internals.runs_jobs_here(workflow)


def command(script):
    """Since it takes `threads`, Snakemake does not track it: a new Python or device is no change."""

    def words(wildcards, threads, resources):
        client = servers.client_words(step(script, wildcards).uses_torch)
        return shlex.join(
            [
                "env",
                f"PYTHONPATH={PYTHONPATH}",
                *([f"BREATHLINE_GPUS={resources.gpu}"] if resources.get("gpu") else []),
                "python" if IN_CONDA else sys.executable,
                *(client if starts_warm() and threads == 1 else []),
                str(SCRIPTS / f"{script}.py"),
                f"--device={plan.config.device}",
            ]
        )

    return words


def gpu_resources(script):
    """A GPU, its type and its partition, for those of a rule's jobs that run a network."""
    # SLURM's plug-in gives a GPU to every job that has a `gpu_model`.
    model = internals.take_resource(workflow, script, "gpu_model")
    count = (script == "train" and plan.config.train_gpus) or plan.config.gpus
    if model or (plan.config.gpu_model and not plan.config.train_gpus):
        count = count or 1
    model = model or plan.config.gpu_model

    def gpus(wildcards):
        return count if count and step(script, wildcards).uses_torch else None

    def by_job(with_a_gpu, without):
        def resource(wildcards, **facts):
            value = with_a_gpu if gpus(wildcards) else without
            return value(wildcards, **facts) if callable(value) else value

        return resource

    resources = {"gpu": gpus}
    if model:
        resources["gpu_model"] = by_job(model, None)
    if partition := plan.config.gpu_partition:
        usual = internals.default_resource(workflow, "slurm_partition")
        resources["slurm_partition"] = by_job(partition, usual)
    return resources


def trained_starter(wildcards):
    folder = Path(or_stop(plan.starter_folds)[wildcards.task][int(wildcards.fold)])
    return [folder / paths.MODEL, folder / paths.WEIGHTS]


def targets(tables):
    return lambda wildcards: [path for table in tables for path in or_stop(plan.targets, table)]


def any_of(names):
    return "|".join(names) or "(?!)"


COMBINED = any_of(name for name, system in plan.config.systems.items() if member_names(system))
SINGLES = [name for name, system in plan.config.systems.items() if not member_names(system)]
SINGLE, COPIED = any_of(SINGLES), any_of(plan.config.originals)
TRAINED = any_of(name for name in SINGLES if name not in plan.config.originals)
GENERATED = any_of(name for name in plan.config.corpora if plan.is_generated(name))


wildcard_constraints:
    corpus=NAME,
    train=NAME,
    test=NAME,
    system=NAME,
    features=NAME,
    augmentation=NAME,
    table=NAME,
    figure=NAME,
    format="png|pdf|svg",
    shard=r"\d+",
    fold=r"0|[1-9]\d*",


onstart:
    shutil.rmtree(paths.FAILURES, ignore_errors=True)
    if internals.runs_jobs_here(workflow):
        internals.lift_rate_limit(workflow)
    if starts_warm():
        servers.start({"PYTHONPATH": PYTHONPATH})


onerror:
    for failure in sorted(Path(paths.FAILURES).glob("*")):
        print(f"\nbreathline: {failure.read_text(encoding='utf-8')}\n", file=sys.stderr)
