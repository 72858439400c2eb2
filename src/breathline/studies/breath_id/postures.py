"""The postures of the BreathBase corpus, as the manifest's `posture` column names them."""

POSTURES = ("sitting", "low_sitting", "standing", "hands_behind_head", "lying")

THREE_POSTURES = dict(
    zip(POSTURES, ("sitting", "sitting", "standing", "standing", "lying"), strict=True)
)

FRONT_CHANNELS = dict(zip(POSTURES, (2, 2, 1, 1, 3), strict=True))
"""The microphone that the speaker faces, counted from 0: front lower, front higher or overhead."""
