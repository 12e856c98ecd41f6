# Written by `make schema`, from src/hetflow/model/results.py.
$schema: https://json-schema.org/draft/2020-12/schema
title: results.json
$ref: '#/$defs/Results'
$defs:
  Results:
    title: Results
    description: What is undefined is null. Effects are on the analysis scale, so ratios are logarithms. Later releases
      add keys.
    type: object
    properties:
      format_version:
        enum: [1]
      review: {$ref: '#/$defs/ReviewFacts'}
      problems:
        type: array
        items: {$ref: '#/$defs/Problem'}
      analyses:
        type: array
        items: {$ref: '#/$defs/AnalysisResult'}
    required: [format_version, review, problems, analyses]
  ReviewFacts:
    title: ReviewFacts
    type: object
    properties:
      id: {type: string}
      title: {type: string}
      format: {type: string}
      reading:
        description: How the file was read, in sentences.
        type: array
        items: {type: string}
      columns:
        description: Which columns of a sheet were read as what.
        type: array
        items: {$ref: '#/$defs/ColumnList'}
        default: []
      alternatives:
        description: Other readings of a sheet, each with the arguments of `--set`.
        type: array
        items: {$ref: '#/$defs/Answer'}
        default: []
      tied:
        description: The keys of the analyses that an outdated name or id in the config stands for.
        type: object
        additionalProperties:
          type: array
          items: {type: string}
        default: {}
    required: [id, title, format, reading]
  ColumnList:
    title: ColumnList
    description: The columns that label a sheet's rows, or that hold the numbers of one outcome.
    type: object
    properties:
      kind:
        enum: [Labels, Numbers]
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
      outcome:
        anyOf:
        - {type: string}
        - {type: 'null'}
      columns:
        type: array
        items: {$ref: '#/$defs/ColumnUse'}
    required: [kind, sheet, outcome, columns]
  ColumnUse:
    title: ColumnUse
    type: object
    properties:
      role: {type: string}
      column: {type: string}
      letter: {type: string}
      first: {type: string}
    required: [role, column, letter, first]
  Answer:
    title: Answer
    description: A Fix as JSON gives it.
    type: object
    properties:
      label: {type: string}
      set:
        description: Each item is the argument of one `--set`.
        type: array
        items: {type: string}
    required: [label, set]
  Problem:
    title: Problem
    description: Something the reader of the report should know about the data.
    type: object
    properties:
      code: {type: string}
      message: {type: string}
      analysis:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      study:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      severity:
        enum: [error, warning]
        default: warning
      text:
        description: The message without its fixes, with its places and columns typed.
        type: array
        items:
          anyOf:
          - {type: string}
          - anyOf:
            - {$ref: '#/$defs/Place'}
            - {$ref: '#/$defs/Heading'}
            - {$ref: '#/$defs/Role'}
            - {$ref: '#/$defs/Setting'}
            - {$ref: '#/$defs/OffPage'}
            discriminator:
              propertyName: type
              mapping: {place: '#/$defs/Place', column: '#/$defs/Heading', role: '#/$defs/Role', setting: '#/$defs/Setting',
                off-page: '#/$defs/OffPage'}
        default: []
      fixes:
        description: Settings that would end it.
        type: array
        items: {$ref: '#/$defs/Answer'}
        default: []
    required: [code, message]
  Place:
    title: Place
    description: A sheet, or a row as a spreadsheet numbers it.
    type: object
    properties:
      type:
        enum: [place]
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      row:
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      file:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
    required: [type]
  Heading:
    title: Heading
    description: A column, by the user's name for it.
    type: object
    properties:
      type:
        enum: [column]
      name: {type: string}
    required: [type, name]
  Role:
    title: Role
    description: What a column is read as, such as sd_c, with the user's name for that column where there is one.
    type: object
    properties:
      type:
        enum: [role]
      name: {type: string}
      column: {type: string, default: ''}
      shared: {type: boolean, default: false}
    required: [type, name]
  Setting:
    title: Setting
    description: A key of the config.
    type: object
    properties:
      type:
        enum: [setting]
      key: {type: string}
    required: [type, key]
  OffPage:
    title: OffPage
    description: Advice for those who type their settings. The page has the sheet in view, and buttons in its place.
    type: object
    properties:
      type:
        enum: [off-page]
      text: {type: string}
    required: [type, text]
  AnalysisResult:
    title: AnalysisResult
    type: object
    properties:
      id: {description: '"1.2" in a RevMan file; "1" in a sheet; "1-MD" where it gives several measures.', type: string}
      name: {type: string}
      comparison:
        anyOf:
        - {type: string}
        - {type: 'null'}
      measure: {type: string}
      scale: {description: 'Of y and the estimates: identity, log, logit or fisher-z.', type: string, default: ''}
      model: {description: The key of the result that is reported., type: string}
      k: {description: 'The rows used; overall, without those that count only in a subgroup.', type: integer}
      participants:
        anyOf:
        - {type: number}
        - {type: 'null'}
      sums:
        description: The total of each count that every row gives.
        type: object
        additionalProperties: {type: number}
      settings: {$ref: '#/$defs/Settings'}
      inferred:
        description: The settings that were worked out from stored values.
        type: array
        items: {type: string}
      labels: {$ref: '#/$defs/Labels'}
      contrast: {description: Ready-made effects take precedence over arm data., type: boolean}
      studies:
        type: array
        items: {$ref: '#/$defs/StudyResult'}
      excluded:
        type: array
        items: {$ref: '#/$defs/ExcludedRow'}
      common:
        anyOf:
        - {$ref: '#/$defs/Effect'}
        - {type: 'null'}
      random:
        anyOf:
        - {$ref: '#/$defs/Effect'}
        - {type: 'null'}
      heterogeneity:
        anyOf:
        - {$ref: '#/$defs/Heterogeneity'}
        - {type: 'null'}
      diagnostics:
        anyOf:
        - {$ref: '#/$defs/Diagnostics'}
        - {type: 'null'}
        default: null
      subgroups:
        type: array
        items: {$ref: '#/$defs/Subgroup'}
      subgroup_test:
        anyOf:
        - {$ref: '#/$defs/SubgroupTest'}
        - {type: 'null'}
      reproduction:
        anyOf:
        - {$ref: '#/$defs/Reproduction'}
        - {type: 'null'}
      sensitivity:
        type: array
        items: {$ref: '#/$defs/Sensitivity'}
        default: []
      k_studies:
        description: The distinct trials among them.
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      multilevel:
        anyOf:
        - {$ref: '#/$defs/Multilevel'}
        - {type: 'null'}
        default: null
      trials:
        type: array
        items: {$ref: '#/$defs/Trial'}
        default: []
      without_high_risk:
        anyOf:
        - {$ref: '#/$defs/WithoutHighRisk'}
        - {type: 'null'}
        default: null
      regressions:
        type: array
        items: {$ref: '#/$defs/Regression'}
        default: []
      absolute:
        anyOf:
        - {$ref: '#/$defs/Absolute'}
        - {type: 'null'}
        default: null
      key: {description: 'With a history, it stays while the name or the id changes.', type: string, default: ''}
      columns:
        description: In a sheet, the column's name for each role.
        type: object
        additionalProperties: {type: string}
        default: {}
    required: [id, name, comparison, measure, model, k, participants, sums, settings, inferred, labels, contrast,
      studies, excluded, common, random, heterogeneity, subgroups, subgroup_test, reproduction]
  Settings:
    title: Settings
    type: object
    properties:
      measure: {type: string, default: GENERIC}
      model: {type: string, default: random}
      method: {type: string, default: IV}
      tau2: {type: string, default: REML}
      ci: {type: string, default: auto}
      level: {type: number, default: 0.95}
      study_level:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      smd_convention: {type: string, default: exact}
      rr_convention: {type: string, default: exact}
      totals: {type: string, default: overall}
      subgroup_test: {type: boolean, default: true}
      swap_events: {type: boolean, default: false}
      reverse: {type: boolean, default: false}
      multi_arm: {type: string, default: keep}
      log_scale:
        anyOf:
        - {type: boolean}
        - {type: 'null'}
        default: null
      pre_post_r: {type: number, default: 0.5}
      rho: {type: number, default: 0.6}
      multi_effect: {type: string, default: keep}
      control_risk:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      event_is:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
    required: []
  Labels:
    title: Labels
    description: The source's own words for an analysis. `left` and `right` stand under the forest plot.
    type: object
    properties:
      treatment:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      control:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      left:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      right:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      measure:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      unit:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      order:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
    required: []
  StudyResult:
    title: StudyResult
    description: A row that has an effect.
    type: object
    properties:
      label: {type: string}
      trial: {description: The same for all rows of one trial., type: string, default: ''}
      subgroup:
        anyOf:
        - {type: string}
        - {type: 'null'}
      year:
        anyOf:
        - {type: integer}
        - {type: 'null'}
      arm:
        description: Which treatment arm, in a trial with several.
        anyOf:
        - {type: string}
        - {type: 'null'}
      scope:
        enum: [both, overall, subgroup]
      reverse: {type: boolean}
      left_out:
        description: Why the source itself leaves the row out.
        anyOf:
        - {type: string}
        - {type: 'null'}
      given:
        description: The cells as read, by the sheet columns' names.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
      parts:
        description: The rows that were combined into this one.
        type: array
        items: {$ref: '#/$defs/SourceRow'}
        default: []
      moderators:
        description: Those in use, by column.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
        default: {}
      footnote:
        description: The source's own, for the forest plot.
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      position:
        description: In the forest plot, where set by hand.
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      risk_of_bias:
        description: By domain; "Overall" is the overall one.
        type: object
        additionalProperties:
          enum: [high, low, some concerns, unclear]
        default: {}
      y: {type: number}
      v: {type: number, exclusiveMinimum: 0}
      se: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      weight:
        description: Overall, or in its subgroup if there are subtotals only.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      population_sd:
        anyOf:
        - {type: number}
        - {type: 'null'}
      data:
        description: The numbers that y and v come from.
        type: object
        additionalProperties: {type: number}
      derived:
        description: How each derived number of `data` was obtained.
        type: object
        additionalProperties: {type: string}
      derived_by:
        description: The same as `derived`, in codes.
        type: object
        additionalProperties:
          type: array
          items:
            enum: [arms-combined, assumed-correlation, averaged, control-split, delta-method, from-interval, from-se,
              from-share, from-sizes, from-t, from-test, from-variance, mean-change, mean-from-quantiles, reversed,
              sd-change, sd-from-quantiles, skewed]
        default: {}
      log_odds:
        description: y and v on the latent scale.
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
    required: [label, subgroup, year, arm, scope, reverse, left_out, given, y, v, se, ci, weight, population_sd,
      data, derived]
  SourceRow:
    title: SourceRow
    description: All that the source says of a row, so that a later version can be compared with it.
    type: object
    properties:
      label: {type: string}
      trial: {description: The same for all rows of one trial., type: string, default: ''}
      subgroup:
        anyOf:
        - {type: string}
        - {type: 'null'}
      year:
        anyOf:
        - {type: integer}
        - {type: 'null'}
      arm:
        description: Which treatment arm, in a trial with several.
        anyOf:
        - {type: string}
        - {type: 'null'}
      scope:
        enum: [both, overall, subgroup]
      reverse: {type: boolean}
      left_out:
        description: Why the source itself leaves the row out.
        anyOf:
        - {type: string}
        - {type: 'null'}
      given:
        description: The cells as read, by the sheet columns' names.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
      parts:
        description: The rows that were combined into this one.
        type: array
        items: {$ref: '#/$defs/SourceRow'}
        default: []
      moderators:
        description: Those in use, by column.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
        default: {}
      footnote:
        description: The source's own, for the forest plot.
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      position:
        description: In the forest plot, where set by hand.
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      risk_of_bias:
        description: By domain; "Overall" is the overall one.
        type: object
        additionalProperties:
          enum: [high, low, some concerns, unclear]
        default: {}
    required: [label, subgroup, year, arm, scope, reverse, left_out, given]
  ExcludedRow:
    title: ExcludedRow
    description: A row that gives no effect.
    type: object
    properties:
      label: {type: string}
      trial: {description: The same for all rows of one trial., type: string, default: ''}
      subgroup:
        anyOf:
        - {type: string}
        - {type: 'null'}
      year:
        anyOf:
        - {type: integer}
        - {type: 'null'}
      arm:
        description: Which treatment arm, in a trial with several.
        anyOf:
        - {type: string}
        - {type: 'null'}
      scope:
        enum: [both, overall, subgroup]
      reverse: {type: boolean}
      left_out:
        description: Why the source itself leaves the row out.
        anyOf:
        - {type: string}
        - {type: 'null'}
      given:
        description: The cells as read, by the sheet columns' names.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
      parts:
        description: The rows that were combined into this one.
        type: array
        items: {$ref: '#/$defs/SourceRow'}
        default: []
      moderators:
        description: Those in use, by column.
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
        default: {}
      footnote:
        description: The source's own, for the forest plot.
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
      position:
        description: In the forest plot, where set by hand.
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      risk_of_bias:
        description: By domain; "Overall" is the overall one.
        type: object
        additionalProperties:
          enum: [high, low, some concerns, unclear]
        default: {}
      reason: {type: string}
    required: [label, subgroup, year, arm, scope, reverse, left_out, given, reason]
  Effect:
    title: Effect
    description: A pooled estimate, on the analysis scale.
    type: object
    properties:
      estimate: {type: number}
      se: {type: number, minimum: 0}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      ci_method:
        enum: [cr2, hksj, wald]
      prediction:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      prediction_method:
        description: t is on k − 1 df, or the model's own.
        anyOf:
        - enum: [t, z]
        - {type: 'null'}
        default: null
      wald_ci:
        description: Wald's interval, where `ci` is another.
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      tau2:
        description: Where the model has one of its own, as a GLMM has.
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
    required: [estimate, se, ci, p, ci_method]
  Heterogeneity:
    title: Heterogeneity
    type: object
    properties:
      Q: {type: number}
      df: {type: integer}
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      I2_model:
        description: I² from the τ² in use, where I2 is from Q.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      H2:
        anyOf:
        - {type: number}
        - {type: 'null'}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      I2_ANOVA:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_ANOVA_ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      tau2:
        description: 'By estimator: DL, REML, ML, PM, HE, HS and SJ.'
        type: object
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: 'null'}
      tau2_ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      tau:
        description: The root of the τ² in use.
        anyOf:
        - {type: number}
        - {type: 'null'}
      adjusted_n:
        anyOf:
        - {type: number}
        - {type: 'null'}
      MSB:
        anyOf:
        - {type: number}
        - {type: 'null'}
      MSW:
        anyOf:
        - {type: number}
        - {type: 'null'}
      population_sd:
        anyOf:
        - {type: number}
        - {type: 'null'}
      typical_se:
        anyOf:
        - {type: number}
        - {type: 'null'}
      undefined:
        description: Why I2_A or I2_ANOVA is null.
        type: object
        additionalProperties: {type: string}
      I2_A_standing:
        anyOf:
        - {$ref: '#/$defs/Percentile'}
        - {type: 'null'}
        default: null
      I2_PM:
        description: By Paule–Mandel, around which the interval is built.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
        default: null
      I2_A_PM:
        description: Likewise, of I2_A or I2_A_latent.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
        default: null
      I2_A_latent:
        description: For binary outcomes, where I2_A is null.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
        default: null
      I2_A_latent_ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      tau2_latent:
        description: Of the log odds, which I2_A_latent comes from.
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      few_events:
        description: Whether most studies have so few events that I2_A_latent runs low.
        anyOf:
        - {type: boolean}
        - {type: 'null'}
        default: null
    required: [Q, df, p, I2, I2_ci, I2_model, H2, I2_A, I2_A_ci, I2_ANOVA, I2_ANOVA_ci, tau2, tau2_ci, tau, adjusted_n,
      MSB, MSW, population_sd, typical_se, undefined]
  Percentile:
    title: Percentile
    description: The per cent of Cochrane meta-analyses that lie below, with that sample's size, median and share
      of zeros.
    type: object
    properties:
      percentile: {type: integer}
      analyses: {type: integer}
      median: {type: number}
      zero: {type: number}
    required: [percentile, analyses, median, zero]
  Diagnostics:
    title: Diagnostics
    description: For the overall total, or each subgroup where there are subtotals only. A part is null where k
      does not allow it.
    type: object
    properties:
      estimators:
        anyOf:
        - type: object
          additionalProperties: {$ref: '#/$defs/ByEstimator'}
        - {type: 'null'}
        default: null
      resized:
        anyOf:
        - {$ref: '#/$defs/Resized'}
        - {type: 'null'}
        default: null
      leave_one_out:
        anyOf:
        - type: array
          items: {$ref: '#/$defs/LeftOut'}
        - {type: 'null'}
        default: null
      cumulative:
        anyOf:
        - type: array
          items: {$ref: '#/$defs/Refit'}
        - {type: 'null'}
        default: null
      egger:
        anyOf:
        - {$ref: '#/$defs/Egger'}
        - {type: 'null'}
        default: null
      egger_by_size:
        description: Where a measure has both tests.
        anyOf:
        - {$ref: '#/$defs/Egger'}
        - {type: 'null'}
        default: null
      trim_and_fill:
        anyOf:
        - {$ref: '#/$defs/TrimAndFill'}
        - {type: 'null'}
        default: null
    required: []
  ByEstimator:
    title: ByEstimator
    description: The random-effects result under one estimator of τ².
    type: object
    properties:
      tau2: {type: number}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      estimate: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
    required: [tau2, I2_A, estimate, ci]
  Resized:
    title: Resized
    description: I² if every study had each of the factors times its people, and I²_A, which would not change.
    type: object
    properties:
      factors:
        type: array
        items: {type: number}
      I2:
        type: array
        items: {type: number}
      I2_A: {description: 'For a binary outcome, I2_A_latent.', type: number}
    required: [factors, I2, I2_A]
  LeftOut:
    title: LeftOut
    description: The analysis without one study, with that study's studentised residual and measures of influence.
    type: object
    properties:
      label: {type: string}
      year:
        anyOf:
        - {type: integer}
        - {type: 'null'}
      arm:
        anyOf:
        - {type: string}
        - {type: 'null'}
      k: {type: integer}
      estimate: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      tau2:
        anyOf:
        - {type: number}
        - {type: 'null'}
      I2:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_latent:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
        default: null
      k_studies:
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      residual:
        anyOf:
        - {type: number}
        - {type: 'null'}
      cook:
        anyOf:
        - {type: number}
        - {type: 'null'}
      outlier: {type: boolean}
      influential: {type: boolean}
      dffits:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      dfbetas:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      hat:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
    required: [label, year, arm, k, estimate, ci, tau2, I2, I2_A, residual, cook, outlier, influential]
  Refit:
    title: Refit
    description: The analysis of some of the studies, named after the one that was left out or added last.
    type: object
    properties:
      label: {type: string}
      year:
        anyOf:
        - {type: integer}
        - {type: 'null'}
      arm:
        anyOf:
        - {type: string}
        - {type: 'null'}
      k: {type: integer}
      estimate: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      tau2:
        anyOf:
        - {type: number}
        - {type: 'null'}
      I2:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_latent:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
        default: null
      k_studies:
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
    required: [label, year, arm, k, estimate, ci, tau2, I2, I2_A]
  Egger:
    title: Egger
    type: object
    properties:
      bias:
        anyOf:
        - {type: number}
        - {type: 'null'}
      t:
        anyOf:
        - {type: number}
        - {type: 'null'}
      df:
        anyOf:
        - {type: integer}
        - {type: number}
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      predictor:
        description: The standard error, or 1/√(effective n).
        enum: [se, size]
        default: se
    required: [bias, t, df, p]
  TrimAndFill:
    title: TrimAndFill
    description: By L₀ and inverse variance, with Wald's interval. Under the multilevel model, of the trials' averages.
    type: object
    properties:
      side:
        description: Where the missing studies would lie.
        enum: [left, right]
      filled: {type: integer}
      estimate: {type: number}
      se: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      unfilled: {description: 'The estimate by the same method, before any filling.', type: number}
      points:
        description: y and se of each filled study.
        type: array
        items:
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
    required: [side, filled, estimate, se, ci, unfilled, points]
  Subgroup:
    title: Subgroup
    type: object
    properties:
      name: {type: string}
      k: {description: 'The rows used; overall, without those that count only in a subgroup.', type: integer}
      participants:
        anyOf:
        - {type: number}
        - {type: 'null'}
      sums:
        description: The total of each count that every row gives.
        type: object
        additionalProperties: {type: number}
      weight:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      common:
        anyOf:
        - {$ref: '#/$defs/Effect'}
        - {type: 'null'}
      random:
        anyOf:
        - {$ref: '#/$defs/Effect'}
        - {type: 'null'}
      heterogeneity:
        anyOf:
        - {$ref: '#/$defs/Heterogeneity'}
        - {type: 'null'}
      diagnostics:
        anyOf:
        - {$ref: '#/$defs/Diagnostics'}
        - {type: 'null'}
        default: null
      k_studies:
        description: The distinct trials among them.
        anyOf:
        - {type: integer}
        - {type: 'null'}
        default: null
      multilevel:
        anyOf:
        - {$ref: '#/$defs/Multilevel'}
        - {type: 'null'}
        default: null
      trials:
        type: array
        items: {$ref: '#/$defs/Trial'}
        default: []
      without_high_risk:
        anyOf:
        - {$ref: '#/$defs/WithoutHighRisk'}
        - {type: 'null'}
        default: null
      absolute:
        anyOf:
        - {$ref: '#/$defs/Absolute'}
        - {type: 'null'}
        default: null
    required: [name, k, participants, sums, weight, common, random, heterogeneity]
  Multilevel:
    title: Multilevel
    description: '`tau2` is between studies. One study alone gives its average, with Wald''s interval and no variances.'
    type: object
    properties:
      estimate: {type: number}
      se: {type: number, minimum: 0}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      ci_method:
        enum: [cr2, hksj, wald]
      prediction:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      prediction_method:
        description: t is on k − 1 df, or the model's own.
        anyOf:
        - enum: [t, z]
        - {type: 'null'}
        default: null
      wald_ci:
        description: Wald's interval, where `ci` is another.
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      tau2:
        description: Where the model has one of its own, as a GLMM has.
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      df:
        description: Satterthwaite's.
        anyOf:
        - {type: number}
        - {type: 'null'}
      rho: {type: number}
      omega2:
        description: The variance of the true effects within a study.
        anyOf:
        - {type: number}
        - {type: 'null'}
      I2:
        description: This and I2_A have τ² + ω² on top.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_latent:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_between:
        description: Either form of I²_A, with τ² alone on top.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
    required: [estimate, se, ci, p, ci_method, df, rho, omega2, I2, I2_A, I2_A_latent, I2_A_between]
  Trial:
    title: Trial
    description: The plain mean of a trial's rows, and the trial's share in a multilevel estimate.
    type: object
    properties:
      label: {type: string}
      rows: {type: integer}
      y: {type: number}
      v: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      weight: {type: number}
    required: [label, rows, y, v, ci, weight]
  WithoutHighRisk:
    title: WithoutHighRisk
    description: A total under its own model without the rows at high risk of bias. If none or all are, it has no
      estimate.
    type: object
    properties:
      left_out: {description: 'The rows that are high overall, or without that in any domain.', type: integer}
      k: {description: The rows that remain., type: integer}
      k_studies: {type: integer}
      estimate:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      se:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
        default: null
      df:
        description: Of the interval, unless it is Wald's.
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
    required: [left_out, k, k_studies]
  Absolute:
    title: Absolute
    description: The pooled effect and its limits, applied to one control risk. Risks are cut to 0–1.
    type: object
    properties:
      control_risk: {type: number, minimum: 0, maximum: 1}
      treatment_risk: {type: number, minimum: 0, maximum: 1}
      treatment_risk_ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      difference: {type: number}
      difference_ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
      nnt:
        description: 1/|difference|, rounded up. Null stands for infinity.
        anyOf:
        - {type: integer}
        - {type: 'null'}
      nnt_ci:
        description: The second limit is negative where the interval passes through infinity.
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - anyOf:
          - {type: integer}
          - {type: 'null'}
        - anyOf:
          - {type: integer}
          - {type: 'null'}
        items: false
      benefit:
        description: Whether nnt is for benefit; null without `event_is`.
        anyOf:
        - {type: boolean}
        - {type: 'null'}
      source:
        description: 'Of the control risk: the setting, the trials'' median, or all their control groups.'
        enum: [median, overall, set]
      non_events: {description: Whether the risks are those of not having the event., type: boolean}
    required: [control_risk, treatment_risk, treatment_risk_ci, difference, difference_ci, nnt, nnt_ci, benefit,
      source, non_events]
  SubgroupTest:
    title: SubgroupTest
    type: object
    properties:
      df: {type: integer}
      Q: {type: number}
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      F:
        description: The multilevel model's HTZ test. Q is then F times df.
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
      df2:
        anyOf:
        - {type: number}
        - {type: 'null'}
        default: null
    required: [df, Q, p, I2]
  Reproduction:
    title: Reproduction
    description: The comparison with results stored in the file, made under the file's own settings.
    type: object
    properties:
      reproduced: {type: boolean}
      pooled_values: {type: integer}
      studies: {type: integer}
      differences:
        type: array
        items: {$ref: '#/$defs/Difference'}
      settings_changed: {type: boolean}
      compared:
        description: The pooled quantities that were compared.
        type: array
        items: {type: string}
        default: []
    required: [reproduced, pooled_values, studies, differences, settings_changed]
  Difference:
    title: Difference
    description: A stored value that hetflow does not get, on the scale that RevMan shows.
    type: object
    properties:
      subgroup:
        anyOf:
        - {type: string}
        - {type: 'null'}
      study:
        anyOf:
        - {type: string}
        - {type: 'null'}
      quantity: {type: string}
      stored: {type: number}
      hetflow:
        anyOf:
        - {type: number}
        - {type: 'null'}
    required: [subgroup, study, quantity, stored, hetflow]
  Sensitivity:
    title: Sensitivity
    description: A total under another value of a setting that is only assumed.
    type: object
    properties:
      setting: {type: string}
      value: {type: number}
      subgroup:
        anyOf:
        - {type: string}
        - {type: 'null'}
      estimate: {type: number}
      ci:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems:
        - {type: number}
        - {type: number}
        items: false
    required: [setting, value, subgroup, estimate, ci]
  Regression:
    title: Regression
    description: The variances and shares are those of the residual. Beside a common effect, τ² is that of random
      effects.
    type: object
    properties:
      moderators:
        type: array
        items: {type: string}
      k: {type: integer}
      k_studies: {type: integer}
      lacking: {description: The rows that were left out for lack of a moderator., type: integer}
      ci_method: {description: 'wald, hksj or cr2.', type: string}
      coefficients:
        type: array
        items: {$ref: '#/$defs/Coefficient'}
      test: {$ref: '#/$defs/ModeratorTest'}
      tau2:
        anyOf:
        - {type: number}
        - {type: 'null'}
      omega2:
        anyOf:
        - {type: number}
        - {type: 'null'}
      R2:
        description: The share of τ² + ω² that the moderators remove.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_latent:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      I2_A_before:
        description: Either form, from the same rows and estimator with no moderator.
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      band:
        type: array
        items: {$ref: '#/$defs/BandPoint'}
      levels:
        type: array
        items: {$ref: '#/$defs/Level'}
    required: [moderators, k, k_studies, lacking, ci_method, coefficients, test, tau2, omega2, R2, I2, I2_A, I2_A_latent,
      I2_A_before, band, levels]
  Coefficient:
    title: Coefficient
    type: object
    properties:
      name: {description: '"intercept", a moderator, or "moderator: level".', type: string}
      estimate: {type: number}
      se:
        anyOf:
        - {type: number}
        - {type: 'null'}
      ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
      df:
        description: Null where the test is Wald's.
        anyOf:
        - {type: number}
        - {type: 'null'}
      one_study: {description: 'It rests on one study, whose error a robust interval leaves out: do not trust it.',
        type: boolean}
      moderator:
        anyOf:
        - {type: string}
        - {type: 'null'}
      level:
        anyOf:
        - {type: string}
        - {type: 'null'}
    required: [name, estimate, se, ci, p, df, one_study, moderator, level]
  ModeratorTest:
    title: ModeratorTest
    description: That every coefficient but the intercept is zero. Wald's χ² is F times df1.
    type: object
    properties:
      F:
        anyOf:
        - {type: number}
        - {type: 'null'}
      df1: {type: integer}
      df2:
        description: Null where the test is Wald's.
        anyOf:
        - {type: number}
        - {type: 'null'}
      p:
        anyOf:
        - {type: number, minimum: 0, maximum: 1}
        - {type: 'null'}
    required: [F, df1, df2, p]
  BandPoint:
    title: BandPoint
    description: The fitted effect at one value of a number, with any other moderator at its mean.
    type: object
    properties:
      moderator: {type: string}
      x: {type: number}
      estimate: {type: number}
      ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
    required: [moderator, x, estimate, ci]
  Level:
    title: Level
    description: The fitted effect at one level of a category, with any other moderator at its mean. The reference
      is first.
    type: object
    properties:
      moderator: {type: string}
      name: {type: string}
      k: {type: integer}
      k_studies: {type: integer}
      estimate: {type: number}
      se:
        anyOf:
        - {type: number}
        - {type: 'null'}
      ci:
        anyOf:
        - type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - {type: number}
          - {type: number}
          items: false
        - {type: 'null'}
      df:
        description: Null where the test is Wald's.
        anyOf:
        - {type: number}
        - {type: 'null'}
      one_study: {description: 'It rests on one study, whose error a robust interval leaves out: do not trust it.',
        type: boolean}
    required: [moderator, name, k, k_studies, estimate, se, ci, df, one_study]
