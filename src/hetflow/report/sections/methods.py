"""A methods paragraph for a manuscript: PRISMA 2020 items 12 and 13. It says only what this report did."""

from collections.abc import Callable, Iterable, Iterator

from hetflow.model.derivation import Step
from hetflow.report.document import (
    Block,
    Heading,
    Items,
    Paragraph,
    Section,
)
from hetflow.report.sections import absolute, bias
from hetflow.report.sections import references as works
from hetflow.report.sections.nested import subgroup_figures
from hetflow.report.terms import ESTIMATORS, I2A, I2ANOVA, METHODS
from hetflow.report.text import Text, joined, listing, sentences, user
from hetflow.report.views import Report, View, diagnostics_of
from hetflow.resources import software_versions

Cite = Callable[[str], str]
HKSJ_LIMITS = {
    "hksj": "",
    "auto": " (Wald intervals where τ² was 0 or there were two studies)",
    "hksj-modified": " whose variance was never below Wald’s",
}
SOURCES: dict[Step, str] = {
    "mean-from-quantiles": works.LUO,
    "sd-from-quantiles": works.WAN,
    "from-se": works.HANDBOOK,
    "from-interval": works.HANDBOOK,
    "from-test": works.HANDBOOK,
    "arms-combined": works.HANDBOOK,
    "sd-change": works.HANDBOOK,
}
"""The Handbook has no method for medians, and advises against ranges."""


def blocks(report: Report) -> Iterator[Block]:
    cited: dict[str, int] = {}

    def cite(work: str) -> str:
        return f"\u00a0[{cited.setdefault(work, len(cited) + 1)}]"

    used = [view for view in report.views if view.a.k]
    pooled = [view for view in used if view.has_pooling]
    parts: list[Block] = [Heading(2, "Methods", "methods")]
    if used:
        parts.append(
            Paragraph(
                sentences(
                    *_effects(used, cite),
                    *_data(used, cite),
                    *_models(pooled, cite),
                    *_prediction(pooled, cite),
                    *absolute.methods(report, cite),
                )
            )
        )
    if pooled:
        parts.append(
            Paragraph(
                sentences(
                    *_heterogeneity(report, pooled, cite),
                    *_regressions(pooled, cite),
                    *bias.methods(report, pooled),
                    *_sensitivity(report, pooled, cite),
                )
            )
        )
    software = report.timeline.software if report.timeline else software_versions()
    programs = listing([f"{name} {version}" for name, version in software.items()])
    plots = "are shown in forest plots, and " * ("forest" in report.shown)
    parts.append(Paragraph(f"Results {plots}were computed with {programs}."))
    if cited:
        parts += [Heading(3, "References", minor=True), Items(list(cited), "references")]
    yield Section(parts)


def _distinct(items: Iterable[str]) -> list[str]:
    found: dict[str, str] = {}
    for item in items:
        found.setdefault(item.lower(), item)
    return list(found.values())


def _effects(used: list[View], cite: Cite) -> Iterator[str]:
    names, levels = _distinct(view.name_in_text for view in used), _distinct(view.level for view in used)
    how = "as the source gave them" if names == ["effect"] else f"as the {listing(names)}"
    yield f"We expressed effects {how}, with {listing(levels)} confidence intervals (CI)."
    yield from _distinct(
        "Ratios were analysed as logarithms."
        if view.measure.ratio
        else f"Each {view.name_in_text} was analysed as its {noun}."
        for view in used
        if (noun := view.measure.transform.noun)
    )
    computed = [view for view in used if view.columns.shape is view.measure.shape]
    for words, work in dict.fromkeys(
        view.measure.method_note for view in computed if view.measure.method_note
    ):
        yield f"{words}{cite(work)}."
    two_by_two = [view for view in computed if view.measure.mantel_haenszel]
    if any(view.settings.counts_non_events and view.measure.shape.swap for view in computed):
        yield "Where the plots say so, the event counted is the absence of the outcome."
    corrected = [view for view in computed if view.settings.method not in ("Peto", "GLMM")]
    for words in _distinct(view.measure.zero_counts for view in corrected if view.measure.zero_counts):
        peto = any(view.settings.method == "Peto" and view.measure.zero_counts == words for view in computed)
        yield f"{words}{', except for Peto’s method' * peto}."
    if any(view.measure.ratio for view in two_by_two):
        yield "We left out of ratios any study in which nobody had the event counted."


