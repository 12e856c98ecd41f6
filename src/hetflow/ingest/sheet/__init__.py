"""Reviewers' own spreadsheets."""

from dataclasses import replace

from hetflow.ingest.sheet.asking import NotData, ask, flags, quoted
from hetflow.ingest.sheet.one_sheet import Sheet, read_table
from hetflow.ingest.table import Table
from hetflow.model import Json, Problem, Refusal, Review


def read_sheets(tables: list[Table], review_id: str, title: str, options: Json) -> Review:
    """Every sheet that holds studies. One that cannot be read is reported, and does not stop the rest."""
    tables = _wanted([table for table in tables if any(map(any, table.rows))], options.get("sheet", []))
    read: list[tuple[Table, Sheet]] = []
    failed: list[tuple[Table, Refusal]] = []
    for table in tables:
        try:
            if table.hidden and "sheet" not in options:
                raise NotData("it is hidden. To read it, name it with `sheet`.")
            plain = not table.name or table.name.lower().rstrip("0123456789 ") in ("sheet", "data", "dataset")
            read.append(
                (
                    table,
                    read_table(table, title if plain and len(tables) < 3 else table.name or title, options),
                )
            )
        except Refusal as error:
            failed.append((table, error))
    if failed and (not read or "sheet" in options):
        table, refusal = min(failed, key=lambda pair: (isinstance(pair[1], NotData), -len(pair[0].rows)))
        raise Refusal(_in_sheet(table, str(refusal)))

    notes = [note for table in tables for note in table.notes]
    problems = [problem for _, sheet in read for problem in sheet.problems]
    for table, sheet in read:
        notes += [f'Sheet "{table.name}": {" ".join(sheet.notes)}'] if table.name else sheet.notes
    for table, refusal in failed:
        if isinstance(refusal, NotData):
            notes.append(
                f'Sheet "{table.name}" is {"hidden" if table.hidden else "no table of studies"}, and was not read.'
            )
        else:
            advice = (
                "\nThis sheet is not analysed. Such settings apply to every sheet, "
                f"so add {flags({'sheet': str(table.name)})}"
            )
            problems.append(Problem("sheet-not-read", _in_sheet(table, str(refusal)) + advice))
    analyses = [
        replace(analysis, comparison=table.name if len(read) > 1 and len(sheet.analyses) > 1 else None)
        if len(read) == 1 or analysis.name != title
        else replace(analysis, name=str(table.name))
        for table, sheet in read
        for analysis in sheet.analyses
    ]
    numbered = tuple(replace(analysis, id=str(i)) for i, analysis in enumerate(analyses, 1))
    return Review(review_id, title, "sheet", numbered, tuple(problems), tuple(notes))


def _wanted(tables: list[Table], names: list[str]) -> list[Table]:
    if not tables:
        raise Refusal("the file is empty. Save the table of studies in it, with a header row.")
    if not names or tables[0].name is None:
        return tables
    by_name = {str(table.name).casefold(): table for table in tables}
    for name in names:
        if name.casefold() not in by_name:
            listed = [str(table.name) for table in tables]
            raise ask(
                f'there is no sheet "{name}" with anything in it, only {quoted(listed)}.',
                ({"sheet": n} for n in listed),
            )
    return [by_name[name] for name in dict.fromkeys(map(str.casefold, names))]


def _in_sheet(table: Table, message: str) -> str:
    return f'sheet "{table.name}": {message}' if table.name and not message.startswith("sheet ") else message
