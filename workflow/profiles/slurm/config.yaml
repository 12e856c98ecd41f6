# hetflow run -- --profile slurm. Needs the `slurm` extra, and a file system that all nodes share.
executor: slurm
jobs: 50
# A review's small stages are one group. This many such groups go into one SLURM job.
group-components:
  review: 5
latency-wait: 30
slurm-init-seconds-before-status-checks: 10
