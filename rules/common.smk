# Joins the package's plan to Snakemake. The plan decides each job's inputs and settings.
import os
import shlex
import shutil
import sys
from pathlib import Path

from snakemake.common.configfile import load_configfile

WORKFLOW = Path(workflow.basedir)
SOURCE = WORKFLOW / "src"
if SOURCE.is_dir():  # a checkout runs the code beside it, whichever copy is installed
    sys.path.insert(0, str(SOURCE))

from breathline import paths
from breathline.jobs import folder_lock, progress
from breathline.jobs.argument import as_argument
from breathline.errors import InputError, word_warnings_plainly
from breathline.options import member_names
from breathline.planning.config import NAME
from breathline.planning.layers import from_command_line
from breathline.planning.plan import Plan, load_config
from breathline.planning.search_path import package_alone
from breathline.plugins import own_files
from breathline.warm import servers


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


def overlays():
    """Each --configfile and then --config, apart: Snakemake has merged them key by key."""
    given = workflow.config_settings
    if config != given.overwrite_config:  # as a module of another workflow
        return [config]
    return [*map(load_configfile, given.configfiles), from_command_line(dict(given.config))]


word_warnings_plainly()
if workflow.is_main_process:
    folder_lock.clear_stale_locks()
    if os.getenv(progress.VARIABLE) and not workflow.dryrun:
        progress.show_instead_of(logger)
plan = Plan(or_stop(load_config, WORKFLOW, *overlays()), WORKFLOW / "workflow_scripts")


def step(script, wildcards):
    return or_stop(plan.step, script, **dict(wildcards.items()))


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


IN_CONDA = "conda" in str(workflow.deployment_settings.deployment_method).lower()
CODE = SOURCE if SOURCE.is_dir() else package_alone() if IN_CONDA else ""
PYTHONPATH = os.pathsep.join(filter(None, [str(CODE), os.getenv("PYTHONPATH")]))


def starts_warm():
    """Only where jobs run on this host, in this environment."""
    is_here = workflow.is_main_process and workflow.local_exec
    is_deployed = workflow.deployment_settings.deployment_method
    return plan.config.warm_start and servers.SUPPORTED and is_here and not is_deployed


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
                str(WORKFLOW / "workflow_scripts" / f"{script}.py"),
                f"--device={plan.config.device}",
            ]
        )

    return words


def gpu_resources(script):
    """A GPU, and its partition, for those of a rule's jobs that run a network."""

    def gpus(wildcards):
        count = plan.config.gpus
        if script == "train":
            count = plan.config.train_gpus or count
        return count if count and step(script, wildcards).uses_torch else None

    def partition(wildcards, **facts):
        if gpus(wildcards):
            return plan.config.gpu_partition
        # A rule's own resource hides the profile's default, so that is looked up here.
        usual = workflow.resource_settings._parsed_default_resources.get("slurm_partition")
        return usual.evaluate(wildcards, **facts).value

    return {"gpu": gpus} | ({"slurm_partition": partition} if plan.config.gpu_partition else {})


def targets(tables):
    return lambda wildcards: [path for table in tables for path in or_stop(plan.targets, table)]


def any_of(names):
    return "|".join(names) or "(?!)"


COMBINED = any_of(name for name, system in plan.config.systems.items() if member_names(system))
SINGLE = any_of(name for name, system in plan.config.systems.items() if not member_names(system))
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
    shard=r"\d+",
    fold=r"0|[1-9]\d*",


onstart:
    shutil.rmtree(paths.FAILURES, ignore_errors=True)
    # Snakemake's limit on submissions adds a timer that never ends for each finished job, until the
    # scheduler takes a quarter of a core. Local jobs need no such limit.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None
    if starts_warm():
        servers.start({"PYTHONPATH": PYTHONPATH})


onerror:
    for failure in sorted(Path(paths.FAILURES).glob("*")):
        print(f"\nbreathline: {failure.read_text(encoding='utf-8')}\n", file=sys.stderr)
