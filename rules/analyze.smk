# `breathline analyze` for a manifest, in shards. It uses nothing that the other rules make.
if plan.config.analyze:

    from breathline.analysis import folders, shards

    analysis = shards.Shards(plan.config.analyze)
    ANALYSIS_TABLE = str(shards.OUT / folders.TABLE)
    ANALYZE = [
        *("env", f"PYTHONPATH={PYTHONPATH}", "python" if IN_CONDA else sys.executable),
        *(str(WORKFLOW / "workflow_scripts/analyze.py"), f"--device={plan.config.device}"),
    ]

    rule analyze:
        """summary.csv and the trend pages of the config's `analyze`."""
        input:
            lambda _: expand(shards.OUTCOMES, shard=sorted(or_stop(lambda: analysis.members))),
        output:
            table=ANALYSIS_TABLE,
        log:
            paths.log(ANALYSIS_TABLE),
        localrule: True
        conda:
            "../envs/breathline.yaml"
        params:
            run=lambda wildcards, threads: shlex.join(ANALYZE),
            job=lambda _: as_argument(analysis.table_job()),
        shell:
            "{params.run} --job {params.job:q} --log {log:q}"

    rule analyze_shard:
        """Each recording's folder. A job that is run again skips those that are done."""
        output:
            outcomes=shards.OUTCOMES,
        log:
            paths.log(shards.OUTCOMES),
        conda:
            "../envs/breathline.yaml"
        params:
            run=lambda wildcards, threads: shlex.join(ANALYZE),
            job=lambda wildcards: as_argument(or_stop(analysis.shard_job, int(wildcards.shard))),
        shell:
            "{params.run} --job {params.job:q} --log {log:q}"

elif "analyze" not in plan.config.tables:

    rule analyze:
        input:
            lambda _: sys.exit(
                'breathline: `analyze` needs a manifest. Add --config "analyze={manifest: calls.csv}".'
            ),
