"""Reviewers' own spreadsheets. `propose` makes every guess, and `build` makes none."""

from hetflow.ingest.sheet.building import build
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.settings import settings_of

__all__ = ["build", "propose", "settings_of"]
