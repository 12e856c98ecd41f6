"""What every layout gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.sorting.roles import Roles
from hetflow.ingest.sheet.studies import Sheet
from hetflow.model import Labels, Stated, Study
from hetflow.model.notice import Wording
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole


@dataclass(frozen=True)
class Survey:
    """What is known of a sheet before its layout is."""

    grid: Grid
    roles: Roles
    measured: list[Column]
    rows: list[int]
    options: ReadOptions


@dataclass(frozen=True)
class Proposal:
    """A layout's share of a SheetReading."""

    blocks: tuple[Block, ...]
    labels: tuple[ColumnRole, ...] = ()
    """Beyond those of the survey."""
    control: tuple[str, ...] = ()
    arms: Labels = field(default_factory=Labels)
    time_point: str | None = None
    notes: tuple[Wording, ...] = ()


@dataclass(frozen=True)
class Layout:
    name: str
    propose: Callable[[Survey], Proposal | None]
    """None if the sheet is not laid out this way."""
    studies: Callable[[Sheet, Block], Iterator[tuple[int, Study]]]
    """Each study of a block, with the row that holds its labels. It guesses nothing."""
    describe: Callable[[Sheet], list[str]] = lambda sheet: []
    stated: Stated = field(default_factory=Stated)
    """The settings that follow from the layout."""
