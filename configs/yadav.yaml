# Yadav et al.'s grid: five vowels, six filter sizes, eight folds, and their baselines.
#   snakemake -j 16 cohort spirometry spirometry_filter_sizes --configfile configs/yadav.yaml
# The corpus is simulated at the size of theirs. Put your own manifest in its place.

corpora:
  clinic:
    simulate: {style: vowels, speakers: 160, vowels: [a, i, u, ei, ou], takes: 5}
    # manifest: data/vowels.csv
    folds: 8

systems:
  cdnn:
    filter_size: [5, 10, 15, 20, 25, 30]
    <<: &paper {chunks_per_phonation: 10, batch_size: 160, epochs: 30, patience: 10}
  ivector: {components: 16, rank: 50, <<: *paper}

tables:
  cohort: {kind: cohort, test: [clinic]} # their table 1
  spirometry: {train: [clinic]} # their figures 2 to 4
  spirometry_filter_sizes: # their table 2
    train: [clinic]
    systems: [median, cdnn]
    by_filter_size: true
    figures: []
