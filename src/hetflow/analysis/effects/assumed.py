"""The correlations that a result rests on and no study gives, and other values to try."""

from collections.abc import Iterator

from hetflow.analysis.effects.averages import averaged
from hetflow.analysis.effects.prepared import Assumption, Row, has_repeats
from hetflow.analysis.effects.rows import compute_rows
from hetflow.model import Analysis, Settings, Stated

BEFORE_AND_AFTER = (0.3, 0.8)
WITHIN_A_TRIAL = (0.0, 0.3, 0.6, 0.9)


def assumptions(analysis: Analysis, settings: Settings, rows: list[Row]) -> Iterator[Assumption]:
    if any("assumed-correlation" in how.steps for row in rows for how in row.derived.values()):
        used = {(row.study.place, row.study.label) for row in rows}
        for r in BEFORE_AND_AFTER:
            found, _ = compute_rows(analysis, settings | Stated(pre_post_r=r))
            kept = [row for row in found if (row.study.place, row.study.label) in used]
            yield Assumption("pre_post_r", r, tuple(averaged(kept, settings)))
    if settings.allows_for_repeats and has_repeats(rows, settings.totals):
        for rho in WITHIN_A_TRIAL:
            other = averaged(rows, settings | Stated(rho=rho)) if settings.multi_effect == "average" else None
            yield Assumption("rho", rho, tuple(other) if other else None)
