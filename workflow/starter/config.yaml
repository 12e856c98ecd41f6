# Run `hetflow run` in the folder above this one. Remove a # to use a line.

# For every review. The values shown are the defaults for sheets.
# formats: [html, pdf]
# model: random    # or common
# tau2: REML       # or DL, ML, PM, HE, HS, SJ
# ci: auto         # or wald, hksj, hksj-modified
# level: 95

reviews:
  example:                    # names the folder reports/example/
    source: data/example.csv  # your sheet or RevMan file
    title: Specialist stroke care and length of hospital stay
    citation: "Data from Normand (1999), Statistics in Medicine 18:321–359."
    measure: MD               # or SMD, [MD, SMD], MEAN, RR, OR, RD
    # analyses:               # for one analysis, by its name or id
    #   Length of stay (days):
    #     model: common
