import sys

from snakemake.utils import min_version

from hetflow.pipeline.layout import SIMULATION_PARTS
from hetflow.pipeline.plan import Plan

min_version("9.27")

# Reads and validates config/config.yaml, with any --config or --configfile on top.
plan = Plan.for_snakemake(config, leading=workflow.is_main_process, dry=workflow.dryrun)

# Every rule runs one stage. Its `job` holds the stage's options, and digests of the data, code and
# templates, because Snakemake watches only the times of files.
STAGE = "{params.python:q} -P -m hetflow.pipeline {params.job:q} {output:q} {input:q} 2> {log:q}"


wildcard_constraints:
    review="(?!simulation/)[A-Za-z0-9_-]+",


onsuccess:
    plan.conclude(failed=False)


onerror:
    plan.conclude(failed=True)
