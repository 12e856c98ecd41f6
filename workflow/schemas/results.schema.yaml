$schema: https://json-schema.org/draft/2020-12/schema
title: results.json
description: What is undefined is null. Ratios are logarithms. Later releases may add keys.

$defs:
  number: &number {type: [number, "null"]}
  share: &share {type: [number, "null"], minimum: 0, maximum: 1}
  text: &text {type: [string, "null"]}
  interval: &interval {type: [array, "null"], minItems: 2, maxItems: 2, items: {type: number}}
  effect: &effect
    type: [object, "null"]
    required: [estimate, se, ci, p]
    properties:
      estimate: {type: number}
      se: {type: number, minimum: 0}
      ci: *interval
      p: *share
      ci_method: {enum: [wald, hksj]}
      prediction: *interval
  pool: &pool
    k: {type: integer, description: "The rows used; overall, that leaves out rows that count only in a subgroup."}
    participants: *number
    sums: {type: object, description: The total of each count that every row gives.}
    common: *effect
    random: *effect
    heterogeneity:
      type: [object, "null"]
      required: [Q, df, p, I2, I2_ci, I2_model, H2, I2_A, I2_A_ci, I2_ANOVA, I2_ANOVA_ci, tau2, tau2_ci]
      properties:
        Q: *number
        df: {type: integer}
        p: *share
        H2: *number
        I2: *share
        I2_model: *share
        I2_A: *share
        I2_ANOVA: *share
        I2_ci: *interval
        I2_A_ci: *interval
        I2_ANOVA_ci: *interval
        tau2: {type: object, required: [DL, REML, ML, PM, HE, HS, SJ], additionalProperties: *number}
        tau2_ci: *interval
        tau: {<<: *number, description: The root of the τ² in use.}
        adjusted_n: *number
        MSB: *number
        MSW: *number
        population_sd: *number
        typical_se: *number
        I2_A_standing: {type: [object, "null"], description: "Its percentile among Cochrane meta-analyses, with that sample's size, median and share of zeros."}
        undefined: {type: object, description: Why I2_A or I2_ANOVA is null.}
    diagnostics:
      type: [object, "null"]
      description: For the overall total, or each subgroup where there are subtotals only. A part is null where k does not allow it.
      properties:
        estimators: {type: object, description: "By estimator: tau2, I2_A, and the random-effects estimate and ci."}
        resized: {type: [object, "null"], description: "I2 at each of the factors on study size, and I2_A."}
        leave_one_out: {type: [array, "null"], description: "Each refit, with the study's residual, cook, outlier and influential."}
        cumulative: {type: [array, "null"], description: The refit up to each study by year.}
        egger: {type: [object, "null"], description: "bias, t, df and p."}
  row: &row
    label: {type: string}
    subgroup: *text
    year: {type: [integer, "null"]}
    arm: {<<: *text, description: "Which treatment arm, in a trial with several."}
    scope: {enum: [both, subgroup, overall]}
    reverse: {type: boolean}
    left_out: {<<: *text, description: Why the source itself leaves the row out.}
    parts: {type: array, description: The rows that were combined into this one.}
    given: {type: object, description: "The row's cells as read, by the names of the sheet columns."}

type: object
required: [format_version, review, problems, analyses]
properties:
  format_version: {const: 1}
  review:
    type: object
    required: [id, title]
    properties:
      id: {type: string}
      title: {type: string}
      format: {type: string}
      reading: {type: array, description: "How the file was read, in sentences."}
  problems:
    type: array
    items:
      type: object
      required: [severity, code, message, analysis, study]
      properties: {severity: {enum: [warning, error]}, code: {type: string}, message: {type: string}, analysis: *text, study: *text}
  analyses:
    type: array
    items:
      type: object
      required: [id, name, measure, k, studies, excluded, model, common, random, heterogeneity, subgroups]
      properties:
        <<: *pool
        id:
          type: string
          description: '"1.2" in a RevMan file; "1", "2"… in a sheet; with "-MD" or the like where one analysis gives several measures.'
        name: {type: string}
        comparison: *text
        measure: {type: string}
        model: {enum: [random, common]}
        settings: {type: object}
        inferred: {type: array, description: The settings that were worked out from stored values.}
        contrast: {type: boolean, description: Ready-made effects take precedence over arm data.}
        labels: {type: object, description: "Any of: treatment, control, left, right, measure, unit."}
        studies:
          type: array
          items:
            type: object
            required: [label, subgroup, y, v]
            properties:
              <<: *row
              y: {type: number}
              v: {type: number, exclusiveMinimum: 0}
              se: {type: number}
              ci: *interval
              weight: {<<: *share, description: "Overall, or in its subgroup where there are subtotals only."}
              population_sd: *number
              data: {type: object, description: The numbers that y and v come from.}
              derived: {type: object, description: How each derived number of `data` was obtained.}
        excluded:
          type: array
          items: {type: object, required: [label, reason], properties: {<<: *row, reason: {type: string}}}
        subgroups:
          type: array
          items:
            type: object
            required: [name, k, common, random, heterogeneity]
            properties: {<<: *pool, name: {type: string}, weight: *share}
        reproduction:
          type: [object, "null"]
          description: The comparison with results stored in the file, made under the file's own settings.
          properties:
            reproduced: {type: boolean}
            pooled_values: {type: integer}
            studies: {type: integer}
            settings_changed: {type: boolean}
            differences: {type: array, description: "subgroup, study, quantity, stored and hetflow, on the scale that RevMan shows."}
        subgroup_test:
          type: [object, "null"]
          properties: {Q: *number, df: {type: integer}, p: *share, I2: *share}
