# Speech after exercise, from github.com/Columbia-ICSL/data_after_cardio. Set the paths to your copy.
# Its belts were put in step with the audio by hand: look at `offset_estimate_s` in qc.csv.

corpora:
  cardio_read:
    {layout: after_cardio, path: data/data_after_cardio, where: {activity: [read]}}
  cardio_spontaneous:
    {layout: after_cardio, path: data/data_after_cardio, where: {activity: [spontaneous]}}
  cardio:
    {layout: after_cardio, path: data/data_after_cardio, exclude: {activity: [breathing]}}

tables:
  # The two activities share their speakers, so neither is a fair test of a model of the other.
  by_activity:
    train: [cardio_read, cardio_spontaneous]
    systems: [pause_rule, spectral_cnn, lstm, raw_cnn, fusion, breathnet]
  cross_db:
    train: [cardio, read]
    test: [cardio, read]
