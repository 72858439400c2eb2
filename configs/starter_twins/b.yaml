# As a.yaml, for the other readers.
corpora:
  starter_labels:
    manifest:
      - ${BREATHLINE_DATA}/labelled_breaths/manifest.csv
      - ${BREATHLINE_DATA}/more_labelled_breaths/manifest.csv
    exclude: {speaker: ["121", "2300", "260", "3570", "5142", "5683", "7021", "8230"]}
