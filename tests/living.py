"""A project whose jobs run in this process."""

import json
from contextlib import contextmanager
from pathlib import Path

import pytest

from hetflow.config.layers import keys_of
from hetflow.config.project import Project
from hetflow.files import write_whole
from hetflow.model.notice import Change
from hetflow.pipeline import layout, outcome, stages
from hetflow.pipeline.__main__ import main as run_job
from hetflow.pipeline.jobs import changed_content
from hetflow.pipeline.news import news_lines
from hetflow.pipeline.plan import Plan


class Living:
    """A project in the working directory, whose jobs run in this process."""

    def configure(self, **sources):
        write_whole(
            Path("config/config.yaml"), json.dumps({"formats": ["html"], "reviews": sources}).encode()
        )

    def set(self, source, *assignments):
        """Configure the one review as `--set` would."""
        pairs = (one.split("=", 1) for one in assignments)
        self.configure(r={"source": source, **keys_of(Change(tuple(k.split(".")), v) for k, v in pairs)})

    def run(self, *named, reread=False, report=True):
        """What a quiet run announces."""
        project = Project.read(Path())
        plan = Plan(project, project.sources(outcome.last_source, named), named=bool(named), reread=reread)
        plan.begin()
        wanted = (*layout.CHAIN, "html") if report else layout.CHAIN
        try:
            for review in plan.sources:
                all(self.job(plan, stage, review) == 0 for stage in wanted)
            if report:
                self.job(plan, "index", "")
            self.closing = "\n".join(outcome.closing_lines(plan.sources.values(), ["html"], Path()))
            return "\n".join(news_lines(plan.sources))
        finally:
            plan._lock.release()

    def job(self, plan, stage, review):
        if content := changed_content(plan.job(stage, review)):
            write_whole(layout.job_file(review, stage), content)
        return run_job(str(layout.job_file(review, stage)))

    def stored(self, number, name="changes.json", review="r"):
        return json.loads(Path(f"history/{review}/{number:04}/{name}").read_bytes())

    def published(self, review="r"):
        return json.loads(Path(f"reports/{review}/results.json").read_bytes())

    def versions(self, review="r"):
        return len(list(Path("history", review).glob("0*")))

    def failure(self, review="r"):
        """Why the review has stopped, if it has."""
        return getattr(outcome.failure(review, []), "message", None)

    def with_fault(self, fault):
        """Run as a hetflow whose results have the fault."""

        def faulty(job):
            ((path, data),) = stages.estimate(job).items()
            fault((results := json.loads(data))["analyses"][0])
            return {path: json.dumps(results).encode()}

        with self.earlier_code() as patch:
            patch.setitem(stages.STAGES, "estimate", faulty)
            self.run()

    @contextmanager
    def earlier_code(self):
        """What is patched within stands for another release, which has another digest."""
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("hetflow.pipeline.plan.code_digest", lambda rendering: "earlier")
            yield patch
