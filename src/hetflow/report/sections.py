"""Which parts of each analysis a report shows."""

from hetflow.model import Json

CORE = ("text", "forest")
USUAL = (*CORE, "heterogeneity", "distributions", "versions")
ALL = (*USUAL, "size", "estimators", "working", "influence", "cumulative", "funnel")
FEW, MANY = 3, 40
"""Counts of pooled results. By default a PDF has every section for few, and for many only the core,
with analyses of one study in brief."""


def sections_for(options: Json, medium: str, pooled: int) -> frozenset[str]:
    if chosen := options.get("sections"):
        return frozenset(ALL if "all" in chosen else chosen)
    return frozenset(
        ALL if medium == "html" or pooled <= FEW else USUAL if pooled <= MANY else (*CORE, "brief")
    )
