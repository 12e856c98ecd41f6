"""How far the data get under some options. Each step is done again only when what it rests on has changed."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from hetflow.analysis.effects.prepared import PreparedAnalysis, PreparedReview
from hetflow.analysis.results import estimate
from hetflow.ingest.keys import with_names_tied
from hetflow.ingest.read import Opened, Read, open_files, recipe_for
from hetflow.model import Refusal, Review
from hetflow.model.notice import Fix
from hetflow.model.options import Options
from hetflow.model.reading import Reading
from hetflow.model.recipe import Recipe, Seen, Tie, with_seen
from hetflow.model.results import Results
from hetflow.page.data import Data
from hetflow.pipeline.digests import names_set
from hetflow.pipeline.questions import stages
from hetflow.pipeline.recipes import settled_of, to_follow, with_encoding, with_scales


@dataclass
class Outcome:
    data: Data
    options: Options
    kept: Recipe | None
    """The reading that the options are laid over. Without one, all that they leave open is guessed."""
    source: Opened | None = None
    read: Read | None = None
    prepared: PreparedReview | None = None
    refusal: Refusal | None = None
    """Why it got no further."""
    _last: tuple[PreparedAnalysis, Results] | None = None
    _others: tuple[Fix, ...] | None = None

    @classmethod
    def of(
        cls, data: Data, options: Options, kept: Recipe | None, earlier: "Outcome | None" = None
    ) -> "Outcome":
        """Read and prepare the data under these options, reusing each step of `earlier` whose options are unchanged."""
        new = cls(data, options, kept)
        if earlier and earlier.options.reading.encoding == options.reading.encoding:
            new.source = earlier.source
            if earlier.read and earlier.kept is kept and earlier.options.reading == options.reading:
                new.read = earlier.read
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
        if not self.read:
            recipe = to_follow(options.reading, self.kept)
            reading = with_encoding(options.reading, recipe)
            self.source = self.source or open_files(data.files, data.id, data.title, reading)
            self.read = stages.read_or_ask(self.source, options, recipe)
        self.prepared = stages.prepared(self.read.review, options)

    @property
    def review(self) -> Review | None:
        return self.read.review if self.read else None

    @property
    def reading(self) -> Reading | None:
        return self.read.reading if self.read else None

    def recipe(self) -> Recipe | None:
        """How the data are read, with the options in the names that the file has."""
        if not (self.source and self.read):
            return None
        recipe = recipe_for(self.source, self.read)
        ties = (
            Tie(change, None, tie.from_file)
            for tie in recipe.seen.settings
            for change in tie.now or (tie.written,)
        )
        recipe = with_seen(
            recipe,
            settings=tuple(ties),
            names=with_names_tied(self.read.review, names_set(self.options), Seen())[1],
        )
        return with_scales(recipe, settled_of(self.analyses), self.options.analysis)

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
        if self._others is None and self.source and self.read and self.read.review.alternatives:
            self._others = stages.other_readings_of(self.source, self.read)
        return self._others or ()

    def whole(self) -> Results:
        """As `hetflow analyse` gives them."""
        if not self.prepared:
            raise Refusal("there is no result yet. First settle how the sheet is to be read.")
        review = replace(self.prepared.source, alternatives=self.other_readings())
        return estimate(replace(self.prepared, source=review))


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
