"""Fill the templates."""

import uuid
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError, TemplateSyntaxError

from hetflow import __version__
from hetflow.model import MEASURES, Json, Refusal
from hetflow.report import changes, numbers
from hetflow.report.sections import sections_for
from hetflow.report.views import View
from hetflow.resources import TEMPLATES, software_versions

_FILTERS = ("fixed", "significant", "datum", "percent", "percent_range", "level", "p_value", "study_name")


FEED_ENTRIES = 200


def report_page(
    results: Json,
    options: Json,
    own_templates: Path | None = None,
    timeline: Json | None = None,
    medium: str = "html",
) -> str:
    views = views_of(results, timeline)
    problems: dict[str, list[Json]] = {}
    for problem in results["problems"]:
        problems.setdefault(problem["analysis"], []).append(problem)
    rows = (row for analysis in results["analyses"] for row in analysis["studies"] + analysis["excluded"])
    return fill(
        "report.html.j2",
        own_templates,
        results=results,
        views=views,
        options=options,
        timeline=timeline,
        medium=medium,
        problems=problems,
        sections=sections_for(
            options, medium, sum(total.pool["k"] > 1 for view in views for total in view.totals)
        ),
        study_count=len({(row["label"], row["year"]) for row in rows}),
        software=timeline["software"] if timeline else software_versions(),
    )


def views_of(results: Json, timeline: Json | None) -> list[View]:
    series = timeline["series"] if timeline else {}
    return [View(analysis, series.get(analysis["id"], [])) for analysis in results["analyses"]]


def feed(reviews: list[Json], options: Json, own_templates: Path | None = None) -> str:
    def urn(*parts: object) -> str:
        return uuid.uuid5(uuid.NAMESPACE_URL, ":".join(map(str, ("hetflow", *parts)))).urn

    entries = [
        version
        | {"title": review["title"], "id": urn(review["id"], version["version"], version["date"])}
        | {
            "link": next(
                (f"{review['id']}/{name}" for name in review["files"] if name.startswith("report.")),
                "index.html",
            )
        }
        for review in reviews
        for version in review["versions"]
    ]
    entries.sort(key=lambda entry: (entry["date"], entry["version"]), reverse=True)
    return fill(
        "feed.xml.j2",
        own_templates,
        entries=entries[:FEED_ENTRIES],
        options=options,
        feed_id=urn(options.get("title")),
    )


def index_page(reviews: list[Json], options: Json, own_templates: Path | None = None) -> str:
    return fill("index.html.j2", own_templates, reviews=reviews, options=options, medium="html")


def fill(name: str, own_templates: Path | None, **context: object) -> str:
    """A template of the project's own takes the place of hetflow's with the same name."""
    own = own_templates.resolve() if own_templates and own_templates.is_dir() else None
    try:
        return environment(own).get_template(name).render(context)
    except TemplateSyntaxError as error:
        raise Refusal(
            f"the template {error.name}, line {error.lineno}: {error.message} Mend or remove it."
        ) from None
    except TemplateError as error:
        if own in (None, TEMPLATES):
            raise
        raise Refusal(f"a template in {own_templates}/ failed: {error}. Mend or remove it.") from None


@cache
def environment(own: Path | None) -> Environment:
    loader = FileSystemLoader([own, TEMPLATES] if own else TEMPLATES)
    jinja = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        extensions=["jinja2.ext.do"],
    )
    jinja.filters |= {name: getattr(numbers, name) for name in _FILTERS} | {"counted": numbers.count}
    jinja.globals |= {"version": __version__, "MEASURES": MEASURES, "words": changes}
    jinja.filters["flag_sentence"] = changes.flag_sentence
    return jinja
