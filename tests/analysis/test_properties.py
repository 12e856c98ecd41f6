import numpy as np
import pandas as pd
import pytest

import hetflow


def random_reviews(measure, seed=0):
    rng = np.random.default_rng(seed)
    analysis = np.repeat(np.arange(150), rng.integers(2, 12, 150))
    frame = pd.DataFrame(
        {"analysis": [f"A{i}" for i in analysis], "study": [f"S{i}" for i in range(len(analysis))]}
    )
    for arm in [""] if measure == "MEAN" else ["_t", "_c"]:
        frame[f"n{arm}"] = np.round(2 * np.exp(rng.uniform(0, 6, len(frame))))
        frame[f"mean{arm}"] = rng.normal(0, rng.choice([0.01, 0.3, 3], 150)[analysis])
        frame[f"sd{arm}"] = np.exp(rng.normal(0, 0.7, len(frame)))
    return frame


def heterogeneity(frame, measure):
    return {
        a["name"]: a["heterogeneity"]
        for a in hetflow.analyse(hetflow.read(frame), measure=measure)["analyses"]
    }


def changed(frame, prefixes, change):
    return frame.assign(**{name: change(frame[name]) for name in frame if name.startswith(prefixes)})


CHANGES = {
    "shifted": lambda frame: changed(frame, "mean", lambda x: x + 1000),
    "tiny": lambda frame: changed(frame, ("mean", "sd"), lambda x: x * 1e-6),
    "huge": lambda frame: changed(frame, ("mean", "sd"), lambda x: x * 1e6),
    "reordered": lambda frame: frame.sample(frac=1, random_state=1),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("measure", ["MEAN", "MD", "SMD"])
def test_invariance(measure, change):
    frame = random_reviews(measure)
    before, after = heterogeneity(frame, measure), heterogeneity(CHANGES[change](frame), measure)
    assert len(before) == 150
    for name, het in before.items():
        for key in ("I2", "I2_model", "I2_A", "I2_ANOVA", "I2_A_ci", "I2_ANOVA_ci"):
            assert after[name][key] == pytest.approx(het[key], abs=1e-8)


@pytest.mark.parametrize("measure", ["MEAN", "MD", "SMD"])
def test_bounds(measure):
    for het in heterogeneity(random_reviews(measure, seed=3), measure).values():
        assert all(0 <= het[key] <= 1 for key in ("I2", "I2_model", "I2_A", "I2_ANOVA", "p"))
        assert all(0 <= het[key][0] <= het[key][1] <= 1 for key in ("I2_ci", "I2_A_ci", "I2_ANOVA_ci"))
        assert measure == "SMD" or het["I2_A"] <= het["I2"]
