$schema: https://json-schema.org/draft/2020-12/schema
title: hetflow's config. config/README.md explains every key.

# Each group is read by one stage, so a change to it reruns that stage and those after it.
$defs:
  ingest:
    type: object
    additionalProperties: false
    properties: &ingest
      title: {type: string}
      encoding: {type: string}
      decimal: {enum: [".", ","]}
      sheet: &names {type: array, minItems: 1, items: {type: string}}
      header_rows: &span {type: string, pattern: "^ *[1-9][0-9]* *([-–:] *[0-9]*)? *$", description: "Give a row, or the first and the last, such as 3-4."}
      rows: &rows {type: string, pattern: "^( *[1-9][0-9]* *([-–:] *[0-9]*)? *|under .+)$", description: "Give a row, the first and the last, such as 3-4, or a table's title, such as `under Pain`."}
      control: *names
      time_point: &time_point {enum: [post, change, followup, pre]}
      ci_width: {enum: [half, full]}
      spread_codes: {type: object, additionalProperties: false, properties: {sd: *names, se: *names, ci: *names, variance: *names}}
      filter: &conditions {type: object, additionalProperties: *names}
      reverse_rows: *conditions
      ignore_flags: *names
      leave_out: *names
      also_read: *names
      ignore: *names
      reading: {type: string, minLength: 1}
      join_tables: {type: boolean}
      # The keys are the sheet columns of docs/sheets.md.
      columns: &columns {type: object, additionalProperties: *names}
      tables:
        type: array
        minItems: 1
        maxItems: 200
        items:
          type: object
          additionalProperties: false
          required: [name]
          properties:
            name: {type: string, minLength: 1}
            sheet: *names
            header_rows: *span
            rows: *rows
            control: *names
            time_point: *time_point
            filter: *conditions
            reverse_rows: *conditions
            columns: *columns

  settings:
    properties: &settings
      measure:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: string}  # The code of a measure in src/hetflow/measures/.
      model: {enum: [random, common, multilevel]}
      method: {enum: [IV, MH, Peto, GLMM]}
      tau2: {enum: [REML, DL, ML, PM, HE, HS, SJ]}
      ci: {enum: [auto, wald, hksj, hksj-modified]}
      level: {type: number, minimum: 0.5, maximum: 0.9999, description: "Give a level such as 95 or 0.95."}
      smd_convention: {enum: [exact, revman]}
      rr_convention: {enum: [exact, revman]}
      totals: {enum: [overall, subgroups, none]}
      subgroup_test: {type: boolean}
      swap_events: {type: boolean}
      reverse: {type: boolean}
      multi_arm: {enum: [keep, combine, split]}
      log_scale: {type: boolean}
      pre_post_r: {type: number, minimum: -0.99, maximum: 0.99}
      rho: {type: number, minimum: 0, maximum: 0.99}
      multi_effect: {enum: [keep, average]}
      control_risk: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, description: "Give a number above 0 and below 1, such as 0.2 for 20%."}
      event_is: {enum: [good, bad]}
      moderators: {type: array, items: {type: string}}

  effects:
    type: object
    additionalProperties: false
    properties: &effects
      <<: *settings
      analyses:
        type: object
        additionalProperties: {type: object, additionalProperties: false, properties: *settings}

  plot:
    properties: &plot
      favours: {type: array, minItems: 2, maxItems: 2, items: {type: string}, description: "Give the left label and the right, as in [Favours exercise, Favours control]."}
      order: {enum: [file, year, effect, weight, label]}

  render:
    type: object
    additionalProperties: false
    properties: &render
      <<: *plot
      analyses:
        type: object
        additionalProperties: {type: object, additionalProperties: false, properties: *plot}
      citation: {type: string}
      authors: *names
      paper: {enum: [A4, Letter]}
      sections:
        type: array
        minItems: 1
        items: {enum: [all, text, forest, heterogeneity, distributions, versions, size, estimators, working, influence, cumulative, funnel, bias]}

  download:
    properties: &download
      token_env: {type: string, pattern: "^[A-Z_][A-Z0-9_]*$", secret: true, description: "Give the name of an environment variable, in capitals, and never the token itself."}
      timeout: {type: number, minimum: 0.1, maximum: 3600}
      retries: {type: integer, minimum: 0, maximum: 8}

  simulation: &simulation
    type: object
    additionalProperties: false
    properties:
      runs: {type: integer, minimum: 2, maximum: 1000000}
      seed: {type: integer, minimum: 0, maximum: 1000000000000000}
      paper: {type: boolean}
      scenarios:
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          required: [measure, tau2, k, n]
          properties:
            title: {type: string}
            measure: {enum: [MEAN, MD, SMD, OR, PROPORTION]}
            risk: {type: number, minimum: 1.0e-6, maximum: 0.999999, description: "A risk lies between 0 and 1, so write 5% as 0.05."}
            latent: {enum: [logistic, normal]}
            variance: {type: number, minimum: 1.0e-20, maximum: 1.0e+20, description: A variance must be above 0 and below 1e20.}
            variances: {enum: [equal, gamma, uniform]}
            sizes: {enum: [growing, equal]}
            tau2: {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 0, maximum: 1.0e+20}}
            k: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 2, maximum: 10000}}
            n: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 2, maximum: 10000000}}

  review:
    type: object
    additionalProperties: false
    properties: &review
      <<: [*download, *ingest, *effects, *render]
      analyses:
        type: object
        additionalProperties: {type: object, additionalProperties: false, properties: {<<: [*settings, *plot]}}

type: object
additionalProperties: false
properties:
  <<: *review
  formats: {type: array, minItems: 1, uniqueItems: true, items: {enum: [html, pdf, docx, xlsx, svg, png, pdf-figures]}}
  simulation: *simulation
  reviews:
    type: object
    propertyNames:
      pattern: "^(?!simulation$)[A-Za-z0-9][A-Za-z0-9_-]{0,79}$"
      description: A review's key names its folder, so use only A to Z, digits, - and _, and not "simulation".
    additionalProperties:
      type: object
      required: [source]
      additionalProperties: false
      properties:
        <<: *review
        source: {type: string, minLength: 1}
