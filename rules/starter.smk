include: "starter_inputs.smk"


rule starter:
    """The models that `breathline analyze` ships with, laid out as in the package."""
    input:
        starter_folds,


rule starter_fold:
    input:
        trained_starter,
    output:
        model=STARTER_FOLD / paths.MODEL,
        weights=STARTER_FOLD / paths.WEIGHTS,
    log:
        paths.log(STARTER_FOLD),
    wildcard_constraints:
        task=any_of(STARTERS),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    shell:
        "cp {input:q} $(dirname {output.model:q}) 2> {log:q}"
