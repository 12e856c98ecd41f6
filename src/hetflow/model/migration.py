"""Bring results that an earlier release stored up to today's keys."""

from msgspec import structs

from hetflow.model.derivation import Step
from hetflow.model.results import Results, StudyResult

_STORED_STEPS: dict[Step, str] = {
    "mean-from-quantiles": "by Luo's method",
    "sd-from-quantiles": "by Wan's method",
    "from-se": "from the standard error",
    "from-interval": "% confidence interval",
    "from-test": "pooled, from",
    "arms-combined": "arms combined",
    "sd-change": "from the SDs before and after",
    "averaged": "averaged over",
}
_STORED_REVERSALS = ("reversed in sign", "and non-events swapped")


def migrated(results: Results) -> Results:
    """Add `derived_by` where it is lacking. Those releases stored only words, which therefore can no longer change."""
    if all(study.derived_by or not study.derived for one in results.analyses for study in one.studies):
        return results
    analyses = [structs.replace(one, studies=list(map(_with_steps, one.studies))) for one in results.analyses]
    return structs.replace(results, analyses=analyses)


def _with_steps(study: StudyResult) -> StudyResult:
    found: dict[str, tuple[Step, ...]] = {}
    for name, words in study.derived.items():
        steps = tuple(step for step, stored in _STORED_STEPS.items() if stored in words)
        found[name] = ("reversed",) if words in _STORED_REVERSALS else steps
    return structs.replace(study, derived_by=found)
