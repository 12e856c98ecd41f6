# Snakemake deletes the output of a job that fails. So the rules build in .hetflow/, and a stage that
# succeeds puts a copy in reports/, where the last good report stays.
rule html:
    input:
        rules.estimate.output,
        rules.record.output,
    output:
        ".hetflow/{review}/report.html",
    log:
        "logs/{review}/html.log",
    resources:
        mem_mb=1000,
        runtime=5,
    group:
        "review"
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("html"),
    message:
        "{wildcards.review}: writing the HTML report"
    shell:
        STAGE


rule pdf:
    input:
        rules.estimate.output,
        rules.record.output,
    output:
        ".hetflow/{review}/report.pdf",
    log:
        "logs/{review}/pdf.log",
    resources:
        mem_mb=3000,
        runtime=20,
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("pdf"),
    message:
        "{wildcards.review}: writing the PDF report"
    shell:
        STAGE


rule xlsx:
    input:
        rules.estimate.output,
    output:
        ".hetflow/{review}/tables.xlsx",
    log:
        "logs/{review}/xlsx.log",
    resources:
        mem_mb=500,
        runtime=5,
    group:
        "review"
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("xlsx"),
    message:
        "{wildcards.review}: writing the workbook"
    shell:
        STAGE


rule figures:
    input:
        rules.estimate.output,
        rules.record.output,
    output:
        ".hetflow/{review}/figures-{kind}.txt",
    log:
        "logs/{review}/{kind}.log",
    resources:
        mem_mb=2000,
        runtime=60,
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("figures"),
    message:
        "{wildcards.review}: drawing the figures ({wildcards.kind})"
    shell:
        STAGE


rule index:
    input:
        plan.reports,
    output:
        ".hetflow/index.html",
    log:
        "logs/index.log",
    localrule: True
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("index"),
    message:
        "listing the reviews"
    shell:
        STAGE
