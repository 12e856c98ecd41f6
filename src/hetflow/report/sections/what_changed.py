"""What changed since the version before."""

from collections.abc import Iterator

from hetflow.model.changes import AnalysisChange, Correction, Renaming, SettingChange
from hetflow.report import changes as words
from hetflow.report.document import (
    Block,
    Box,
    Cell,
    Heading,
    Items,
    Paragraph,
    Row,
    Section,
    Table,
    number,
    row_name,
)
from hetflow.report.numbers import (
    percent,
    significant,
)
from hetflow.report.terms import I2A
from hetflow.report.text import Span, Text, bold, capital, joined, sentences, user
from hetflow.report.views import Report, numbered, titled


def blocks(report: Report) -> Iterator[Block]:
    timeline = report.timeline
    if not (timeline and timeline.previous):
        return
    changes, previous = timeline.changes, timeline.previous
    since = f"Since version {previous.version} of {previous.date}: {words.headline(changes)}."
    parts: list[Block] = [Heading(2, "What changed", "changes"), Paragraph(since)]
    if changes.doubt:
        parts.append(Paragraph(words.doubt_sentence(changes.doubt)))
    if flagged := [entry for entry in changes.analyses if entry.flags]:
        flags = [sentences(bold(f"{e.id} ", user(e.name), "."), *words.flag_sentences(e)) for e in flagged]
        parts.append(Box("warning", [*map(Paragraph, flags), Paragraph(words.REPEATED_TESTING)]))
    if changes.options:
        parts.append(Paragraph(("Settings: ", joined("; ", map(_setting, changes.options)), ".")))
    for entry in changes.analyses:
        status = "" if entry.status == "changed" else f" (analysis {entry.status})"
        parts.append(Heading(3, (numbered(entry.id, entry.name), status), minor=True))
        parts += [Items(list(_edits(entry)), "lead"), _before_and_after(entry)]
    for verb, found in (("Respelled", changes.renamed), ("Respelled by hetflow", changes.renamed_by_hetflow)):
        renamed: dict[str, Text] = {}
        for one in found:
            renamed.setdefault(one.old, _old_and_new(one))
        if renamed:
            parts.append(Paragraph((f"{verb}: ", joined("; ", renamed.values()), ".")))
    yield Section(parts)


def _old_and_new(one: Correction | SettingChange | Renaming) -> Text:
    return (user(words.cell(one.old)), " → ", user(words.cell(one.new)))


def _setting(one: SettingChange) -> Text:
    return (Span("code", one.setting), " ", _old_and_new(one))


def _edits(entry: AnalysisChange) -> Iterator[Text]:
    if entry.by_hetflow:
        lines = words.correction_lines(entry.by_hetflow)
        yield (bold(f"From {words.BY_HETFLOW}:"), " ", joined("; ", lines), ".")
    for verb, labels in (("Added", entry.added), ("Removed", entry.removed)):
        if labels:
            yield (
                f"{verb}: ",
                joined("; ", ((user(label), more) for label, more in words.row_names(entry, labels))),
                ".",
            )
    yield from (user(f"{capital(line)}.") for line in words.reading_sentences(entry))
    for one in entry.corrected:
        verb, how = words.verb_of(one), (", ", Span("code", words.field_of(one)), " ", _old_and_new(one))
        yield (f"{capital(verb)}: ", user(one.study), () if verb.endswith("left out") else how, ".")
    yield from (("Setting: ", _setting(one), ".") for one in entry.settings)
    yield from (f"{capital(line)}." for line in words.moved_sentences(entry, every=False))
    yield from words.shift_sentences(entry)


def _before_and_after(entry: AnalysisChange) -> Table:
    rows, latent = [], False
    for name, was, now in words.totals(entry):
        for title, one, side in (("Before", was, entry.before), ("Now", now, entry.after)):
            if one:
                figures = (
                    str(one.k_studies or one.k),
                    words.result(one, side),
                    significant(one.tau2),
                    percent(one.I2),
                    percent(one.I2_A if one.I2_A_latent is None else one.I2_A_latent),
                )
                latent |= one.I2_A_latent is not None
                rows.append(Row([row_name(titled(title, name)), *map(number, figures)]))
    variance = words.variance_name(*(one for _, *both in words.totals(entry) for one in both))
    head = [
        Cell("Version"),
        *map(number, ("Studies", "Estimate [CI]", variance, "I²", ("Latent ", I2A) if latent else I2A)),
    ]
    return Table(f"Analysis {entry.id} before and after", head, rows)
