"""Fill the templates."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateError, TemplateSyntaxError

from hetflow import __version__
from hetflow.model import MEASURES, Json, Refusal
from hetflow.report import numbers
from hetflow.report.views import View
from hetflow.resources import TEMPLATES

_FILTERS = ("fixed", "significant", "datum", "percent", "percent_range", "level", "p_value")


def report_page(results: Json, options: Json, own_templates: Path | None = None, medium: str = "html") -> str:
    views = [View(analysis) for analysis in results["analyses"]]
    return fill("report.html.j2", own_templates, results=results, views=views, options=options, medium=medium)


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
    )
    jinja.filters |= {name: getattr(numbers, name) for name in _FILTERS} | {"counted": numbers.count}
    jinja.globals |= {"version": __version__, "MEASURES": MEASURES}
    return jinja
