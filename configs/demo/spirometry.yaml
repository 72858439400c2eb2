# FVC from sustained vowels, on simulated voices: `snakemake -j 2 spirometry`.
# The networks get a short budget here; configs/yadav.yaml has the paper's.

corpora:
  vowels: {simulate: {style: vowels, speakers: 80, vowels: [a, i]}, folds: 8, shards: 1}

features:
  logmel80: {extractor: logmel, bands: 80, window_s: 0.02}
  voice: {extractor: voice}

augmentations:
  vowel_reverb: {rt60_s: [0.4, 0.9]}
  vowel_noise: {snr_db: [5, 40], noise: uniform}
  vowel_reverb_noise: {rt60_s: [0.4, 0.9], snr_db: [5, 40], noise: uniform}

systems:
  median: {task: spirometry, model: median}
  spectrum_svr: {task: spirometry, model: spectrum_svr}
  ivector:
    task: spirometry
    model: ivector
    components: 8
    rank: 20
    <<: &quick {chunks_per_phonation: 3, batch_size: 40, epochs: 6, patience: 2}
  demographics: {task: spirometry, model: demographics}
  cdnn: {task: spirometry, model: cdnn, filter_size: [5, 15], <<: *quick}
  phonation: {task: spirometry, model: phonation}

tables:
  spirometry:
    train: [vowels]
    systems: [median, spectrum_svr, ivector, demographics, cdnn, phonation]
