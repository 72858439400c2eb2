# Scores the demo's systems on real recordings, beside the simulated ones. BREATHLINE_DATA names the
# folder that holds them (docs/results.md says where they come from). Both sets are for testing only.

corpora:
  speech_with_belt: {manifest: "${BREATHLINE_DATA}/speech_with_belt/manifest.csv", shards: 1}
  labelled_breaths: {manifest: "${BREATHLINE_DATA}/labelled_breaths/manifest.csv", shards: 1}

tables:
  cross_db:
    test: [read, conversational, speech_with_belt, labelled_breaths]
