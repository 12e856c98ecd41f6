rule simulation:
    input:
        plan.simulation_reports,


rule simulate:
    output:
        ".hetflow/simulation/part-{part}.json",
    log:
        "logs/simulation/part-{part}.log",
    resources:
        mem_mb=500,
        runtime=30,
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.simulation_job,
    message:
        "simulation: drawing part {wildcards.part}"
    shell:
        STAGE


rule simulation_report:
    input:
        expand(rules.simulate.output, part=range(1, SIMULATION_PARTS + 1)),
    output:
        ".hetflow/simulation/report.{kind}",
    log:
        "logs/simulation/{kind}.log",
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.simulation_job,
    message:
        "simulation: writing the report ({wildcards.kind})"
    shell:
        STAGE
