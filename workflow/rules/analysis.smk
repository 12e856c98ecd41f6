# The source is no `input`: one that is missing must fail its own review, not stop the others.
# The two quick rules that can refuse a source stay local, so that none fails a whole group on a cluster.
rule ingest:
    output:
        ".hetflow/{review}/studies.json",
    log:
        "logs/{review}/ingest.log",
    localrule: True
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("ingest"),
    message:
        "{wildcards.review}: reading the data"
    shell:
        STAGE


rule effects:
    input:
        rules.ingest.output,
    output:
        ".hetflow/{review}/effects.json",
    log:
        "logs/{review}/effects.log",
    localrule: True
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("effects"),
    message:
        "{wildcards.review}: computing effect sizes"
    shell:
        STAGE


rule estimate:
    input:
        rules.effects.output,
    output:
        ".hetflow/{review}/results.json",
    log:
        "logs/{review}/estimate.log",
    resources:
        mem_mb=1500,
        runtime=5,
    group:
        "review"
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("estimate"),
    message:
        "{wildcards.review}: pooling"
    shell:
        STAGE
