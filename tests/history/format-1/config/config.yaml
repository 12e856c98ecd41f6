formats: [html]
reviews:
  example:
    source: trials.csv
    title: Invented trials
    measure: MD
