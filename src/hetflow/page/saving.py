"""Write what was chosen on the page into a project's config, so that `hetflow run` gives the same."""

import os
from copy import deepcopy
from itertools import count
from pathlib import Path

from hetflow.config.editing import apply_changes, with_review
from hetflow.config.layers import CONFIG, keys_of, read_config, read_yaml
from hetflow.config.options import from_keywords
from hetflow.config.schema import Json, checked
from hetflow.config.sources import is_reserved, list_sources
from hetflow.files import write_whole
from hetflow.model import Refusal
from hetflow.model.options import Options, changes_of
from hetflow.page.data import Data
from hetflow.page.work import Work
from hetflow.resources import WORKFLOW

_OPENING = "# To bring the reports up to date, type `hetflow run` in the folder above this one.\n"


class Inherited(Refusal):
    """The project's own keys would change a new review."""

    def __init__(self, message: str, options: Options) -> None:
        super().__init__(message)
        self.options = options


def add_review(work: Work, folder: Path) -> str:
    """To the project in the folder, which is begun if there is none. Returns the review's key."""
    config, wanted = read_config(folder), work.data.id
    taken = {
        "simulation",
        *(key.lower() for key in (*config.get("reviews", {}), *_options_in(folder, config))),
    }
    names = (wanted if i == 1 else f"{wanted}-{i}" for i in count(1))
    review = next(name for name in names if name.lower() not in taken and not is_reserved(name))
    source, copies = _place_of(work.data, folder)
    chosen, entry = _keys(work.options), {"source": source}
    # What the project gives it is not written again, so that it follows the project.
    given = _keys(_options_in(folder, _parsed(folder, _edited(folder, review, {}, entry)))[review])
    text = _edited(folder, review, given, entry | chosen)
    got = _options_in(folder, _parsed(folder, text))[review]
    if differing := _differing(got, chosen, new=True):
        raise Inherited(
            f"nothing is saved yet: the project sets {differing} for all its reviews. The page now shows this one "
            "in that way. Check it, and save again; or undo, and choose another folder.",
            got,
        )
    if not (folder / CONFIG).exists() and not (folder / ".gitignore").exists():
        copies[folder / ".gitignore"] = (WORKFLOW / "starter/gitignore").read_bytes()
    _write(folder, text, copies)
    return review


def update_review(work: Work, saved: Options, folder: Path) -> None:
    """Only what has changed on the page since `saved` is written, so an edit made meanwhile in the file stays."""
    review, config = work.data.id, read_config(folder)
    before, after, present = _keys(saved), _keys(work.options), _options_in(folder, config)
    if before == after and not work.data.dropped:
        return
    if review not in config.get("reviews", {}):
        raise Refusal(
            f'{CONFIG} has no entry of its own for "{review}", which may come from a folder or a pattern. '
            "Nothing was saved. Give its file an entry there, or save it in another folder."
        )
    apply_changes(wanted := deepcopy(_keys(present[review])), before, after)
    source, copies = _place_of(work.data, folder)
    text = _edited(folder, review, before, after | ({"source": source} if work.data.dropped else {}))
    got = _options_in(folder, _parsed(folder, text))
    if differing := _differing(got.pop(review), wanted):
        raise Refusal(
            f"{CONFIG} sets {differing} at its top, for all reviews, and one review cannot take that back. "
            "Nothing was saved. Choose a value for it here, or change it in that file."
        )
    if any(options != present.get(other) for other, options in got.items()):
        raise Refusal(
            f'in {CONFIG}, "{review}" shares its lines with another review. Nothing was saved. Give it lines of its own.'
        )
    _write(folder, text, copies)


def rebased(options: Options, saved: Options, now: Options) -> Options:
    """`now`, with the changes that led from `saved` to `options`."""
    if options == saved:
        return now
    apply_changes(keys := _keys(now), _keys(saved), _keys(options))
    return from_keywords(keys, str(CONFIG), "review")


def _write(folder: Path, config: str, copies: dict[Path, bytes]) -> None:
    for path, data in (copies | {(folder / CONFIG).resolve(): config.encode()}).items():
        write_whole(path, data)


def _keys(options: Options) -> Json:
    return keys_of(changes_of(options))


def _edited(folder: Path, review: str, before: Json, after: Json) -> str:
    path = folder / CONFIG
    try:
        text = path.read_bytes().decode("utf-8-sig") if path.is_file() else _OPENING
    except UnicodeDecodeError:
        raise Refusal(f"{path} is not in UTF-8. Save it so, and try again.") from None
    return with_review(text, review, before, after)


def _parsed(folder: Path, text: str) -> Json:
    return checked(read_yaml(folder / CONFIG, text.encode()), str(folder / CONFIG))


def _options_in(folder: Path, config: Json) -> dict[str, Options]:
    sources = list_sources(folder, config, [], {}, lambda _: None) if config.get("reviews") else []
    return {source.id: source.options for source in sources}


def _differing(got: Options, wanted: Json, *, new: bool = False) -> str:
    """The keys in which they differ. A new review may take on those of the project that decide no result."""
    own = _keys(got)
    keys = {*wanted, *(got.deciding if new else own)}
    return ", ".join(f"`{key}`" for key in sorted(keys) if own.get(key) != wanted.get(key))


def _place_of(data: Data, folder: Path) -> tuple[str, dict[Path, bytes]]:
    """The review's `source`, and the files to put there. A file on disk stays where the person edits it."""
    if data.on_disk:
        try:
            return Path(
                os.path.relpath(Path(data.location).parent.resolve(), folder), data.name
            ).as_posix(), {}
        except ValueError:  # It is on another drive.
            return data.location, {}
    if not data.dropped:
        return data.location, {}
    for place in (Path("data") if i == 1 else Path("data", str(i)) for i in count(1)):
        paths = {folder / place / name: content for name, content in data.files.items()}
        if all(
            not os.path.lexists(path) or (path.is_file() and path.read_bytes() == paths[path])
            for path in paths
        ):
            break
    return (place / data.location).as_posix(), {path: paths[path] for path in paths if not path.exists()}