def _data(used: list[View], cite: Cite) -> Iterator[str]:
    averaging = (view for view in used if any("averaged" in how.steps for how in view.derivations))
    for rho in _distinct(f"{view.settings.rho:g}" for view in averaging):
        yield f"We took the plain mean of each study’s effects, assuming a correlation of {rho} between their errors."
    changed = [how for view in used for how in view.derivations if "averaged" not in how.steps]
    derived = [how for how in changed if how.steps != ("reversed",)]
    if len(derived) < len(changed):
        yield "We reversed the direction of the results that are marked so."
    sources: dict[str | None, list[str]] = {}
    for how in derived:
        work = next((SOURCES[step] for step in how.steps if step in SOURCES), None)
        sources.setdefault(work, []).append(how.words)
    cited = ("; ".join(_distinct(ways)) + (cite(work) if work else "") for work, ways in sources.items())
    if listed := "; ".join(cited):
        yield f"Some values were derived from what the studies reported ({listed})."


def _which(group: list[View], pooled: list[View]) -> str:
    if len(group) == len(pooled):
        return ""
    named = f"as labelled, {len(group)} in all" if len(group) > 12 else listing([view.a.id for view in group])
    return f" ({'analysis' if len(group) == 1 else 'analyses'} {named})"


def _models(pooled: list[View], cite: Cite) -> Iterator[str]:
    by_model: dict[str, list[View]] = {"common": [], "random": [], "GLMM": [], "multilevel": []}
    for view in pooled:
        by_model["GLMM" if view.settings.method == "GLMM" else view.a.model].append(view)
    if binomial := by_model["GLMM"]:
        yield f"We fitted a binomial–normal model by maximum likelihood{cite(works.STIJNEN)}{_which(binomial, pooled)},"
        yield "with adaptive Gauss–Hermite quadrature, no continuity correction and Wald intervals."
    if nested := by_model["multilevel"]:
        rho = listing(_distinct(f"{view.settings.rho:g}" for view in nested))
        yield f"To allow for several effects from one study, we fitted a three-level model{_which(nested, pooled)}"
        yield f"in which a study’s sampling errors had an assumed correlation of {rho}{cite(works.MULTILEVEL)}."
        yield "The variances between studies (τ²) and within them (ω²) were estimated by restricted maximum likelihood."
        yield f"Intervals are cluster-robust (CR2), with Satterthwaite’s degrees of freedom{cite(works.ROBUST)}."
        if any(one.setting == "rho" for view in nested for one in view.a.sensitivity):
            yield "We repeated the analysis with correlations from 0 to 0.9."
    common, random = by_model["common"], by_model["random"]
    for method in sorted({view.settings.method for view in common}):
        group = [view for view in common if view.settings.method == method]
        yield f"We fitted a common-effect model by {METHODS[method]}{_which(group, pooled)}."
    for estimator, ci in sorted({(view.settings.tau2, view.interval) for view in random}):
        group = [view for view in random if (view.settings.tau2, view.interval) == (estimator, ci)]
        tau2 = f"the {ESTIMATORS[estimator]} estimator of τ²{cite(works.DL if estimator == 'DL' else works.TAU2)}"
        if estimator == "DL" and any(view.settings.method == "MH" for view in group):
            tau2 += ", taken around the Mantel–Haenszel estimate where that method is named,"
        yield f"We fitted a random-effects model with inverse-variance weights{_which(group, pooled)}, with {tau2} and"
        yield (
            "Wald intervals."
            if ci == "wald"
            else f"Hartung–Knapp–Sidik–Jonkman intervals{cite(works.HARTUNG)}{cite(works.SIDIK)}{HKSJ_LIMITS[ci]}"
            + (f"{cite(works.KNAPP)}." if ci == "hksj-modified" else ".")
        )
    for estimator in _distinct(view.settings.tau2 for view in common):
        yield "Beside a common effect, τ² and any prediction interval come from a random-effects model"
        yield f"with the {ESTIMATORS[estimator]} estimator."
    if not pooled:
        yield "No studies were pooled."


def _prediction(pooled: list[View], cite: Cite) -> Iterator[str]:
    if any(total.effect.prediction for view in pooled if view.nested for total in view.totals):
        yield "The multilevel model’s prediction interval allows for both variances."
    effects = (total.pool.random for view in pooled if not view.nested for total in view.totals)
    ways = {effect.prediction_method or "t" for effect in effects if effect and effect.prediction}
    if ways == {"t"}:
        yield f"We give a prediction interval with t on k − 1 degrees of freedom{cite(works.VERONIKI)}."
    elif ways:
        beside = " beside a Wald interval, and with t on k − 1 degrees of freedom otherwise" * ("t" in ways)
        yield f"As RevMan Web does, we give a prediction interval with the normal distribution{beside}."


