SHARD = Path(paths.prepared("{corpus}", "{shard}"))


rule generate:
    """Simulate a corpus, or derive one from others, as ordinary files."""
    input:
        inputs("generate"),
    output:
        manifest=paths.generated_manifest("{corpus}"),
    log:
        paths.log(paths.generated("{corpus}")),
    wildcard_constraints:
        corpus=GENERATED,
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("generate"),
        job=job("generate"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule prepare:
    """Read, resample, filter and sync a shard of speakers."""
    input:
        inputs("prepare"),
    output:
        index=SHARD / paths.INDEX,
        audio=SHARD / paths.AUDIO,
        belt=SHARD / paths.BELT,
        checks=SHARD / paths.CHECKS,
    log:
        paths.log(SHARD),
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("prepare"),
        job=job("prepare"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule qc:
    """List each recording's quality measures and flags."""
    input:
        inputs("qc"),
    output:
        table=report(paths.qc("{corpus}"), category="Quality", labels={"corpus": "{corpus}"}),
    log:
        paths.log(paths.qc("{corpus}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("qc"),
        job=job("qc"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"
