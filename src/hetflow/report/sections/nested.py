"""What is said of the multilevel model: its variances, and when its interval cannot be trusted."""

from collections.abc import Iterator

from hetflow.model.pooled import Multilevel
from hetflow.model.results import Total
from hetflow.report.document import Block, Cell, Heading, Paragraph, Row, Table, number
from hetflow.report.numbers import fixed, p_value, percent, significant
from hetflow.report.terms import EQ, symbol
from hetflow.report.text import Span, Text, bold, joined, user
from hetflow.report.views import View, titled

FEWEST_DF = 4


def doubt(fit: Multilevel) -> str:
    if fit.df is None:
        return "With one study, this is the mean of its effects, and says nothing of other studies."
    few = "The studies are too few or too uneven, so the interval cannot be trusted. "
    few += f"It has {fixed(fit.df, 1)} degrees of freedom, and needs {FEWEST_DF}."
    return few * (fit.df < FEWEST_DF)


def spread(total: Total, fit: Multilevel) -> Iterator[Text]:
    h = total.heterogeneity
    between, within = f"τ²{EQ}{significant(fit.tau2)}", f"ω²{EQ}{significant(fit.omega2)}"
    if fit.tau2 and fit.omega2:
        yield f"The true effects vary between studies ({between}) and within them ({within})."
    else:
        yield f"The variance of the true effects is estimated at {between} between studies, and {within} within them."
    yield f"I² is {percent(h.I2)}: that share of the variation among the estimates is beyond chance."
    if (share := h.between_populations) is not None:
        among = "among people" if h.I2_A is not None else "in people’s tendency to the event"
        yield (symbol(h, first=True), " is ", bold(percent(share)), f": that share of the variation {among}")
        yield "lies between the populations that the effects describe."
        yield f"Counting only the differences between studies, it is {percent(fit.I2_A_between)}."


def variances(fit: Multilevel) -> str:
    few = ", too few to trust the interval" * bool(doubt(fit))
    return f"τ²{EQ}{significant(fit.tau2)}; ω²{EQ}{significant(fit.omega2)}; df{EQ}{fixed(fit.df, 1)}{few}."


def why_untested(view: View) -> Text:
    """Why the robust test for subgroup differences has no p-value that can be printed."""
    if alone := [group.name for group in view.a.subgroups if group.multilevel and group.k_studies == 1]:
        names = joined("; ", (("“", user(name), "”") for name in alone))
        return (
            "The subgroups are not tested: ",
            names,
            f" {'has' if len(alone) == 1 else 'each have'} only one study.",
        )
    return (
        "" if view.a.subgroup_test else "The subgroups are not tested: there are too many for these studies."
    )


def subgroup_figures(view: View) -> str:
    test = view.a.subgroup_test
    if not test or why_untested(view):
        return ""
    return f"F{EQ}{fixed(test.F)}, df{EQ}{test.df} and {fixed(test.df2, 1)}, {p_value(test.p)}"


def table(view: View, total: Total, fit: Multilevel) -> Iterator[Block]:
    h, noun = total.heterogeneity, view.measure.transform.noun
    effects = "log effects" if view.measure.ratio else f"effects, each as its {noun}," if noun else "effects"
    rows = [
        _row(
            "I²",
            percent(h.I2, 1),
            ("How much the ", Span("stress", "estimates"), " differ; rises with study size"),
        )
    ]
    if h.between_populations is not None:
        meaning = ("How much the ", Span("stress", "populations"), " differ, between and within studies")
        rows += [
            Row(_row(symbol(h, first=True), percent(h.between_populations, 1), meaning).cells, "strong"),
            _row("between studies", percent(fit.I2_A_between, 1), "The part of it that comes from τ²"),
        ]
    rows += [
        _row("τ²", significant(fit.tau2), f"Variance of the true {effects} between studies"),
        _row("ω²", significant(fit.omega2), f"Variance of the true {effects} within a study"),
    ]
    head = [Cell("Statistic"), number("Value"), Cell("What it measures")]
    yield Heading(4, titled("Heterogeneity", total.name))
    yield Table(f"Heterogeneity of analysis {view.a.id}", head, rows, widths=(20, 12, None))
    if total.k_studies == total.pool.k:
        yield Paragraph("No study has several effects here, so τ² stands for both variances.", "note")


def _row(name: Text, value: str, meaning: Text) -> Row:
    return Row([Cell(name, names_row=True), number(value), Cell(meaning, "words")])