def _heterogeneity(report: Report, pooled: list[View], cite: Cite) -> Iterator[Text]:
    nested, plain = [view for view in pooled if view.nested], [view for view in pooled if not view.nested]
    if nested:
        yield f"Under the multilevel model, we describe heterogeneity by τ², ω² and I²{cite(works.I2)}."
        if any(
            total.heterogeneity.between_populations is not None for view in nested for total in view.totals
        ):
            yield (
                "We also give ",
                I2A,
                cite(works.YANG),
                ", the share of the variance among people that lies",
            )
            yield "between populations, which hetflow extends by taking τ² + ω² as the variance between them."
        if any(subgroup_figures(view) for view in nested):
            yield f"We fitted each subgroup by itself, and compared them by the robust HTZ test{cite(works.ROBUST)}."
        elif any(view.a.subgroups for view in nested):
            yield "We fitted each subgroup by itself."
    if plain:
        yield f"We describe heterogeneity by Cochran’s Q, by τ² with its Q-profile interval{cite(works.PROFILE)},"
        yield f"and by I²{cite(works.I2)}."
    if any(total.heterogeneity.I2_A is not None for view in plain for total in view.totals):
        yield "Because I² rises with study size, we also give"
        yield (I2A, " and ", I2ANOVA, cite(works.YANG), ",")
        yield "which estimate the share of the variance among people that lies between study populations."
        yield (I2A, " uses the DerSimonian–Laird τ².")
        yield ("Its interval (from the Q-profile limits), that of ", I2ANOVA, " (from the F distribution),")
        yield ("and ", I2A, " under other estimators are hetflow’s additions to that paper.")
    if any(total.heterogeneity.I2_A_latent is not None for view in pooled for total in view.totals):
        yield ("For events we give a latent form of ", I2A, cite(works.YANG), ", τ²/(τ² + π²/3),")
        yield "where τ² is the variance of the log odds (ratios) between studies, and π²/3 that of a logistic variable."
    if any(view.a.subgroup_test for view in plain):
        raised = report.results.review.format == "sheet" and any(
            effect.wald_ci
            for view in plain
            for group in view.a.subgroups
            if (effect := view.a.effect_of(group))
        )
        floor = ", with standard errors no smaller than Wald’s" * raised
        yield f"We compared subgroups by Q over their pooled estimates{floor}."


def _regressions(pooled: list[View], cite: Cite) -> Iterator[Text]:
    if not (found := [one for view in pooled for one in view.a.regressions]):
        return
    names = joined("; ", map(user, _distinct(one.name for one in found)))
    yield ("We examined these moderators by meta-regression: ", names, ".")
    used = {one.ci_method for one in found}
    tests = [
        *["Wald’s"] * ("wald" in used),
        *([f"Knapp and Hartung’s{cite(works.KNAPP)}"] if "hksj" in used else []),
        *([f"cluster-robust (CR2 and HTZ){cite(works.ROBUST)}"] if "cr2" in used else []),
    ]
    yield f"Each used the model of its analysis, with inverse-variance weights; its tests were {' or '.join(tests)}."
    if any(one.lacking for one in found):
        yield "Effects that lacked a moderator were left out of that regression."


def _sensitivity(report: Report, pooled: list[View], cite: Cite) -> Iterator[str]:
    found = [diagnostics_of(total) for view in pooled for total in view.totals]
    if "influence" in report.shown and any(one.leave_one_out for one in found):
        yield f"We left out each study in turn{cite(works.INFLUENCE)}, calling it an outlier if its studentised residual"
        yield "passed the Bonferroni-corrected 5% point, and influential"
        # The first release stored no DFFITS, and had a rule of its own.
        refits = [refit for one in found for refit in one.leave_one_out or ()]
        if any(refit.hat is not None for refit in refits):
            yield f"by the cut-offs for DFFITS, DFBETAS, Cook’s distance and weight that metafor uses{cite(works.METAFOR)}."
        elif any(refit.dfbetas is not None for refit in refits):
            yield f"by the cut-offs for DFBETAS and Cook’s distance that metafor uses{cite(works.METAFOR)}."
        else:
            yield "if its Cook’s distance exceeded the median by six interquartile ranges."
    if "cumulative" in report.shown and any(one.cumulative for one in found):
        yield "We pooled the studies cumulatively by year."
    if "funnel" in report.shown and any(one.egger for one in found):
        yield (
            "From ten studies, we examined small-study effects with a contour-enhanced funnel plot"
            f"{cite(works.PETERS)} and Egger’s test{cite(works.EGGER)}."
        )
        if any(diagnostics_of(total).egger for view in pooled if view.nested for total in view.totals):
            yield "Under the multilevel model, that test is a robust meta-regression."
        if any(test.predictor == "size" for one in found for test in (one.egger, one.egger_by_size) if test):
            yield "Where the standard error depends on the effect, the test’s predictor came from the sample sizes"
            yield f"alone{cite(works.BY_SIZE)}."
        if any(one.trim_and_fill for one in found):
            yield f"As a sensitivity analysis we used trim and fill, with the L₀ estimator{cite(works.TRIM_AND_FILL)}."
