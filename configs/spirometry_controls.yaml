# Controls for the vowel demo: a CDNN trained on shuffled targets must not beat the median.
#   snakemake -j 2 spirometry_controls --configfile configs/spirometry_controls.yaml

systems:
  cdnn_shuffled: {like: cdnn, shuffle_targets: true}
  phonation_voice_only: {like: phonation, demographics: []}

tables:
  spirometry_controls:
    train: [vowels]
    systems: [median, cdnn, cdnn_shuffled, phonation_voice_only]
    figures: [system_errors]
