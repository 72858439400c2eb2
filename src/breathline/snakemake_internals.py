"""All that the workflow takes from Snakemake beyond what its manual promises.

It has no public way to do these things. Where a later version has changed one, the function gives
a plain answer, which costs comfort or speed but no result.
"""

import logging
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
Resource = Callable[..., Any]
"""From a job's wildcards, and what Snakemake tells a resource's function, to its value."""


def _or_else(answer: Any) -> Callable[[Callable[P, T]], Callable[P, T]]:
    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def tried(*args: P.args, **kwargs: P.kwargs) -> T:
            try:
                return function(*args, **kwargs)
            except (AttributeError, ImportError, TypeError):
                return answer

        return tried

    return decorate


@_or_else(True)
def is_main_process(workflow: Any) -> bool:
    """False where a cluster's job reads the Snakefile again."""
    return bool(workflow.is_main_process)


@_or_else(False)
def is_dry_run(workflow: Any) -> bool:
    """Known once the Snakefile has been read, as is `runs_jobs_here`."""
    return bool(workflow.dryrun)


@_or_else(False)
def runs_jobs_here(workflow: Any) -> bool:
    return bool(workflow.is_main_process and workflow.local_exec)


@_or_else(frozenset())
def deployment(workflow: Any) -> frozenset[str]:
    """Such as `conda`."""
    return frozenset(m.name.lower() for m in workflow.deployment_settings.deployment_method)


@_or_else(None)
def storage_provider(workflow: Any) -> str | None:
    return workflow.storage_settings.default_storage_provider or None


@_or_else(None)
def config_layers(workflow: Any, config: Any) -> tuple[list[Any], dict[str, Any]] | None:
    """Each --configfile, and --config, apart. None for a module of another workflow."""
    from snakemake.common.configfile import load_configfile

    given = workflow.config_settings
    if config != given.overwrite_config:
        return None
    return list(map(load_configfile, given.configfiles)), dict(given.config)


@_or_else(None)
def default_resource(workflow: Any, name: str) -> Resource | None:
    """The profile's, which a rule's own resource hides even where that is None."""
    return _as_function(workflow.resource_settings._parsed_default_resources.get(name))


@_or_else(None)
def take_resource(workflow: Any, rule: str, name: str) -> Resource | None:
    """What --set-resources gives every job of a rule, so that the rule can give it to only some."""
    by_rule = workflow.resource_settings._parsed_overwrite_resources
    given = by_rule.get(rule, {})
    if taken := _as_function(given.get(name)):
        by_rule[rule] = type(given)({key: other for key, other in given.items() if key != name})
    return taken


def _as_function(resource: Any) -> Resource | None:
    if resource is None:
        return None
    evaluate = resource.evaluate
    return lambda wildcards, **facts: evaluate(wildcards, **facts).value


@_or_else(False)
def lift_rate_limit(workflow: Any) -> bool:
    """The limit on submissions adds a timer that never ends for each finished job, until the
    scheduler takes a quarter of a core. Local jobs need no limit, and no option turns it off.
    """
    had_one = workflow.scheduler.job_rate_limiter is not None
    workflow.scheduler.job_rate_limiter = None
    return had_one


def lock_files() -> list[Path]:
    """Those that `snakemake --unlock` removes."""
    return list(Path(".snakemake/locks").glob("*.lock"))


@_or_else(False)
def filter_terminal(logger: logging.Logger, log_filter: logging.Filter) -> bool:
    """Its log file stays whole."""
    streams = (sys.stdout, sys.stderr)
    handlers = [h for h in logger.handlers if getattr(h, "stream", None) in streams]
    for handler in handlers:
        handler.addFilter(log_filter)
    return bool(handlers)


def progress_of(record: logging.LogRecord) -> tuple[int, int] | None:
    """The jobs that are done and all jobs, if the record tells them."""
    done, total = getattr(record, "done", None), getattr(record, "total", None)
    return (done, total) if isinstance(done, int) and isinstance(total, int) and total else None
