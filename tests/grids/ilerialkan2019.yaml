corpora:
  breathbase: {data: simulated, folds: 1, shards: 1}
  breathbase_once: {data: simulated, shards: 1}
  breathbase_recordings: {data: simulated, shards: 1}
  breathbase_small: {shards: 1}

systems:
  v1: &one_epoch {epochs: 1, max_length_s: 0.2}
  v1_frequency_400: *one_epoch
  v1_frequency: *one_epoch
  v1_raw_all: *one_epoch
  v2_8k: {epochs: 1, max_length_s: 0.7} # four convolutions need 5,436 steps
  final: {epochs: 1, max_length_s: 0.46}
  final_grouped: {epochs: 1, max_length_s: 0.4}
  final_raw: *one_epoch
  final_logmel: *one_epoch
