"""The settings that the page offers, each with a line of help. config/README.md explains them in full."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from hetflow.analysis.effects.choices import measures_for
from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.analysis.moderators.values import EVERYWHERE
from hetflow.measures import measure_of
from hetflow.model.options import as_text
from hetflow.page.settings import TOGETHER, has_several, values_of
from hetflow.page.sheet.spots import tab_of
from hetflow.page.work import Work, source_id
from hetflow.report.terms import ESTIMATORS, METHODS, MODELS, TOTALS
from hetflow.report.text import capital

YES_NO = {"true": "Yes", "false": "No"}


class Control(NamedTuple):
    key: str
    label: str
    help: str
    choices: Mapping[str, str] | None = None
    """By value. Without them, it is typed."""
    kind: Literal["one", "several", "pair"] = "one"
    values: tuple[str, ...] = ()
    unset: str = "Automatic"
    action: str = "set"
    tab: int | None = None


_RARER = (
    Control("tau2", "Estimator of τ²", "How the variance between studies is estimated.", ESTIMATORS),
    Control(
        "ci",
        "Random-effects interval",
        "Hartung–Knapp allows for τ² being uncertain.",
        {
            "auto": "Hartung–Knapp where it applies",
            "wald": "Wald",
            "hksj": "Hartung–Knapp",
            "hksj-modified": "Modified Hartung–Knapp",
        },
    ),
    Control("level", "Confidence level", "Of every interval.", {"0.9": "90%", "0.95": "95%", "0.99": "99%"}),
    Control(
        "method", "Pooling method", "Inverse variance suits all data; the others are for events.", METHODS
    ),
    Control("totals", "Totals", "Pool overall, only within subgroups, or not at all.", TOTALS),
    Control("subgroup_test", "Test between subgroups", "Whether they differ beyond chance.", YES_NO),
    Control(
        "reverse",
        "Reverse the direction",
        "For a scale on which high and low are the other way round.",
        YES_NO,
    ),
    Control("swap_events", "Count non-events", "Count the people who did not have the event.", YES_NO),
    Control(
        "multi_arm",
        "Arms that share a control",
        "So that the control group is not counted twice.",
        {"keep": "Leave them", "combine": "Combine the treatment arms", "split": "Split the control group"},
    ),
    Control(
        "multi_effect",
        "Several effects a study",
        "Or choose the multilevel model.",
        {"keep": "Keep each", "average": "Average them"},
    ),
    Control("rho", "Correlation of a study’s effects", "Assumed, from 0 to 0.99."),
    Control("pre_post_r", "Correlation of before and after", "Assumed, where a row does not give it."),
    Control("log_scale", "Ratios are logarithms", "For ready-made effects.", YES_NO),
    Control("control_risk", "Risk without treatment", "For absolute effects, such as 0.2 for 20%."),
    Control("event_is", "The event is", "Names the number needed to treat.", {"good": "Good", "bad": "Bad"}),
    Control(
        "order",
        "Order of the plot",
        "Within each subgroup.",
        {
            "file": "As in the file",
            "year": "By year",
            "effect": "By effect",
            "weight": "By weight",
            "label": "By name",
        },
    ),
    Control(
        "favours",
        "Your own words for the plot’s sides",
        "Left and right of the line of no effect.",
        kind="pair",
    ),
)
OF_THE_REPORT = (
    Control("title", "Title", "Of the report."),
    Control("authors", "Authors", "With semicolons between their names."),
    Control("citation", "Source of the data", "A line under the title."),
    Control("paper", "Paper", "For PDF and Word.", {"A4": "A4", "Letter": "Letter"}, unset="A4"),
)
OF_THE_FILE = (
    Control(
        "time_point",
        "Time to analyse",
        "Where the sheet has columns for several.",
        {"post": "After treatment", "change": "The change", "followup": "Follow-up", "pre": "Baseline"},
    ),
    Control("join_tables", "Pool across sheets", "Take the rows of all tables as one.", YES_NO),
    Control(
        "decimal", "Decimal mark", "Needed only where 1,234 could be either.", {".": "Point", ",": "Comma"}
    ),
    Control(
        "ci_width",
        "An interval in one number",
        "Where a spread is a confidence interval.",
        {"half": "From mean to limit", "full": "From limit to limit"},
    ),
    Control("encoding", "Encoding of a text file", "If letters look wrong: cp1250, utf-8 and so on."),
)


SETTING_NAMES = {control.key: control.label for control in (*_RARER, *OF_THE_REPORT, *OF_THE_FILE)} | {
    "measure": "Measure",
    "model": "Model",
    "moderators": "Moderators",
    "filter": "Keep only some rows",
    "reverse_rows": "Reverse the direction of some rows",
    "rows": "The table ends here",
    "leave_out": "Leave out",
    "tables": "Outcomes side by side",
}
"""What the page calls each key of the config."""


def chief(work: Work, analysis: PreparedAnalysis) -> Iterator[Control]:
    assert work.outcome.review is not None
    source = next(one for one in work.outcome.review.analyses if one.id == source_id(analysis))
    measure = measure_of(analysis.settings.measure)
    measures = {one.code: one.name for one in (*measures_for(source), measure)}
    yield filled(
        work, Control("measure", "Measure", "How each study’s effect is expressed.", measures), analysis
    )
    yield filled(
        work,
        Control("model", "Model", "Random effects let the true effect differ between studies.", MODELS),
        analysis,
    )
    yield from _subgroup(work, analysis)
    if measure.has_null:
        yield _favours(work, analysis)
    traits = {name: name for study in source.studies for name in study.traits}
    known = {"year": any(s.year for s in source.studies), "subgroup": any(s.subgroup for s in source.studies)}
    yield _moderators(work, {name: capital(name) for name in EVERYWHERE if known[name]} | traits)


def rarer(work: Work, analysis: PreparedAnalysis) -> Iterator[Control]:
    methods = measure_of(analysis.settings.measure).methods
    for control in _RARER:
        own = {name: METHODS[name] for name in methods} if control.key == "method" else control.choices
        yield filled(work, control._replace(choices=own), analysis)


def filled(work: Work, control: Control, analysis: PreparedAnalysis | None = None) -> Control:
    """With what is set, and else what hetflow has chosen."""
    values, used = values_of(work, control.key), getattr(analysis and analysis.settings, control.key, None)
    if control.choices is None:
        typed = values if control.kind == "pair" else ["; ".join(values)]
        return control._replace(values=tuple(typed), unset="" if used is None else as_text(used))
    choices = {value: capital(words) for value, words in control.choices.items()} | {
        value: value for value in values if value not in control.choices
    }
    now = None if values or (work.focus.to_all and has_several(work)) else choices.get(as_text(used))
    return control._replace(
        choices=choices, values=tuple(values), unset=f"{now} (automatic)" if now else control.unset
    )


def _subgroup(work: Work, analysis: PreparedAnalysis) -> Iterator[Control]:
    source = work.outcome.source
    if source and (tab := work.tab(tab_of(analysis, source.tables))):
        roles = {at: {mark.role for mark in marks} for at, marks in tab.marks.items()}
        choices = {
            str(at): column.name or f"Column {column.letter}"
            for at, column in enumerate(tab.grid.columns)
            if any(column.cells) and roles.get(at, set()) <= {"subgroup", "year", "comparison"}
        }
        now = [str(at) for at in roles if "subgroup" in roles[at]]
        choices |= {at: tab.grid.columns[int(at)].name for at in now if at not in choices}
        shared = work.analyses_on(tab.index) > 1
        help = "The column whose values each get a subtotal" + (
            ", in all this sheet’s analyses." if shared else "."
        )
        yield Control(
            "subgroup", "Subgroups", help, choices, "one", tuple(now[:1]), "None", "subgroup", tab.index
        )


def _favours(work: Work, analysis: PreparedAnalysis) -> Control:
    labels, now = analysis.source.labels, values_of(work, "favours")
    # With the arms' own names, these would say the opposite once the control is changed.
    choices = {
        "Favours treatment|Favours control": "Lower is better",
        "Favours control|Favours treatment": "Higher is better",
    }
    if now:
        choices.setdefault("|".join(now), " | ".join(now))
    unset = f"{labels.left} | {labels.right}" if labels.left else "Not stated"
    help = "Labels the two sides of the plot. It changes no number."
    return Control("favours", "Favours", help, choices, "one", ("|".join(now),) * bool(now), unset)


def _moderators(work: Work, choices: dict[str, str]) -> Control:
    now = [name for name in values_of(work, "moderators") if name]
    if len(now) == 1 and now[0] not in choices and TOGETHER in now[0]:
        now = [*(name.strip() for name in now[0].split(TOGETHER)), TOGETHER]
    choices |= {name: name for name in now if name not in choices and name != TOGETHER}
    if len(now) > 1:
        choices[TOGETHER] = "All in one model"
    help = "Each gets a meta-regression: does the effect depend on it?"
    return Control("moderators", "Moderators", help, choices, "several", tuple(now))
