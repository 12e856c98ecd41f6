"""The local copy of each source that is a URL. It is refreshed before Snakemake decides what to do."""

import hashlib
import json
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hetflow.config.project import Source
from hetflow.files import write_whole
from hetflow.ingest.source import load
from hetflow.ingest.urls import file_name, is_url
from hetflow.model import Json, Refusal
from hetflow.pipeline.layout import WORK, text_of

AT_ONCE = 4


def refresh(sources: Iterable[Source]) -> None:
    with ThreadPoolExecutor(AT_ONCE) as pool:
        list(pool.map(_refresh, (source for source in sources if is_url(source.location))))


def source_files(review: str, location: str) -> dict[str, bytes]:
    """The content of a review's source, on disk or as last downloaded."""
    if not is_url(location):
        return load(Path(location))
    state = _state(review)
    if "sha256" not in state or state.get("error"):
        raise Refusal(state.get("error") or "it has not been downloaded yet. Run again.")
    return {file_name(location): (WORK / review / "download").read_bytes()}


def _state(review: str) -> Json:
    state: Json = json.loads(text_of(WORK / review / "download.json") or "{}")
    return state


def _refresh(source: Source) -> None:
    from hetflow.ingest.download import download

    state, copy = _state(source.id), WORK / source.id / "download"
    address = _sha256(source.location.encode())
    intact = (
        state.get("address") == address
        and copy.is_file()
        and state.get("sha256") == _sha256(copy.read_bytes())
    )
    try:
        fetched = download(source.location, source.options, state["validators"] if intact else None)
        if fetched.data is not None:
            write_whole(copy, fetched.data)
            state = {"address": address, "sha256": _sha256(fetched.data), "validators": fetched.validators}
        state["error"] = None
    except Refusal as refusal:
        state["error"] = str(refusal)
    write_whole(copy.with_suffix(".json"), json.dumps(state).encode())


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
