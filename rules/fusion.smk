rule combine:
    """Calibrate or choose a system's members on one fold's validation speakers."""
    input:
        inputs("combine"),
    output:
        model=FOLD / paths.MODEL,
        weights=FOLD / paths.WEIGHTS,
        validation=FOLD / paths.VALIDATION,
    log:
        paths.log(FOLD),
    wildcard_constraints:
        system=COMBINED,
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("combine"),
        job=job("combine"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule fuse:
    """Combine the members' predictions."""
    input:
        inputs("fuse"),
    output:
        predictions=PREDICTIONS,
    log:
        paths.log(PREDICTIONS),
    wildcard_constraints:
        system=COMBINED,
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("fuse"),
        job=job("fuse"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"
