"""How far the data get under some options. Each step is done again only when what it rests on has changed."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from hetflow.analysis.effects.prepared import PreparedAnalysis, PreparedReview
from hetflow.analysis.results import estimate
from hetflow.ingest.read import Opened, is_sheet, open_files, read_review, reading_of
from hetflow.model import Refusal, Review
from hetflow.model.notice import Fix
from hetflow.model.options import Options
from hetflow.model.reading import Reading
from hetflow.model.results import Results
from hetflow.page.data import Data
from hetflow.pipeline.questions import stages, trying, vetting


@dataclass
class Outcome:
    data: Data
    options: Options
    source: Opened | None = None
    reading: Reading | None = None
    review: Review | None = None
    prepared: PreparedReview | None = None
    refusal: Refusal | None = None
    """Why it got no further."""
    _last: tuple[PreparedAnalysis, Results] | None = None
    _others: tuple[Fix, ...] | None = None

    @classmethod
    def of(cls, data: Data, options: Options, earlier: "Outcome | None" = None) -> "Outcome":
        """`earlier` is of the same data."""
        new = cls(data, options)
        if earlier and earlier.options.reading.encoding == options.reading.encoding:
            new.source = earlier.source
            if earlier.review and earlier.options.reading == options.reading:
                new.reading, new.review = earlier.reading, earlier.review
                if earlier.prepared and earlier.options.analysis == options.analysis:
                    return replace(earlier, options=options)
        try:
            with faults_refused():
                new._work_out()
        except Refusal as refusal:
            new.refusal = refusal
        return new

    def _work_out(self) -> None:
        data, options = self.data, self.options
        self.source = source = self.source or open_files(data.files, data.id, data.title, options.reading)
        if not self.review:
            try:
                self.reading = reading_of(source, options.reading) if is_sheet(source) else None
                self.review = read_review(source, options.reading, self.reading)
            except Refusal as refusal:
                if not refusal.question:
                    raise
                raise vetting.vetted(refusal.question, trying.on_source(source, options)) from None
        self.prepared = stages.prepared(self.review, options)

    @property
    def analyses(self) -> tuple[PreparedAnalysis, ...]:
        return self.prepared.analyses if self.prepared else ()

    def results_of(self, analysis: PreparedAnalysis) -> Results:
        """Of that one alone, and without its diagnostics."""
        assert self.prepared is not None
        if not (self._last and self._last[0] is analysis):
            with faults_refused():
                self._last = analysis, estimate(replace(self.prepared, analyses=(analysis,)), diagnose=False)
        return self._last[1]

    def other_readings(self) -> tuple[Fix, ...]:
        """Each is tried first, which can take seconds."""
        if self._others is None and self.source and self.review:
            bench = trying.on_source(self.source, Options(reading=self.options.reading))
            self._others = vetting.other_readings(self.review.alternatives, bench)
        return self._others or ()

    def whole(self) -> Results:
        """As `hetflow analyse` gives them."""
        if not (self.source and self.prepared):
            raise Refusal("there is no result yet. First settle how the sheet is to be read.")
        return estimate(stages.prepared(stages.read(self.source, self.options), self.options))


@contextmanager
def faults_refused() -> Iterator[None]:
    """A fault of hetflow's own must not cost the person their page, and with it their choices."""
    try:
        yield
    except (Refusal, OSError):
        raise
    except Exception as error:
        logging.getLogger("hetflow").exception("A fault in hetflow:")
        raise Refusal(
            f"hetflow met a fault of its own ({type(error).__name__}). Undo your last change. The terminal has the details."
        ) from error
