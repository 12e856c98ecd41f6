"""The studies' populations, beside the sampling distributions of their estimates."""

from collections.abc import Iterator
from math import pi, sqrt

from hetflow.measures.measure import Latent, Population
from hetflow.model.results import Total
from hetflow.report.document import (
    Block,
)
from hetflow.report.drawings import Figure, Panel
from hetflow.report.labels import study_name
from hetflow.report.layout.densities import Densities, Sample
from hetflow.report.numbers import (
    count,
    percent,
)
from hetflow.report.terms import symbol
from hetflow.report.text import bold, sentences, user
from hetflow.report.views import View, titled

LOGISTIC_SD = pi / sqrt(3)


def blocks(view: View, total: Total) -> Iterator[Block]:
    h, population = total.heterogeneity, view.measure.population
    if h.I2_A is not None and isinstance(population, Population):
        samples = [
            Sample(study_name(s), s.y, s.se, s.population_sd)
            for s in total.studies
            if s.population_sd is not None
        ]
        densities, title = Densities(samples, view.measure.transform), view.name
        how = (
            f"drawn as a bell around its estimate. Its width in the first panel is set by {population.spread}"
        )
    elif h.I2_A_latent is not None and isinstance(population, Latent):
        samples = [
            Sample(study_name(s), s.log_odds[0], sqrt(s.log_odds[1]), LOGISTIC_SD)
            for s in total.studies
            if s.log_odds
        ]
        densities, title = Densities(samples, logistic=True), f"{population.name} (the latent scale)"
        how = f"centred on its {population.name.lower()}. "
        how += "Its width in the first panel shows how its people differ in their tendency to the event"
    else:
        return
    drawn = len(densities.studies)
    sides = (
        (
            densities.populations(title),
            "Study populations",
            (symbol(h), f" = {percent(h.between_populations)}"),
        ),
        (densities.estimates(title), "Study estimates", f"I² = {percent(h.I2)}"),
    )
    one, many = ("effect", "effects") if view.nested else ("study", "studies")
    caption = sentences(
        f"Each curve is one {one}, {how}.",
        "In the second it shows how uncertain the estimate is (its standard error).",
        "Larger studies would narrow only the second.",
        f"{drawn} of the {count(len(samples))} {many} are drawn, taken evenly from the lowest effect to the highest."
        * (drawn < len(samples)),
        "The tallest curves are cut off." * any(curves.cut for curves, _, _ in sides),
    )
    panels = [
        Panel(curves, f"{name}: one curve for each {one}", (bold(name), ": ", statistic))
        for curves, name, statistic in sides
    ]
    legend = [user(sample.name) for sample in samples] if densities.named else []
    subject = titled(f"Populations and estimates of analysis {view.a.id}", total.name)
    yield Figure(view.figure_name(total, "distributions"), panels, caption, legend, subject)
