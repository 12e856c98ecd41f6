formats: [html]
reviews:
  side:
    source: data/side-by-side.csv
    analyses:
      Pain: {measure: MD, level: 90}
  letters:
    source: data/letters.xlsx
    measure: MD
    tables:
      - name: Pain
        columns: {n_t: C, mean_t: D, sd_t: E, n_c: F, mean_c: G, sd_c: H}
      - name: Sleep
        columns: {n_t: I, mean_t: J, sd_t: K, n_c: L, mean_c: M, sd_c: N}
  nested:
    source: data/nested.csv
    columns: {effect: E, variance: F, analysis: ""}
    filter: {Included: "Yes"}
