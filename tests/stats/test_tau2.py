import numpy as np
import pytest

from hetflow.stats.groups import Groups
from hetflow.stats.tau2 import ESTIMATORS


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("y", "v", "expected"),
    [
        pytest.param(
            [0.05, -0.16, -0.36, 1.31], [0.01, 0.01, 0.09, 0.28], 0.083161, id="Fisher scoring cycles"
        ),
        pytest.param([-0.31, 1.21, -0.16, -0.73], [0.06, 0.32, 0.01, 0.59], 0, id="a lower peak at 0.165"),
    ],
)
def test_hard_reml_cases(y, v, expected, unit):
    tau2 = ESTIMATORS["REML"](np.array(y) * unit, np.array(v) * unit**2, Groups([4]))
    assert tau2[0] / unit**2 == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize("name", ["ML", "REML"])
def test_no_point_of_a_fine_grid_is_likelier(name):
    rng = np.random.default_rng(1)
    groups = Groups(rng.integers(2, 7, 1500))
    v = np.exp(rng.normal(0, 2.5, groups.size.sum()))
    y = rng.standard_t(2, len(v)) * np.sqrt(v)
    grid = np.concatenate([[0], np.geomspace(1e-6, 1e7, 2000)])
    for start, k, tau2 in zip(groups.start, groups.size, ESTIMATORS[name](y, v, groups), strict=True):
        w = 1 / (v[start : start + k] + np.append(grid, tau2)[:, None])
        residuals = y[start : start + k] - (w @ y[start : start + k] / w.sum(1))[:, None]
        deviance = (w * residuals**2 - np.log(w)).sum(1) + (name == "REML") * np.log(w.sum(1))
        assert deviance[-1] <= deviance.min() + 1e-8


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_group_gives_the_same_bits_alone_as_in_a_batch(name):
    rng = np.random.default_rng(2)
    groups = Groups([1, 2, 5, 30, 3])
    y, v = rng.normal(size=41), rng.uniform(0.01, 1, 41)
    alone = [
        ESTIMATORS[name](y[i : i + k], v[i : i + k], Groups([k]))[0]
        for i, k in zip(groups.start, groups.size, strict=True)
    ]
    np.testing.assert_array_equal(ESTIMATORS[name](y, v, groups), alone)
    assert np.isnan(alone[0])
