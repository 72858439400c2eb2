FOLD = Path(paths.model("{corpus}", "{system}", "{fold}"))
PREDICTIONS = paths.predictions("{train}", "{system}", "{test}")


rule train:
    """Train one fold of one system, going on from its last epoch if it was interrupted."""
    input:
        inputs("train"),
    output:
        model=FOLD / paths.MODEL,
        weights=FOLD / paths.WEIGHTS,
        validation=FOLD / paths.VALIDATION,
    log:
        paths.log(FOLD),
    wildcard_constraints:
        system=TRAINED,
    conda:
        "../envs/breathline.yaml"
    threads: plan.config.threads
    resources:
        **gpu_resources("train"),
    params:
        run=command("train"),
        job=job("train"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule copy_fold:
    """Take over a fold from a system with the very same settings."""
    input:
        inputs("copy_fold"),
    output:
        model=FOLD / paths.MODEL,
        weights=FOLD / paths.WEIGHTS,
        validation=FOLD / paths.VALIDATION,
    log:
        paths.log(FOLD),
    wildcard_constraints:
        system=COPIED,
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("copy_fold"),
        job=job("copy_fold"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule predict:
    """Predict a corpus: out of fold if the system was trained on it, or else with every fold."""
    input:
        inputs("predict"),
    output:
        predictions=PREDICTIONS,
    log:
        paths.log(PREDICTIONS),
    wildcard_constraints:
        system=SINGLE,
    conda:
        "../envs/breathline.yaml"
    threads: plan.config.threads
    resources:
        **gpu_resources("predict"),
    params:
        run=command("predict"),
        job=job("predict"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"
