# Written by `make reference` from the code that does the checking. For editors.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties:
  device: {type: string}
  threads: {type: integer, minimum: 1}
  train_gpus: {type: integer, minimum: 0}
  warm_start: {type: boolean}
  all:
    anyOf:
    - type: array
      items: {type: string}
    - {type: 'null'}
  corpora:
    type: [object, 'null']
    propertyNames: {pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$'}
    additionalProperties:
      type: [object, 'null']
      properties:
        manifest:
          anyOf:
          - {type: string}
          - type: array
            items: {type: string}
        layout:
          enum: [after_cardio, breathbase, compare2020, esc50]
        path: {type: string}
        folds:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        split_seed: {type: integer, minimum: 0}
        train_on_test_split: {type: boolean}
        speaker_ids:
          enum: [shared, own]
        shards: {type: integer, minimum: 1}
        where:
          anyOf:
          - type: object
            additionalProperties:
              type: array
              items: {type: string}
          - {type: 'null'}
        exclude:
          anyOf:
          - type: object
            additionalProperties:
              type: array
              items: {type: string}
          - {type: 'null'}
        data:
          enum: [real, modelled, simulated]
        on_bad_file:
          enum: [stop, skip]
        audio_rate_hz: {type: number, exclusiveMinimum: 0}
        highpass_hz: {type: number, minimum: 0}
        reference_rate_hz: {type: number, exclusiveMinimum: 0}
        belt_lowpass_hz: {type: number, exclusiveMinimum: 0}
        belt_drift_hz: {type: number, minimum: 0}
        sync:
          enum: [given, estimate]
        sync_max_s: {type: number, exclusiveMinimum: 0}
        sync_min_confidence: {type: number, minimum: 0, maximum: 1}
        breath_labels:
          type: array
          items: {type: string}
        labelled_events:
          anyOf:
          - type: array
            items: {type: string}
          - {type: 'null'}
        code_page:
          anyOf:
          - {type: string}
          - {type: 'null'}
        audio_channel:
          anyOf:
          - {type: integer, minimum: 0}
          - {type: string}
          - {type: 'null'}
        belt_channel:
          anyOf:
          - {type: integer, minimum: 0}
          - {type: string}
          - type: array
            items:
              anyOf:
              - {type: integer, minimum: 0}
              - {type: string}
          - {type: 'null'}
        belt_rate:
          anyOf:
          - {type: number, exclusiveMinimum: 0}
          - {type: 'null'}
        belt_sign:
          anyOf:
          - enum: [1, -1]
          - {type: 'null'}
        belt_offset_s:
          anyOf:
          - {type: number}
          - {type: 'null'}
        simulate:
          type: [object, 'null']
          properties:
            speakers: {type: integer, minimum: 1}
            recordings: {type: integer, minimum: 1}
            duration_s: {type: number, exclusiveMinimum: 0}
            bouts_per_min: {type: number, minimum: 0}
            seed: {type: integer, minimum: 0}
            breaths: {type: integer, minimum: 1}
            rate_hz: {type: integer, minimum: 1}
            coughs: {type: integer, minimum: 1}
            others: {type: integer, minimum: 1}
            vowels:
              type: array
              items:
                enum: [a, i, u, ei, ou]
            takes: {type: integer, minimum: 1}
            patients: {type: number, minimum: 0, maximum: 1}
            style:
              enum: [conversational, postures, read, sounds, vowels]
          additionalProperties: false
        derive:
          type: [object, 'null']
          properties:
            take:
              enum: [breaths, silences, swells, whole]
            use_events: {type: boolean}
            channel:
              anyOf:
              - {type: integer, minimum: 0}
              - {type: number, minimum: 0, maximum: 1}
            highpass_hz: {type: number, minimum: 0}
            pause_start_db: {type: number}
            pause_end_db: {type: number}
            rise_db:
              anyOf:
              - {type: number, exclusiveMinimum: 0}
              - {type: 'null'}
            min_s: {type: number, exclusiveMinimum: 0}
            max_s: {type: number, exclusiveMinimum: 0}
            sync_max_s: {type: number, minimum: 0}
            per_speaker:
              anyOf:
              - {type: integer, minimum: 1}
              - {type: 'null'}
            bouts_per_min: {type: number, minimum: 0}
            sounds_per_min: {type: number, minimum: 0}
            sound_labels:
              anyOf:
              - type: array
                items: {type: string}
              - {type: 'null'}
            level_db:
              type: array
              prefixItems:
              - {type: number}
              - {type: number}
              minItems: 2
              maxItems: 2
            placement:
              enum: [pause, overlay]
            copies: {type: integer, minimum: 1}
            held_out:
              type: array
              items:
                enum: [speech, coughs, sounds]
            held_out_seed: {type: integer, minimum: 0}
            rt60_s:
              anyOf:
              - {type: number, exclusiveMinimum: 0}
              - {type: 'null'}
            snr_db:
              anyOf:
              - {type: number}
              - {type: 'null'}
            telephone: {type: boolean}
            mp3_kbit_s:
              anyOf:
              - enum: [8, 16, 24, 32, 40, 48, 56, 64]
              - {type: 'null'}
            seed: {type: integer, minimum: 0}
            splice: {type: number, minimum: 0, maximum: 1}
            self_training: {type: boolean}
            speed:
              type: array
              prefixItems:
              - {type: number, exclusiveMinimum: 0}
              - {type: number, exclusiveMinimum: 0}
              minItems: 2
              maxItems: 2
            piece_s: {type: number, exclusiveMinimum: 0}
            short: {type: number, minimum: 0, maximum: 1}
            recipe:
              enum: [breaths, mix, modelled_belt]
            from:
              type: object
              additionalProperties: {type: string}
          additionalProperties: false
      additionalProperties: false
  features:
    type: [object, 'null']
    propertyNames: {pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$'}
    additionalProperties:
      type: [object, 'null']
      properties:
        bands: {type: integer, minimum: 1}
        window_s: {type: number, exclusiveMinimum: 0}
        hop_s: {type: number, exclusiveMinimum: 0}
        range_db: {type: number, exclusiveMinimum: 0}
        rate_hz: {type: number, exclusiveMinimum: 0}
        imfs: {type: integer, minimum: 1}
        sifts:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        tolerance: {type: number, exclusiveMinimum: 0}
        backend:
          enum: [numba, pyemd]
        step: {type: integer, minimum: 1}
        keep_s: {type: number, exclusiveMinimum: 0}
        quantities:
          type: array
          items:
            enum: [magnitude, frequency, phase, norm_magnitude, norm_frequency, norm_phase]
        keep_bands:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        normalise: {type: boolean}
        per_channel: {type: boolean}
        scale:
          enum: [power, db]
        weights: {type: string}
        architecture: {type: string}
        width:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        seed: {type: integer, minimum: 0}
        mirror: {type: string}
        layers:
          type: array
          items: {type: integer, minimum: 1}
        chunk_s: {type: number, exclusiveMinimum: 0}
        context_s: {type: number, minimum: 0}
        extractor:
          enum: [above_floor, hht, level, logmel, spectrogram, voice, wav2vec2, waveform]
      additionalProperties: false
  augmentations:
    type: [object, 'null']
    propertyNames: {pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$'}
    additionalProperties:
      type: [object, 'null']
      properties:
        speed:
          anyOf:
          - type: array
            prefixItems:
            - {type: number, exclusiveMinimum: 0}
            - {type: number, exclusiveMinimum: 0}
            minItems: 2
            maxItems: 2
          - {type: 'null'}
        rt60_s:
          anyOf:
          - type: array
            prefixItems:
            - {type: number, exclusiveMinimum: 0}
            - {type: number, exclusiveMinimum: 0}
            minItems: 2
            maxItems: 2
          - {type: 'null'}
        direct_db:
          type: array
          prefixItems:
          - {type: number}
          - {type: number}
          minItems: 2
          maxItems: 2
        snr_db:
          anyOf:
          - type: array
            prefixItems:
            - {type: number}
            - {type: number}
            minItems: 2
            maxItems: 2
          - {type: 'null'}
        noise:
          enum: [coloured, white, uniform]
        colour_db: {type: number, minimum: 0}
        telephone: {type: number, minimum: 0, maximum: 1}
        gain_db:
          anyOf:
          - type: array
            prefixItems:
            - {type: number}
            - {type: number}
            minItems: 2
            maxItems: 2
          - {type: 'null'}
        chance: {type: number, minimum: 0, maximum: 1}
        seed: {type: integer, minimum: 0}
      additionalProperties: false
  systems:
    type: [object, 'null']
    propertyNames: {pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$'}
    additionalProperties:
      type: [object, 'null']
      properties:
        task:
          enum: [breath_id, breathing, cough, spirometry]
        model:
          enum: [attention_rnn, breathnet, cdnn, cnn_lstm, cnn_rnn, conv_lstm, coughnet, demographics,
            dtw_knn, ivector, lenet, linear_svm, loudness, lstm, majority, median, mel_cnn_rnn, pause_rule,
            phonation, raw_cnn, spectral_cnn, spectrum_svr, xgboost]
        features:
          anyOf:
          - {type: string}
          - type: array
            items: {type: string}
        augment:
          type: array
          items: {type: string}
        seed: {type: integer, minimum: 0}
        epochs: {type: integer, minimum: 1}
        patience: {type: integer, minimum: 1}
        batch_size: {type: integer, minimum: 1}
        optimizer:
          enum: [adam, adamw, nadam, adamax, sgd, sgd_plain, nesterov, rmsprop, adagrad, adadelta]
        learning_rate: {type: number, exclusiveMinimum: 0}
        weight_decay: {type: number, minimum: 0}
        schedule:
          enum: [constant, cosine, plateau]
        plateau_patience: {type: integer, minimum: 1}
        plateau_cooldown: {type: integer, minimum: 0}
        plateau_steps: {type: integer, minimum: 0}
        clip_norm: {type: number, minimum: 0}
        fuse:
          type: array
          items: {type: string}
        best_of:
          type: array
          items: {type: string}
        calibrate: {type: boolean}
        max_lag_s: {type: number, minimum: 0}
        target:
          anyOf:
          - {type: string}
          - anyOf:
            - {type: string}
            - type: array
              items: {type: string}
        protocol:
          enum: [grouped, thesis]
        group:
          anyOf:
          - {type: string}
          - {type: 'null'}
        channels:
          anyOf:
          - anyOf:
            - {type: integer, minimum: 0}
            - enum: [front, split, all, shuffled_unison, shuffled_random]
          - {type: integer, minimum: 1}
        overlapped: {type: boolean}
        feature_mode:
          enum: [magnitude, frequency, phase, norm_magnitude, norm_frequency, norm_phase, frequency+magnitude,
            magnitude+phase, frequency+phase, frequency+norm_frequency, magnitude+norm_magnitude, phase+norm_phase,
            frequency+magnitude+phase]
        log_magnitude: {type: boolean}
        max_length_s: {type: number, exclusiveMinimum: 0}
        keep_every: {type: integer, minimum: 1}
        loss:
          anyOf:
          - enum: [cross_entropy, kl_divergence]
          - anyOf:
            - enum: [mse, mae, berhu, corr, corr_mse, corr_mae, ccc, pearson]
            - {type: string, pattern: \.py$}
        berhu_delta: {type: number, exclusiveMinimum: 0}
        outputs:
          enum: [belt, belt_gradient, belt_events]
        event_weight: {type: number, minimum: 0}
        window_s: {type: number, exclusiveMinimum: 0}
        anchor:
          enum: [end, middle, start]
        output_rate_hz: {type: number, exclusiveMinimum: 0}
        stretch_s: {type: number, exclusiveMinimum: 0}
        corr_window:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        overlap: {type: number, minimum: 0, maximum: 1}
        layer:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
        keep_pct: {type: number, exclusiveMinimum: 0, maximum: 100}
        belt_compression:
          enum: [none, asinh]
        shuffle_targets: {type: boolean}
        scenes: {type: integer, minimum: 0}
        threshold_beta: {type: number, exclusiveMinimum: 0}
        by_vowel: {type: boolean}
        boundaries:
          enum: [auto, labels, manifest, detect]
        chunk_s: {type: number, exclusiveMinimum: 0}
        chunk_hop_s: {type: number, exclusiveMinimum: 0}
        chunks_per_phonation: {type: integer, minimum: 1}
        interval_pct: {type: number, exclusiveMinimum: 0, maximum: 100}
        encoder:
          type: array
          prefixItems:
          - {type: integer, minimum: 1}
          - {type: integer, minimum: 1}
          - {type: integer, minimum: 1}
          minItems: 3
          maxItems: 3
        decoder: {type: integer, minimum: 1}
        dense:
          anyOf:
          - {type: integer, minimum: 1}
          - type: array
            prefixItems:
            - {type: integer, minimum: 1}
            - {type: integer, minimum: 1}
            minItems: 2
            maxItems: 2
        stack: {type: integer, minimum: 1}
        snippet_s: {type: number, exclusiveMinimum: 0}
        snippets: {type: integer, minimum: 1}
        hidden: {type: integer, minimum: 1}
        layers:
          anyOf:
          - {type: integer, minimum: 1}
          - enum: [1, 2, 3]
        bidirectional: {type: boolean}
        dropout: {type: number, minimum: 0, maximum: 1}
        filter_size:
          anyOf:
          - {type: integer, minimum: 1}
          - type: array
            items: {type: integer, minimum: 1}
        filters:
          anyOf:
          - {type: integer, minimum: 1}
          - type: array
            prefixItems:
            - {type: integer, minimum: 1}
            - {type: integer, minimum: 1}
            - {type: integer, minimum: 1}
            - {type: integer, minimum: 1}
            minItems: 4
            maxItems: 4
          - type: array
            prefixItems:
            - {type: integer, minimum: 1}
            - {type: integer, minimum: 1}
            minItems: 2
            maxItems: 2
        pool: {type: integer, minimum: 1}
        version:
          enum: [1, 2, 3, 4, 5, 6]
        kernel: {type: integer, minimum: 1}
        demographics:
          type: array
          items: {type: string}
        neighbours: {type: integer, minimum: 1}
        frame_s: {type: number, exclusiveMinimum: 0}
        components: {type: integer, minimum: 1}
        rank: {type: integer, minimum: 1}
        extractor_chunks: {type: integer, minimum: 1}
        segments: {type: integer, minimum: 1}
        cost: {type: number, exclusiveMinimum: 0}
        context:
          enum: [sequence, window]
        min_pause_s: {type: number, exclusiveMinimum: 0}
        rise_s: {type: number, exclusiveMinimum: 0}
        decay_s: {type: number, exclusiveMinimum: 0}
        descriptor_bands: {type: integer, minimum: 1}
        trees: {type: integer, minimum: 1}
        depth: {type: integer, minimum: 1}
        like: {type: string}
      additionalProperties: false
  tables:
    type: [object, 'null']
    propertyNames: {pattern: '^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$'}
    additionalProperties:
      type: [object, 'null']
      properties:
        kind:
          enum: [breath_extraction, breath_id, breath_id_classes, breath_statistics, breathing, cough,
            cough_errors, joint, representations, spirometry, stationarity, submission]
        train:
          type: array
          items: {type: string}
        test:
          anyOf:
          - type: array
            items: {type: string}
          - {type: 'null'}
        systems:
          type: array
          items: {type: string}
        baseline:
          anyOf:
          - {type: string}
          - {type: 'null'}
        figures:
          anyOf:
          - type: array
            items: {type: string}
          - {type: 'null'}
        rules:
          anyOf:
          - type: object
            additionalProperties:
              type: object
              additionalProperties: {type: number}
          - {type: 'null'}
        by:
          type: array
          items: {type: string}
        max_length_s: {type: number, exclusiveMinimum: 0}
        tolerance_s: {type: number, exclusiveMinimum: 0}
        snippet_s: {type: number, exclusiveMinimum: 0}
        clip_s: {type: number, exclusiveMinimum: 0}
        bout_gap_s: {type: number, exclusiveMinimum: 0}
        segment_s: {type: number, exclusiveMinimum: 0}
        reference: {type: string}
        by_filter_size: {type: boolean}
        channel: {type: integer, minimum: 0}
      additionalProperties: false
additionalProperties: false
