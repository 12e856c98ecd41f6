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

  settings:
    properties: &settings
      measure:
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [MEAN, MD, SMD, RR, OR, RD, HR, RATIO, GENERIC]}
      model: {enum: [random, common]}
      method: {enum: [IV, MH, Peto]}
      tau2: {enum: [REML, DL, ML, PM, HE, HS, SJ]}
      ci: {enum: [auto, wald, hksj, hksj-modified]}
      level: {type: number, minimum: 0.5, maximum: 0.9999, description: "Give a level such as 95 or 0.95."}
      smd_convention: {enum: [exact, revman]}
      rr_convention: {enum: [exact, revman]}
      totals: {enum: [overall, subgroups, none]}
      subgroup_test: {type: boolean}
      swap_events: {type: boolean}

  effects:
    type: object
    additionalProperties: false
    properties: &effects
      <<: *settings
      analyses:
        type: object
        additionalProperties: {type: object, additionalProperties: false, properties: *settings}

  render:
    type: object
    additionalProperties: false
    properties: &render
      citation: {type: string}

  review:
    type: object
    additionalProperties: false
    properties: &review
      <<: [*ingest, *effects, *render]

type: object
additionalProperties: false
properties:
  <<: *review
  formats: {type: array, minItems: 1, uniqueItems: true, items: {enum: [html, pdf]}}
  reviews:
    type: object
    propertyNames:
      pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,79}$"
      description: A review's key names its folder, so use only A to Z, digits, - and _, and put the rest in `title`.
    additionalProperties:
      type: object
      required: [source]
      additionalProperties: false
      properties:
        <<: *review
        source: {type: string, minLength: 1}
