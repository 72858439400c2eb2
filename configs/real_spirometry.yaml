# The vowel study on real voices (Minsk2020). They have no spirometry, so the target is age.
#   snakemake -j 2 spirometry --configfile configs/real_spirometry.yaml

corpora:
  minsk:
    manifest: ${BREATHLINE_DATA}/vowels/manifest.csv
    # The manifest gives each of these ids to two people, so whose voice the file holds is unknown.
    exclude: {speaker: ["024", "028", "042"]}
    folds: 8
    shards: 1

systems:
  median: {target: age}
  spectrum_svr: {target: age}
  ivector: {target: age}
  demographics: {target: age}
  cdnn: {target: age}
  phonation: {target: age}

tables:
  spirometry: {train: [minsk]}
