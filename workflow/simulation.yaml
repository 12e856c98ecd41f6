# The study of Yang et al. (2025). A project's own `simulation` settings go on top of these.
simulation:
  runs: 10000
  seed: 2025
  scenarios:
    mean:
      title: Single means
      measure: MEAN
      variance: 100
      tau2: [9, 90]
      k: &k [3, 10]
      n: &n [10, 20, 30, 40, 50, 60, 70, 80, 90]
    mean_gamma:
      title: Single means, with variances that differ between studies
      measure: MEAN
      variance: 100
      variances: gamma
      tau2: [9, 90]
      k: *k
      n: *n
    MD:
      title: Mean differences
      measure: MD
      tau2: [0.09, 0.9]
      k: *k
      n: *n
    SMD:
      title: Standardised mean differences
      measure: SMD
      variances: uniform
      tau2: [0.09, 0.9]
      k: *k
      n: *n
