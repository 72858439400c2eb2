# The detectors of Nallanthighal et al. (2022) at the paper's sizes, and its joint sensing.
# Its recordings are private, so this runs on simulated ones. Put your own corpora in their place.

corpora:
  paper_clips: {simulate: {style: sounds, coughs: 400, others: 1200}, folds: 5}
  # paper_clips: {layout: esc50, path: data/ESC-50}
  paper_reading: {simulate: {style: read, speakers: 40, duration_s: 120, seed: 2}, folds: 5}
  paper_speech: {simulate: {style: read, speakers: 40, duration_s: 120, bouts_per_min: 3}, folds: 5}
  paper_joint: # ten readers, two minutes each, about five coughs a recording
    {simulate: {style: read, speakers: 10, duration_s: 120, bouts_per_min: 2.7, seed: 1}}

systems:
  paper_lenet: {task: cough, model: lenet}
  paper_attention_rnn: {task: cough, model: attention_rnn}
  paper_breathing_rnn: {task: breathing, model: lstm, features: logmel40, loss: mse}
  paper_breathing_cnn: {like: paper_breathing_rnn, model: spectral_cnn}
  paper_breathing_rnn_berhu: {like: paper_breathing_rnn, loss: berhu}
  paper_breathing_cnn_berhu: {like: paper_breathing_cnn, loss: berhu}

tables:
  cough_table1: # and figure 3
    train: [paper_reading]
    systems:
      [pause_rule, paper_breathing_rnn, paper_breathing_rnn_berhu, paper_breathing_cnn,
       paper_breathing_cnn_berhu]
    detector: ampd
    figures: [prediction]
  cough_table2:
    train: [paper_clips]
    systems: [loudness, xgboost, paper_lenet, paper_attention_rnn]
  # Section 4 and its table 3: each model learns from a corpus of its own, and both meet a third.
  cough_section4:
    <<: &joint
      kind: joint
      test: [paper_joint]
      systems: [loudness, paper_attention_rnn, pause_rule, paper_breathing_rnn]
      detector: ampd
    train: {cough: [paper_clips], breathing: [paper_reading]}
  # The same test, after both have learnt from speech with coughs in it.
  cough_table3: {<<: *joint, train: [paper_speech]}
