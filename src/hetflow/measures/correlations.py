"""Correlations, through Fisher's z."""

import math

import numpy as np

from hetflow.measures.measure import Direction, Effects, Measure, Population
from hetflow.measures.shape import SIZE, Data, Shape, Unfit, as_effect, stated
from hetflow.measures.transforms import FISHER_Z
from hetflow.model.derivation import How, how


def _estimable(data: Data) -> None:
    if abs(data["r"]) >= 1:
        raise Unfit(stated("r", data["r"], ", but Fisher's z needs a correlation between −1 and 1"))
    _enough_people(data["n"])


def _enough_people(n: float) -> None:
    if n <= 3:
        raise Unfit(stated("n", n, ", but a correlation's variance needs more than three people"))


def _se_from_size(data: Data) -> tuple[float, How] | None:
    if "n" not in data:
        return None
    _enough_people(data["n"])
    return 1 / math.sqrt(data["n"] - 3), how("from the sample size", "from-sizes")


_NAMED = "((pearsons?|observed|zero order|bivariate|r) )?correlations?( coefficients?)?( r)?"
CORRELATION = Shape(
    name="correlation",
    needs=("r", "n"),
    signs=frozenset({"r"}),
    default="COR",
    shown=(SIZE,),
    words={"r": ("ri|rxy|corr?|(pearsons?|effect size|effect|es) r|r (effect size|pearson)|pearson", _NAMED)},
    vet=_estimable,
    signed=("r",),
    ready_made=lambda data: as_effect(data, "r"),
)
COR = Measure(
    code="COR",
    name="Correlation",
    shape=CORRELATION,
    effect=lambda r, n: Effects(y=np.arctanh(r), v=1 / (n - 3), n=n - 3, within=1, df=n - 3),
    ready_made=lambda effect, se: Effects(y=effect, v=se**2, n=se**-2, within=1, df=se**-2),
    transformed_names=("fishers?z(r|transformed)?|zfisher|zr|rz|zcor|z",),
    from_sizes=_se_from_size,
    transform=FISHER_Z,
    population=Population("one unit of Fisher’s z", variance=1, extension=True),
    abbreviated=False,
    direction=Direction("correlation", "negative", "positive", arms=False),
    method_note=(
        "The variance of Fisher’s z is 1/(n − 3)",
        "Fisher RA. On the “probable error” of a coefficient of correlation deduced from a small sample. Metron 1921;1.",
    ),
)
