"""Which files on disk make up a source. The Snakefile imports this, so it stays light."""

import re
from pathlib import Path

from hetflow.model import Refusal

MAX_BYTES = 100 * 2**20
SUFFIXES = frozenset(
    {
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xlsm",
        ".xls",
        ".ods",
        ".dta",
        ".sav",
        ".zsav",
        ".sas7bdat",
        ".xpt",
        ".rm5",
        ".zip",
    }
)
_PACKAGE_PART = re.compile(
    r"(.*?)(data-rows|overall-estimates-and-settings|subgroup-estimates|parameters)( ?\(\d+\))?\.csv",
    re.IGNORECASE,
)


def load(path: Path) -> dict[str, bytes]:
    """The content of each of the source's files, by name."""
    try:
        files = members(path)
        check_bytes(sum(file.stat().st_size for file in files))
        return {
            file.relative_to(path).as_posix() if path.is_dir() else file.name: _read(file) for file in files
        }
    except FileNotFoundError:
        raise Refusal("there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise Refusal(f"it cannot be opened ({error.strerror}). Check that you may read it.") from None


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(
            f"it is larger than {MAX_BYTES >> 20} MB, which is hetflow's limit. Save the data alone in a new file."
        )


def members(path: Path) -> list[Path]:
    """A folder's data files; a file of a Cochrane package with its companions; or else the file alone."""
    if path.is_dir():
        found = [
            file for file in sorted(path.rglob("*")) if _is_data(file, path) and file.suffix.lower() != ".txt"
        ]
        if not found:
            raise Refusal(
                "the folder holds no data file. Put the review's sheet, RevMan file or package in it."
            )
        return found
    if part := _PACKAGE_PART.fullmatch(path.name):
        kinds = ("data-rows", "overall-estimates-and-settings", "subgroup-estimates", "parameters")
        beside = (
            path.with_name(f"{part[1]}{kind}{part[3] or ''}.csv") for kind in kinds if kind != part[2].lower()
        )
        found = sorted([path, *(file for file in beside if file.is_file())])
        return found + _risk_of_bias(path, part[1], part[3] or "")
    return [path]


def _risk_of_bias(path: Path, prefix: str, copy: str) -> list[Path]:
    """Beside a package's other files, or in its folder of study data."""
    folders = [path.parent, path.parent / f"{prefix}study-data"]
    if path.absolute().parent.name == f"{prefix}analysis-data":
        folders.append(path.parent / ".." / f"{prefix}study-data")
    places = (folder / f"{prefix}risk-of-bias{copy}.csv" for folder in folders)
    return [file for file in places if file.is_file()][:1]


def is_risk_of_bias(name: str) -> bool:
    return bool(re.search(r"risk-of-bias( ?\(\d+\))?\.csv$", name))


def sources_in(folder: Path, skip: frozenset[Path] = frozenset()) -> list[Path]:
    """The reviews in a folder: itself if it is one unpacked package, else each data file and package in it."""
    files = [
        file for file in sorted(folder.rglob("*")) if _is_data(file, folder) and skip.isdisjoint(file.parents)
    ]
    settings = [file for file in files if file.name.endswith("overall-estimates-and-settings.csv")]
    if len(settings) == 1:
        prefix = settings[0].name.removesuffix("overall-estimates-and-settings.csv")
        if all(file.name.startswith(prefix) for file in files):
            return [folder]
    found = one_for_each_package([f for f in files if f.parent == folder and f.suffix.lower() != ".txt"])
    for child in sorted(
        {folder / file.relative_to(folder).parts[0] for file in files if file.parent != folder}
    ):
        found += sources_in(child, skip)
    return found


def one_for_each_package(paths: list[Path]) -> list[Path]:
    """The paths, with the files of one package counted once."""
    found = {path: members(path) if path.is_file() else [path] for path in paths}
    companions = {file.resolve() for files in found.values() for file in files[1:]}
    firsts = dict.fromkeys(files[0] for files in found.values())
    return [first for first in firsts if not (companions and first.resolve() in companions)]


def _is_data(file: Path, root: Path) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(root).parts)
    return file.suffix.lower() in SUFFIXES and not hidden and file.is_file()


def _read(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(MAX_BYTES + 1)
