# Over ../starter.yaml: the same build, but its teacher never sees these readers. With b.yaml,
# they are the labelled readers whom the student does not hear, in turn by their ids.
corpora:
  starter_labels:
    manifest:
      - ${BREATHLINE_DATA}/labelled_breaths/manifest.csv
      - ${BREATHLINE_DATA}/more_labelled_breaths/manifest.csv
    exclude: {speaker: ["1089", "1995", "237", "2961", "4446", "5639", "6930", "7729", "8455"]}
