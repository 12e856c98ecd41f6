"""The result without each study."""

from collections.abc import Iterator

from hetflow.model.pooled import LeftOut
from hetflow.model.results import Total
from hetflow.report.document import (
    Block,
    Fold,
    Paragraph,
)
from hetflow.report.labels import study_name
from hetflow.report.numbers import (
    fixed,
    percent,
    significant,
)
from hetflow.report.sections.series import by_study, series_plot
from hetflow.report.text import joined, sentences, user
from hetflow.report.views import View, diagnostics_of, titled


def blocks(view: View, total: Total) -> Iterator[Block]:
    if refits := diagnostics_of(total).leave_one_out:
        low, high = (view.scale.value(pick(refit.estimate for refit in refits)) for pick in (min, max))
        outliers = joined(
            "; ",
            (
                (user(study_name(r)), f" (studentised residual {fixed(r.residual)})")
                for r in refits
                if r.outlier
            ),
        )
        influential = joined(
            "; ",
            ((user(study_name(r)), f" ({_influence(r)})") for r in refits if r.influential),
        )
        unit = "row" if total.units > total.k_studies else "study"
        said = sentences(
            f"Leaving out one {unit} at a time gives estimates from {low} to {high}.",
            ("Possible outliers: ", outliers, ".") if outliers else f"No {unit} is an outlier.",
            ("These have an unusually strong pull on the result: ", influential, ".")
            if influential
            else f"No {unit} has an unusually strong pull on the result.",
        )
        name = view.figure_name(total, "leave-one-out")
        plot = series_plot(view, name, "Without", "Leave-one-out analysis", by_study(refits))
        yield Fold(titled(f"Leaving one {unit} out", total.name), [Paragraph(said, "lead"), plot])
    elif total.pool.diagnostics and total.units > 2:
        yield Paragraph("There are too many studies for leave-one-out and cumulative analyses.", "note")


def _influence(refit: LeftOut) -> str:
    more = (
        "" if refit.dffits is None else f", DFFITS {fixed(refit.dffits)}, {percent(refit.hat)} of the weight"
    )
    return f"Cook’s distance {significant(refit.cook, 2)}{more}"
