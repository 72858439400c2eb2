STARTER_FOLD = Path("results/starter/{task}/fold-{fold}")


rule starter:
    """The models that `breathline analyze` ships with, laid out as in the package."""
    input:
        lambda _: [
            str(STARTER_FOLD / paths.MODEL).format(task=task, fold=fold)
            for task, folders in or_stop(plan.starter_folds).items()
            for fold in range(len(folders))
        ],


rule starter_fold:
    input:
        trained_starter,
    output:
        model=STARTER_FOLD / paths.MODEL,
        weights=STARTER_FOLD / paths.WEIGHTS,
    log:
        paths.log(STARTER_FOLD),
    wildcard_constraints:
        task="breathing|cough|teacher",
    localrule: True
    conda:
        "../envs/breathline.yaml"
    shell:
        "cp {input:q} $(dirname {output.model:q}) 2> {log:q}"
