import numpy as np
import pytest
import scipy.stats
import torch

from breathline.training.losses import regression_loss

ALL = ["mse", "mae", "berhu", "corr", "corr_mse", "corr_mae", "ccc", "pearson"]


def loss(name, x, y):
    return regression_loss(name, torch.as_tensor(x), torch.as_tensor(y), berhu_delta=1.0)


def test_values_worked_out_on_paper():
    x, y = [[0.5, 3.0, -1.0]], [[0.0, 0.0, 0.0]]
    assert loss("mse", x, y) == pytest.approx(10.25 / 3)
    assert loss("mae", x, y) == pytest.approx(4.5 / 3)
    assert loss("berhu", x, y) == pytest.approx((0.5 + 5 + 1) / 3)
    assert loss("ccc", [[2.0, 3, 4]], [[1.0, 2, 3]]) == pytest.approx(3 / 7, abs=1e-5)


def test_correlation_is_taken_within_each_stretch():
    x, y = np.random.default_rng(0).standard_normal((2, 3, 400))
    y += x + np.array([[0], [10], [20]])
    r = scipy.stats.pearsonr(x, y, axis=1)[0]
    corr = np.mean(1 / (1 + r) - 0.5)
    assert loss("corr", x, y) == pytest.approx(corr)
    assert loss("pearson", x, y) == pytest.approx(np.mean(1 - r))
    assert loss("corr_mse", x, y) == pytest.approx(corr + np.mean((x - y) ** 2))
    assert loss("corr_mae", x, y) == pytest.approx(corr + np.mean(np.abs(x - y)))


@pytest.mark.parametrize("name", ALL)
def test_gaps_count_as_if_they_were_cut_out(name):
    x, y = np.random.default_rng(1).standard_normal((2, 1, 50))
    gapped = np.r_[np.where(np.arange(50) < 30, y, np.nan), np.full((1, 50), np.nan)]
    assert loss(name, np.r_[x, x], gapped) == pytest.approx(loss(name, x[:, :30], y[:, :30]).item())


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("case", ["opposite", "flat prediction", "flat target", "no target"])
def test_degenerate_stretches_give_finite_gradients(name, case):
    y = torch.linspace(-1, 1, 20)[None]
    x = {"opposite": -y, "flat prediction": 0 * y}.get(case, y).clone().requires_grad_()
    value = loss(name, x, {"flat target": 0 * y, "no target": y * torch.nan}.get(case, y))
    value.backward()
    assert value.isfinite()
    assert x.grad.isfinite().all()
