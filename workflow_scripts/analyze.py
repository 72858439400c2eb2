"""Analyse one shard of a manifest or, without a shard, gather all into summary.csv and trends."""

import logging
from dataclasses import asdict

from breathline.analysis.batch import analyze_all
from breathline.analysis.folders import TABLE, folder_names
from breathline.analysis.job import Outcome, Request
from breathline.analysis.shards import OUT, OUTCOMES, Shards
from breathline.analysis.systems import load_systems
from breathline.analysis.table import write_overview
from breathline.errors import InputError
from breathline.io.stored import read_json, write_json
from breathline.jobs.runner import run
from breathline.options import Job


def analyze_shard(shards: Shards, shard: int) -> None:
    settings, sources = shards.settings, shards.sources
    request = Request(OUT, shards.models, settings["report"], settings["audio"], resume=True)
    names = folder_names(sources, OUT)
    jobs = [(sources[place], names[place]) for place in shards.members.get(shard, ())]
    outcomes = analyze_all(jobs, request, load_systems(request.models))
    content = {"ids": [source.id for source, _ in jobs], "outcomes": list(map(asdict, outcomes))}
    write_json(OUTCOMES.format(shard=shard), content)


def gather(shards: Shards) -> None:
    outcomes: dict[int, Outcome] = {}
    for shard, places in shards.members.items():
        stored = read_json(OUTCOMES.format(shard=shard))
        if stored["ids"] != [shards.sources[place].id for place in places]:
            raise InputError(f"{shards.settings['manifest']} changed during the run. Run it again.")
        outcomes |= zip(places, (Outcome(**fields) for fields in stored["outcomes"]), strict=True)
    if problems := write_overview(shards.sources, [outcomes[i] for i in sorted(outcomes)], OUT):
        logging.getLogger("breathline").warning(
            "%d row(s) failed or have no date. See `error` in %s, and the log.",
            problems,
            OUT / TABLE,
        )


def main(job: Job) -> None:
    shards = Shards(job["analyze"])
    if "shard" in job:
        analyze_shard(shards, job["shard"])
    else:
        gather(shards)


if __name__ == "__main__":
    run(main, __doc__)
