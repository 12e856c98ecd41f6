rule record:
    input:
        rules.estimate.output,
    output:
        ".hetflow/{review}/timeline.json",
    log:
        "logs/{review}/record.log",
    resources:
        mem_mb=500,
        runtime=5,
    group:
        "review"
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("record"),
    message:
        "{wildcards.review}: comparing with the last version"
    shell:
        STAGE
