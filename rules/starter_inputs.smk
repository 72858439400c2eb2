# For each task: the corpus and the system in configs/starter.yaml.
STARTERS = {
    "breathing": ("starter_speech", "starter_breathing"),
    "cough": ("starter_sounds", "starter_cough"),
}
# Only the first fold ships, so the speakers that it tests stay unheard.
STARTER_FOLD = Path("results/starter/{task}/fold-0")


def starter_folds(wildcards):
    if not all(corpus in plan.config.corpora for corpus, _ in STARTERS.values()):
        sys.exit("breathline: `starter` needs its settings. Add --configfile configs/starter.yaml.")
    return expand(STARTER_FOLD / paths.MODEL, task=STARTERS)


def trained_starter(wildcards):
    folder = Path(paths.model(*STARTERS[wildcards.task], 0))
    return [folder / paths.MODEL, folder / paths.WEIGHTS]
