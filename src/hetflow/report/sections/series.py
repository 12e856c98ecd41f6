"""One estimate a row: an analysis over its versions, over the years, or less each study."""

from collections.abc import Sequence

from hetflow.model.changes import Figures
from hetflow.model.pooled import Refit
from hetflow.report.drawings import Column, Mark, Plot, PlotRow
from hetflow.report.labels import study_name
from hetflow.report.layout.forest import series_axis
from hetflow.report.numbers import (
    percent,
)
from hetflow.report.terms import I2A
from hetflow.report.text import Text, user
from hetflow.report.views import View


def series_plot(
    view: View, name: str, heading: str, label: str, series: Sequence[tuple[Text, Refit | Figures]]
) -> Plot:
    latent = any(one.I2_A_latent is not None for _, one in series)
    shares = latent or any(one.I2_A is not None for _, one in series)
    repeats = view.repeats
    rows = [
        PlotRow(
            "study",
            words,
            (
                str(one.k_studies or one.k) + " rows" * (repeats and one.k_studies is None),
                percent(one.I2),
                *[percent(one.I2_A_latent if latent else one.I2_A)] * shares,
            ),
            Mark("study", one.estimate, one.ci, 6),
            (view.scale.result(one.estimate, one.ci),),
        )
        for words, one in series
        if one.estimate is not None and one.ci
    ]
    return Plot(
        role="series",
        name=name,
        label=f"{label} of analysis {view.a.id}",
        axis=series_axis([row.mark for row in rows if row.mark], view.measure),
        axis_title=view.name,
        has_null=view.measure.has_null,
        heading=heading,
        data=(
            Column("Studies"),
            Column("I²"),
            *[Column(("Latent ", I2A) if latent else I2A)] * shares,
        ),
        results=(f"{view.short} [{view.level}\u00a0CI]",),
        groups=[rows],
        short=len(rows) < 16,
    )


def by_study(refits: Sequence[Refit]) -> list[tuple[Text, Refit]]:
    return [(user(study_name(refit)), refit) for refit in refits]
