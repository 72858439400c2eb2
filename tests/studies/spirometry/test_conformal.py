import numpy as np
import pytest

from breathline.studies.spirometry.conformal import half_width


def test_one_error_per_speaker_gives_the_textbook_rank():
    errors = np.arange(1, 20) * (-1) ** np.arange(19)
    assert half_width(errors, np.arange(19), 0.9) == 18  # rank 0.9 * (19 + 1)
    assert half_width(errors, np.arange(19), 0.52) == 11


def test_more_takes_give_a_speaker_no_more_say():
    errors, speakers = [*range(2, 10), *[1] * 50], [*"bcdefghi", *"a" * 50]
    assert half_width(errors, speakers, 0.8) == 8


def test_too_few_speakers_fall_back_on_students_t():
    assert half_width([2, -2, 2, -2], [*"abcd"], 0.9) == pytest.approx(2 * 2.132, abs=1e-3)


@pytest.mark.parametrize(("speakers", "tails"), [(19, 2), (9, 2), (5, 1000)])
def test_new_speakers_are_covered_as_often_as_promised(speakers, tails):
    rng = np.random.default_rng(0)
    covered = []
    for _ in range(1500):
        errors = rng.standard_t(tails, (speakers + 1, 1)) + 0.1 * rng.normal(size=(speakers + 1, 3))
        width = half_width(errors[1:].ravel(), np.repeat(range(speakers), 3), 0.9)
        covered.append(abs(errors[0, 0]) <= width)
    assert 0.875 < np.mean(covered) < 0.935
