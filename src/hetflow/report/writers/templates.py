"""Fill the templates. One of the project's own takes the place of hetflow's with the same name."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from hetflow import __version__
from hetflow.model import Refusal
from hetflow.report import numbers
from hetflow.report.direction import isolated
from hetflow.report.labels import study_name
from hetflow.report.layout.cells import Cells
from hetflow.report.layout.font import ACCENT, FAMILIES
from hetflow.report.layout.marks import middles, paths_of
from hetflow.report.layout.plot import SIGNS, Layout
from hetflow.resources import TEMPLATES

if TYPE_CHECKING:
    from jinja2 import Environment

_FILTERS = ("fixed", "significant", "datum", "percent", "percent_range", "level", "p_value")


@contextmanager
def templates(own: Path | None) -> Iterator["Environment"]:
    """Within this, a fault in a project's template is a Refusal."""
    from jinja2 import TemplateError, TemplateSyntaxError

    folder = own.resolve() if own and own.is_dir() else None
    try:
        yield _environment(folder)
    except TemplateSyntaxError as error:
        raise Refusal(
            f"the template {error.name}, line {error.lineno}: {error.message} Mend or remove it."
        ) from None
    except TemplateError as error:
        if folder in (None, TEMPLATES):
            raise
        raise Refusal(f"a template in {own}/ failed: {error}. Mend or remove it.") from None


def fill(name: str, own: Path | None, **context: object) -> str:
    with templates(own) as jinja:
        return isolated(jinja.get_template(name).render(context))


def has_own(own: Path | None) -> bool:
    return own is not None and own.is_dir() and own.resolve() != TEMPLATES


def unused_templates(own: Path | None) -> list[str]:
    """A warning for each of the project's templates that nothing reads."""
    if not own or not has_own(own):
        return []
    from jinja2 import TemplateSyntaxError, meta

    names = {path.name for path in own.glob("[!.]*") if path.suffix in (".j2", ".css", ".js")}
    used = [name for name in names if name == "custom.css" or (TEMPLATES / name).is_file()]
    for name in used:  # It grows by what each one includes.
        try:
            parsed = _environment(None).parse((own / name).read_text("utf-8", "replace"))
        except (OSError, TemplateSyntaxError):
            continue  # The page that needs it says what is wrong.
        used += set(filter(None, meta.find_referenced_templates(parsed))) - set(used)
    return [
        f"{own / name} has no effect, because hetflow has no template of that name. "
        "It may have belonged to an earlier release. "
        f"Make your changes in custom.css, or in a copy of a template in {TEMPLATES}, and remove this file."
        for name in sorted(names - set(used))
    ]


@cache
def _environment(own: Path | None) -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined
    from markupsafe import Markup

    from hetflow.report.writers.compiled import Compiled

    jinja = Environment(
        loader=FileSystemLoader([own, TEMPLATES] if own else TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=Compiled(),
        extensions=["jinja2.ext.do"],
    )
    jinja.filters |= {name: getattr(numbers, name) for name in _FILTERS}
    jinja.filters |= {"counted": numbers.count, "study_name": study_name}
    jinja.filters["em"] = cache(lambda units: Markup(f"{round(units / 10, 3)}em"))
    jinja.filters["kind"] = lambda value: type(value).__name__.lower()
    jinja.globals |= {"version": __version__, "FAMILIES": Markup(FAMILIES), "ACCENT": ACCENT}
    jinja.globals |= {
        "laid_out": Layout.of,
        "cells_of": Cells,
        "paths_of": paths_of,
        "middles": middles,
        "SIGNS": SIGNS,
    }
    return jinja
