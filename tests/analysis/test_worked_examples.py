"""Yang et al. (2025), and metafor 3.8 on the same data."""

import pytest
from support import DATA, analysed

NAMES = ("Q", "I2", "adjusted_n", "I2_A", "MSB", "MSW", "I2_ANOVA")


@pytest.mark.parametrize(
    ("file", "measure", "expected"),
    [
        ("jeong2014.csv", "MEAN", (106.2621, 0.9153, 8.9662, 0.5465, 189.8344, 25.8117, 0.4148)),
        ("avery2022.csv", "MD", (6.5002, 0.6923, 9.2443, 0.1958, 2848.7603, 587.108, 0.2941)),
        ("avery2022.csv", "SMD", (5.8333, 0.6571, 9.2443, 0.1793, 3.1924, 1, 0.1917)),
    ],
)
def test_the_papers_examples(file, measure, expected):
    found = analysed(DATA / file, measure=measure)["analyses"][0]["heterogeneity"]
    assert [
        round(found[name], 3 if value == 587.108 else 4) for name, value in zip(NAMES, expected, strict=True)
    ] == list(expected)


def test_revman_convention():
    found = analysed(DATA / "avery2022.csv", smd_convention="revman")["analyses"][0]["heterogeneity"]
    assert (round(found["Q"], 4), round(found["I2_A"], 4)) == (5.6766, 0.1749)


def test_two_measures_give_two_analyses():
    analyses = analysed(DATA / "avery2022.csv", measure=["MD", "SMD"])["analyses"]
    assert [(a["id"], a["measure"]) for a in analyses] == [("1-MD", "MD"), ("1-SMD", "SMD")]


def test_intervals_of_jeong():
    analysis = analysed(DATA / "jeong2014.csv")["analyses"][0]
    random, het = analysis["random"], analysis["heterogeneity"]
    assert [
        random["estimate"],
        random["se"],
        *random["ci"],
        random["p"],
        *random["prediction"],
    ] == pytest.approx(
        [-5.7289887, 1.30114717, -8.67238809, -2.78558931, 0.00171282997, -14.9713366, 3.51335914], rel=1e-6
    )
    assert het["I2_ci"] + het["I2_A_ci"] + het["I2_ANOVA_ci"] == pytest.approx(
        [0.82180032, 0.976219128, 0.339647068, 0.820736509, 0.199541004, 0.729189617], rel=1e-5
    )


def test_wald_interval_at_99_per_cent():
    random = analysed(DATA / "jeong2014.csv", ci="wald", level=99, tau2="DL")["analyses"][0]["random"]
    assert random["ci"] == pytest.approx([-9.01330673, -2.44146765], rel=1e-7)


def test_hksj_variants_by_hand(analysis_of):
    # Q = 0.02 on 2 df, so τ² = 0, q = 0.01 and the Wald SE is √(1/3).
    rows = "study,effect,se\nA,0.9,1\nB,1,1\nC,1.1,1\n"
    errors = [
        analysis_of(rows, ci=ci)["random"]["se"] * 3**0.5 for ci in ("wald", "auto", "hksj", "hksj-modified")
    ]
    assert errors == pytest.approx([1, 1, 0.1, 1])
    assert analysis_of(rows, ci="hksj-modified")["random"]["ci"][1] == pytest.approx(1 + 4.3026527 / 3**0.5)
