# Cough detection on the public recordings under BREATHLINE_DATA; docs/results.md has the figures.
# The starter model, `shipped`, has heard most of these readers and coughs, and ESC-50's sneezes.

corpora:
  coughs_and_speech:
    manifest:
      - ${BREATHLINE_DATA}/coughs/manifest.csv
      - ${BREATHLINE_DATA}/read_speech/manifest.csv
    on_bad_file: skip # two of the published files are broken
    <<: &whole {folds: 1, shards: 1}
  everyday_sounds: {manifest: "${BREATHLINE_DATA}/everyday_sounds/manifest.csv", folds: 5, shards: 1}
  speech_with_breaths:
    manifest: ${BREATHLINE_DATA}/labelled_breaths/manifest.csv
    labelled_events: [breath, cough] # audiobooks, taken to have no cough
    <<: *whole

  # The speakers that no system was trained or validated on: as they are, and as the coughs came.
  unseen_speech:
    derive: &unseen {recipe: mix, from: {speech: coughs_and_speech}, held_out: [speech]}
    <<: *whole
  unseen_speech_mp3: {derive: {<<: *unseen, mp3_kbit_s: 24}, <<: *whole}
  unseen_speech_phone: {derive: {<<: *unseen, telephone: true, mp3_kbit_s: 24}, <<: *whole}

  # With unseen coughs from the training source.
  unseen_coughs:
    derive: &coughs
      recipe: mix
      from: {speech: coughs_and_speech, coughs: coughs_and_speech}
      held_out: [speech, coughs]
      copies: 3
      bouts_per_min: 4.5
    <<: *whole
  coughs_and_breaths:
    derive:
      <<: *coughs
      from: {speech: speech_with_breaths, coughs: coughs_and_speech}
      held_out: [coughs]
      copies: 1
      bouts_per_min: 8
    <<: *whole

  # With coughs from another source, among knocks and laughter; then under three poor channels.
  foreign_coughs:
    derive: &foreign
      recipe: mix
      from: {speech: coughs_and_speech, coughs: everyday_sounds, sounds: everyday_sounds}
      held_out: [speech]
      sound_labels: [doorknock, laughing]
      bouts_per_min: 3
      sounds_per_min: 6
    <<: *whole
  foreign_coughs_phone: {derive: {<<: *foreign, telephone: true, mp3_kbit_s: 24}, <<: *whole}
  foreign_coughs_noise: {derive: {<<: *foreign, snr_db: 10}, <<: *whole}
  foreign_coughs_room: {derive: {<<: *foreign, rt60_s: 0.6}, <<: *whole}

systems:
  shipped: {task: cough, pretrained: starter}
  coughnet_full: {task: cough, model: coughnet}
  coughnet_quick: {task: cough, model: coughnet, scenes: 400, epochs: 5, batch_size: 8}
  # The paper's sizes, trained briefly, and as in the paper on the recordings as they are.
  lenet_full: {task: cough, model: lenet, snippets: 1200, epochs: 6, schedule: cosine}
  attention_rnn_full:
    {task: cough, model: attention_rnn, stack: 4, snippets: 1000, epochs: 6, schedule: cosine}

tables:
  cough_within:
    train: [everyday_sounds]
    systems: [loudness, xgboost, lenet_full, attention_rnn_full, coughnet_quick]
  cough_across:
    train: [coughs_and_speech]
    test: [coughs_and_speech, everyday_sounds]
    systems: [loudness, xgboost, lenet_full, attention_rnn_full, coughnet_full]
  cough_by_class:
    {kind: cough_errors, train: [coughs_and_speech], test: [everyday_sounds], systems: [coughnet_full]}
  cough_in_speech:
    kind: joint
    train: [coughs_and_speech]
    test: [unseen_coughs, foreign_coughs]
    systems: [coughnet_full, shipped]
  cough_channels:
    kind: joint
    train: [coughs_and_speech]
    test: [foreign_coughs_phone, foreign_coughs_noise, foreign_coughs_room]
    systems: [coughnet_full, shipped]
  cough_control:
    kind: joint
    train: [coughs_and_speech]
    test: [unseen_speech, unseen_speech_mp3, unseen_speech_phone]
    systems: [xgboost, coughnet_full]
  cough_with_breaths:
    kind: joint
    train: [coughs_and_speech]
    test: [coughs_and_breaths]
    systems: [coughnet_full, pause_rule]
