# This study's settings. They are laid over breathline's own, which define the simulated corpora
# `read` and `conversational`, the systems `pause_rule`, `lstm` and `breathnet`, and more.

corpora:
  # List your recordings in data/mine.csv. Then put `mine` in place of `read_holdout` below.
  mine: {manifest: data/mine.csv}
  # Simulated speech. With three folds, all 14 speakers are tested, which is enough for intervals.
  read_holdout: {folds: 3}

systems:
  my_gru: {model: ./gru.py, hidden: 32, epochs: 15, batch_size: 4, learning_rate: 0.004}

tables:
  # breathline run my_table
  my_table: {train: [read_holdout], systems: [pause_rule, my_gru]}
