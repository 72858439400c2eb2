# Breath extraction and speaker identity on the public recordings under BREATHLINE_DATA.
#   snakemake -j 2 all --configfile configs/real_breath_id.yaml

all: [breath_extraction, stethoscope_id, reader_id, breath_statistics, stationarity]

corpora:
  labelled_speech:
    manifest: ${BREATHLINE_DATA}/labelled_breaths/manifest.csv
    <<: &unfiltered {highpass_hz: 0, shards: 1} # the recipe has a high-pass of its own

  stethoscope:
    manifest: ${BREATHLINE_DATA}/breath_sounds/manifest.csv
    audio_rate_hz: 4500
    <<: *unfiltered
  stethoscope_breaths:
    derive: {recipe: breaths, from: {speech: stethoscope}, take: swells, max_s: 0.6}
    audio_rate_hz: 4500
    folds: 2
    <<: *unfiltered

  readers:
    manifest: ${BREATHLINE_DATA}/read_speech/manifest.csv
    # These read one chapter only, so there is no other recording to test them on.
    exclude: {speaker: ["1188", "2094", "3575", "3729", "4507", "672"]}
    <<: *unfiltered
  reader_breaths:
    derive: {recipe: breaths, from: {speech: readers}, rise_db: 4}
    folds: 2
    <<: *unfiltered
  reader_silences: # the control: the same microphones and rooms, without a breath
    derive: {recipe: breaths, from: {speech: readers}, take: silences}
    folds: 2
    <<: *unfiltered
  reader_few_breaths: # about as few as there are silences
    derive: {recipe: breaths, from: {speech: readers}, rise_db: 4, per_speaker: 11}
    folds: 2
    <<: *unfiltered

features:
  hht_4500: {extractor: hht, rate_hz: 4500, imfs: 7, step: 1, quantities: [magnitude]}
  logmel_4500: {extractor: logmel, rate_hz: 4500, bands: 24, normalise: false}
  samples_4500: {extractor: waveform, rate_hz: 4500, normalise: false}
  hht_16k: {extractor: hht, rate_hz: 16000, imfs: 8, step: 2, quantities: [magnitude]}
  samples_16k: {extractor: waveform, normalise: false}

systems:
  # Each fold trains at one pace and tests at the other.
  pace_majority: {model: majority, group: pace}
  pace_hht_svm: {model: linear_svm, features: hht_4500, group: pace}
  pace_logmel_svm: {like: pace_hht_svm, features: logmel_4500}
  pace_hht_dtw: {model: dtw_knn, features: hht_4500, group: pace}
  pace_hht_v6:
    model: cnn_rnn
    features: hht_4500
    group: pace
    <<: &training {epochs: 30, batch_size: 16, learning_rate: 0.002, schedule: cosine}
  pace_raw_v6: {like: pace_hht_v6, features: samples_4500}
  pace_logmel_gru: {model: mel_cnn_rnn, features: logmel_4500, group: pace, <<: *training}
  pace_hht_v6_thesis: {like: pace_hht_v6, protocol: thesis}

  # Each fold trains on one of a reader's chapters and tests on the other.
  reader_hht_svm: {model: linear_svm, features: hht_16k}
  reader_logmel_svm: {model: linear_svm, features: breath_logmel}
  reader_hht_dtw: {model: dtw_knn, features: hht_16k}
  reader_hht_v6: {model: cnn_rnn, features: hht_16k, <<: *training}
  reader_raw_v6: {like: reader_hht_v6, features: samples_16k}
  reader_logmel_gru: {model: mel_cnn_rnn, <<: *training}

tables:
  breath_extraction: {test: [labelled_speech]}
  stethoscope_id:
    train: [stethoscope_breaths]
    systems:
      [pace_majority, pace_hht_svm, pace_logmel_svm, pace_hht_dtw, pace_hht_v6, pace_raw_v6,
       pace_logmel_gru, pace_hht_v6_thesis]
  reader_id:
    train: [reader_breaths, reader_few_breaths, reader_silences]
    systems:
      [majority, reader_hht_svm, reader_logmel_svm, reader_hht_dtw, reader_hht_v6, reader_raw_v6,
       reader_logmel_gru]
  breath_statistics: {test: [stethoscope_breaths, reader_breaths, reader_silences], by: [speaker]}
  stationarity: {test: [reader_breaths]}
