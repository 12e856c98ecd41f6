include: "workflow/rules/common.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/history.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/simulation.smk"


rule all:
    input:
        plan.targets,
    default_target: True
