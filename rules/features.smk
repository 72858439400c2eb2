CACHE = Path(paths.features("{corpus}", "{features}", "{augmentation}", "{shard}"))


rule weights:
    """Fetch an encoder's weights. It runs locally, as compute nodes often have no internet."""
    input:
        inputs("weights"),
    output:
        weights=paths.encoder_weights("{features}"),
    log:
        paths.log(paths.encoder_weights("{features}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("weights"),
        job=job("weights"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule features:
    """Extract one kind of features from a shard, or from an augmented copy of it."""
    input:
        inputs("features"),
    output:
        index=CACHE / paths.INDEX,
        frames=CACHE / paths.VALUES,
    log:
        paths.log(CACHE),
    conda:
        "../envs/breathline.yaml"
    threads: plan.config.threads
    resources:
        **gpu_resources("features"),
    params:
        run=command("features"),
        job=job("features"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"
