"""Recognise a source by its content, and hand it to the reader of its format."""

from hetflow.ingest.cochrane_rows import is_data_rows, read_data_rows
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet import read_sheet
from hetflow.model import Json, Review


def read_review(files: dict[str, bytes], review_id: str, name: str, options: Json) -> Review:
    table = read_delimited(next(iter(files.values())))
    name = options.get("title") or name
    if is_data_rows(table):
        return Review(review_id, name, "Cochrane data rows", tuple(read_data_rows(table)))
    return Review(review_id, name, "sheet", tuple(read_sheet(table, name)))
