"""What the user sets for a review, grouped by the stage that reads it. config/README.md explains each field."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from msgspec import Struct, convert, structs, to_builtins

from hetflow.model.notice import Change
from hetflow.model.settings import Asked


class DownloadOptions(Struct, frozen=True, omit_defaults=True):
    token_env: str | None = None
    timeout: float = 20
    retries: int = 2


class TableOptions(Struct, frozen=True, omit_defaults=True):
    """One of several readings of a file. What it leaves out is as the review's keys say."""

    name: str
    sheet: tuple[str, ...] = ()
    header_rows: str | None = None
    rows: str | None = None
    control: tuple[str, ...] = ()
    time_point: str | None = None
    filter: dict[str, tuple[str, ...]] = {}
    reverse_rows: dict[str, tuple[str, ...]] = {}
    columns: dict[str, tuple[str, ...]] = {}


class ReadOptions(Struct, frozen=True, omit_defaults=True):
    title: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: tuple[str, ...] = ()
    header_rows: str | None = None
    rows: str | None = None
    control: tuple[str, ...] = ()
    time_point: str | None = None
    ci_width: str | None = None
    spread_codes: dict[str, tuple[str, ...]] = {}
    filter: dict[str, tuple[str, ...]] = {}
    reverse_rows: dict[str, tuple[str, ...]] = {}
    ignore_flags: tuple[str, ...] = ()
    leave_out: tuple[str, ...] = ()
    also_read: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    reading: str | None = None
    join_tables: bool | None = None
    columns: dict[str, tuple[str, ...]] = {}
    tables: tuple[TableOptions, ...] = ()


class AnalysisOptions(Asked, frozen=True):
    analyses: dict[str, Asked] = {}
    """For single analyses, by name or id."""


class PlotOptions(Struct, frozen=True, omit_defaults=True):
    """They change only how a forest plot looks."""

    favours: tuple[str, str] | None = None
    order: str | None = None


class ReportOptions(PlotOptions, frozen=True):
    citation: str | None = None
    authors: tuple[str, ...] = ()
    paper: str = "A4"
    sections: tuple[str, ...] = ()
    plots: dict[str, PlotOptions] = {}
    """What the config's `analyses` says of single plots, by name or id."""


Own = TypeVar("Own", Asked, PlotOptions)


class Options(Struct, frozen=True):
    download: DownloadOptions = DownloadOptions()
    reading: ReadOptions = ReadOptions()
    analysis: AnalysisOptions = AnalysisOptions()
    report: ReportOptions = ReportOptions()

    @classmethod
    def of(cls, keys: Mapping[str, object]) -> "Options":
        """From the config's keys, once they are checked."""
        own = convert(keys.get("analyses", {}), dict[str, PlotOptions])
        if plots := {name: to_builtins(one) for name, one in own.items() if one != PlotOptions()}:
            keys = {**keys, "plots": plots}
        return convert(dict.fromkeys(cls.__struct_fields__, keys), cls)

    @property
    def deciding(self) -> dict[str, object]:
        """The config's keys whose change is a new version. Some keys make none, unless the data then differ."""
        keys = to_builtins(self.reading) | to_builtins(self.analysis)
        if analyses := {name: own for name, own in keys.pop("analyses", {}).items() if own}:
            keys["analyses"] = analyses
        return {
            key: value for key, value in keys.items() if key not in ("title", "encoding", "reading", "ignore")
        }


def changes_of(options: Options | ReadOptions) -> tuple[Change, ...]:
    """The settings that give these options, one value at a time."""
    if isinstance(options, ReadOptions):
        return tuple(_flat(to_builtins(options)))
    keys = to_builtins(options.analysis) | to_builtins(options.report) | to_builtins(options.download)
    plots = keys.pop("plots", {})
    return (*changes_of(options.reading), *_flat(keys), *_flat(plots, "analyses"))


def _flat(keys: Mapping[str, Any], *above: str) -> Iterator[Change]:
    for key, value in keys.items():
        path = (*above, key)
        if path == ("tables",):
            for table in value:
                own = {name: item for name, item in table.items() if name != "name"}
                yield from _flat(own or table, key, table["name"])
        elif isinstance(value, dict):
            yield from _flat(value, *path)
        elif not isinstance(value, list | tuple):
            yield Change(path, as_text(value))
        elif path[0] in ("measure", "sections") or (path[0], key) == ("analyses", "measure"):
            yield Change(path, ",".join(value))
        else:
            yield from (Change(path, item) for item in value or [""])


def as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def retied(settings: Mapping[str, Own], tied: Mapping[str, Sequence[str]]) -> dict[str, Own]:
    """Put the settings of single analyses under the keys of those that their names or ids are tied to."""
    found = {name: own for name, own in settings.items() if name not in tied}
    for name, own in settings.items():
        for key in tied.get(name, ()):
            found[key] = structs.replace(found[key], **_given(own)) if key in found else own
    return found


def _given(settings: Struct) -> dict[str, object]:
    return {name: value for name, value in structs.asdict(settings).items() if value is not None}


def read_options(changes: Iterable[Change]) -> ReadOptions:
    """The way back from `changes_of`, for reading keys that have been checked before."""
    keys: dict[str, Any] = {}
    tables: dict[str, dict[str, Any]] = {}
    for change in changes:
        own = tables.setdefault(change.table, {"name": change.table}) if change.table else keys
        key, *name = change.own_key
        if name:
            own.setdefault(key, {}).setdefault(name[0], []).append(change.value)
        elif isinstance(getattr(ReadOptions(), key, None), tuple):
            own.setdefault(key, []).append(change.value)
        else:
            own[key] = change.value
    return convert(keys | {"tables": list(tables.values())}, ReadOptions, strict=False)
