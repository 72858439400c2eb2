# For each task: the corpus and the system in configs/starter.yaml.
STARTERS = {
    "breathing": ("starter_speech", "starter_breathing"),
    "cough": ("coughs_and_speech", "coughnet_full"),
}
STARTER_FOLD = Path("results/starter/{task}/fold-{fold}")


def starter_folds(wildcards):
    if not all(corpus in plan.config.corpora for corpus, _ in STARTERS.values()):
        sys.exit("breathline: `starter` needs its settings. Add --configfile configs/starter.yaml.")
    return [
        str(STARTER_FOLD / paths.MODEL).format(task=task, fold=fold)
        for task, (corpus, _) in STARTERS.items()
        for fold in range(or_stop(plan.outline, corpus).folds)
    ]


def trained_starter(wildcards):
    folder = Path(paths.model(*STARTERS[wildcards.task], wildcards.fold))
    return [folder / paths.MODEL, folder / paths.WEIGHTS]
