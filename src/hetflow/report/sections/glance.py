"""The review at a glance: its size, the table of all analyses, and the warnings that belong to none of them."""

from collections.abc import Iterator

from hetflow.model.results import Problem
from hetflow.model.review import BY_CHOICE
from hetflow.report.document import Block, Box, Heading, Items, Paragraph, Search, Section
from hetflow.report.notices import warning_text
from hetflow.report.numbers import LATENT_MARK, count
from hetflow.report.sections import flags
from hetflow.report.sections.populations import how_to_read, why_undefined
from hetflow.report.sections.summary import summary_table
from hetflow.report.terms import I2A, compared, studies
from hetflow.report.text import Text, listing, sentences
from hetflow.report.views import Report

PER_THOUSAND = (
    "In the table, an entry such as “20 fewer, from 100” means that 100 of 1,000 people have the event "
    "in the control group, and 80 would with the treatment."
)
SHORT_TABLE = 12
"""Warnings stand before a table of more rows, after which they would be missed."""
NAMED = 5
"""Beyond this many analyses with warnings, they are only counted."""


def blocks(report: Report) -> Iterator[Block]:
    table = summary_table(report)
    results: list[Block] = [table, Paragraph(sentences(*_key(report)), "note")]
    if not report.paged and len(report.views) > 1:
        results.insert(0, Search("Filter the analyses", "outcome, subgroup or study", "analyses"))
    said = list(_warnings(report))
    warnings = [Box("warning", [Heading(3, "Check before you publish"), Items(said)])] if said else []
    risks = any(total.pool.absolute for view in report.views for total in view.totals)
    parts: list[Block] = [
        Heading(2, "At a glance", "summary"),
        Paragraph(sentences(_size(report), PER_THOUSAND * risks)),
    ]
    parts += [*results, *warnings] if len(table.rows) <= SHORT_TABLE else [*warnings, *results]
    if source := sentences(*_from_revman(report)):
        parts.append(Paragraph(source))
    yield Section([*parts, *how_to_read(report)])


def _key(report: Report) -> Iterator[Text]:
    totals = [total for view in report.views for total in view.totals]
    names = {
        view.short: view.measure.name.lower()
        for view in report.views
        if view.totals and view.short != view.name
    }
    yield (
        "; ".join(f"{short}, {name}" for short, name in (names | {"CI": "confidence interval"}).items()) + "."
    )
    if any(map(flags.has_any, report.views)):
        yield "Each note in italics is explained with its analysis."
    yield "A dash or a blank means that the value is not defined or not known."
    if any(total.heterogeneity.I2_A_latent is not None for total in totals):
        yield (f"{LATENT_MARK}\u00a0The latent ", I2A, ", which is explained below.")
    for reason, which in why_undefined(list(report.views)).items():
        yield (I2A, f" is not defined{which}, because {reason}.")
    if any(view.repeats and not view.nested for view in report.views):
        yield "People who are in two rows of the data are counted twice."


def _size(report: Report) -> str:
    analyses = report.results.analyses
    trials = {row.identity for analysis in analyses for row in analysis.rows}
    unused = trials - {row.identity for analysis in analyses for row in analysis.studies}
    chosen = {row.identity for analysis in analyses for row in analysis.excluded if row.left_out == BY_CHOICE}
    fates = (
        (len(unused - chosen), "gives no usable result", "give no usable result"),
        (len(unused & chosen), "was left out by the reviewers", "were left out by the reviewers"),
    )
    said = " and ".join(count(*fate) for fate in fates if fate[0])
    usable = f". Of these studies, {said}" * bool(said)
    return f"This review has {count(len(analyses), 'analysis', 'analyses')}, from {studies(len(trials))}{usable}."


def _from_revman(report: Report) -> Iterator[str]:
    analyses = report.results.analyses
    if checks := [analysis.reproduction for analysis in analyses if analysis.reproduction]:
        good = sum(check.reproduced for check in checks)
        what = "results" if any(check.pooled_values for check in checks) else "study effects"
        share = f"{good} of the " if good < len(checks) else "all " * (good > 1)
        having = count(len(checks), "analysis that has", "analyses that have")
        verdict = f"are reproduced in {share}{having} them" if good else "are not reproduced"
        yield f"The {what} that RevMan stored in the file {verdict}."
        yield f"hetflow compared the {compared(*checks)}, wherever the file has them."
    if any(analysis.inferred for analysis in analyses):
        yield "Some settings are not in the file and were inferred; each analysis says which."
    if "data-rows" in report.results.review.format:
        yield "The file does not say whether the review used Hartung–Knapp intervals."


def _warnings(report: Report) -> Iterator[Text]:
    """Those of an analysis are given with it, and only pointed to."""
    shown = {view.a.id for view in report.views}
    kinds: dict[str, dict[str, Problem]] = {}
    for one in report.results.problems:
        if one.analysis not in shown:
            kinds.setdefault(one.code, {})[one.message] = one
    yield from (warning_text(one) for problems in kinds.values() for one in problems.values())
    if ids := [
        view.a.id for view in report.views if any(one.code not in flags.ROUTINE for one in view.problems)
    ]:
        named = f"{'analyses' if len(ids) > 1 else 'analysis'} {listing(ids)}"
        which = named if len(ids) <= NAMED else f"{len(ids)} of the analyses"
        yield f"Read the warnings that are given with {which}."
