# `breathline analyze` for a manifest, in shards. It uses nothing that the other rules make.
if plan.config.analyze:

    from breathline.analysis import folders, shards

    analysis = shards.Shards(plan.config.analyze)
    ANALYSIS_TABLE = f"{paths.ANALYSIS}/{folders.TABLE}"
    OUTCOMES = paths.analysis_outcomes("{shard}")
    ANALYZE_SCRIPT = SCRIPTS / "analyze.py"
    ANALYZE = [
        *("env", f"PYTHONPATH={PYTHONPATH}", "python" if IN_CONDA else sys.executable),
        *(str(ANALYZE_SCRIPT), f"--device={plan.config.device}"),
    ]

    rule analyze:
        """summary.csv and the trend pages of the config's `analyze`."""
        input:
            lambda _: expand(OUTCOMES, shard=sorted(or_stop(lambda: analysis.members))),
        output:
            # Or Snakemake would delete it first, with whatever a person has added.
            table=update(ANALYSIS_TABLE),
        log:
            paths.log(ANALYSIS_TABLE),
        localrule: True
        conda:
            "../envs/breathline.yaml"
        params:
            run=lambda wildcards, threads: shlex.join(ANALYZE),
            job=lambda _: as_argument(or_stop(analysis.table_job, ANALYZE_SCRIPT)),
        shell:
            "{params.run} --job {params.job:q} --log {log:q}"

    rule analyze_shard:
        """Each recording's folder. A job that is run again skips those that are done."""
        output:
            outcomes=OUTCOMES,
        log:
            paths.log(OUTCOMES),
        conda:
            "../envs/breathline.yaml"
        params:
            run=lambda wildcards, threads: shlex.join(ANALYZE),
            job=lambda wildcards: as_argument(
                or_stop(analysis.shard_job, ANALYZE_SCRIPT, int(wildcards.shard))
            ),
        shell:
            "{params.run} --job {params.job:q} --log {log:q}"

elif "analyze" not in plan.config.tables:

    rule analyze:
        input:
            lambda _: sys.exit(
                'breathline: `analyze` needs a manifest. Add --config "analyze={manifest: calls.csv}".'
            ),
