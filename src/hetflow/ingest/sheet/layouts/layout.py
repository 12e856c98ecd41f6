"""What every layout gives."""

from dataclasses import dataclass, field

from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model import Labels
from hetflow.model.notice import Wording
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole, Layout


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

    layout: Layout
    blocks: tuple[Block, ...]
    labels: tuple[ColumnRole, ...] = ()
    """Beyond those of the survey."""
    control: tuple[str, ...] = ()
    arms: Labels = field(default_factory=Labels)
    time_point: str | None = None
    notes: tuple[Wording, ...] = ()
