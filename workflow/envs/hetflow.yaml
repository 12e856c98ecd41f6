# What the rules need beside the hetflow package. They run in the interpreter that runs Snakemake, so
# make one environment from this file, and install hetflow into it with pip.
name: hetflow
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pango
