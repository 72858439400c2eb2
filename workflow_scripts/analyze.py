"""Analyse one shard of a manifest or, without a shard, gather all into summary.csv and trends."""

import logging
from dataclasses import asdict
from pathlib import Path

from breathline import hardware, paths
from breathline.analysis.batch import analyze_all
from breathline.analysis.folders import TABLE, folder_names
from breathline.analysis.job import Outcome, Request
from breathline.analysis.overview import write_overview
from breathline.analysis.shards import Shards
from breathline.errors import InputError, noted
from breathline.inference.model import Models
from breathline.io.stored import read_json, write_json
from breathline.job_types import AnalyzeJob
from breathline.jobs.runner import run

log = logging.getLogger("breathline")
OUT = Path(paths.ANALYSIS)


def analyze_shard(shards: Shards, shard: int) -> None:
    settings, sources = shards.settings, shards.sources
    wanted = settings["report"], settings["audio"]
    request = Request(OUT, shards.models, *wanted, resume=True, device=hardware.wanted_device())
    names = folder_names(sources, OUT)
    jobs = [(sources[place], names[place]) for place in shards.members.get(shard, ())]
    outcomes = analyze_all(jobs, request, Models.load(request.models))
    for warning in (warning for outcome in outcomes for warning in outcome.kept):
        log.warning("%s", warning)
    content = {"ids": [source.id for source, _ in jobs], "outcomes": list(map(asdict, outcomes))}
    write_json(paths.analysis_outcomes(shard), content)


def gather(shards: Shards) -> None:
    outcomes: dict[int, Outcome] = {}
    for shard, places in shards.members.items():
        stored = read_json(paths.analysis_outcomes(shard))
        if stored["ids"] != [shards.sources[place].id for place in places]:
            raise InputError(f"{shards.settings['manifest']} changed during the run. Run it again.")
        outcomes |= zip(places, (Outcome(**fields) for fields in stored["outcomes"]), strict=True)
    with noted() as warnings:
        bad_rows, _ = write_overview(shards.sources, [outcomes[i] for i in sorted(outcomes)], OUT)
    for warning in warnings:
        log.warning("%s", warning)
    if bad_rows:
        message = "%d row(s) failed or have no date. See `error` in %s, and the log."
        log.warning(message, bad_rows, OUT / TABLE)


def main(job: AnalyzeJob) -> None:
    shards = Shards(job["analyze"])
    if job["shard"] is None:
        gather(shards)
    else:
        analyze_shard(shards, job["shard"])


if __name__ == "__main__":
    run(main, __doc__)
