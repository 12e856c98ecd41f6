"""What the Snakemake rules call: the plan of a run, its stages, and how it ended."""
