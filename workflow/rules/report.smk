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
    conda:
        "../envs/hetflow.yaml"
    params:
        python=sys.executable,
        job=plan.job("index"),
    message:
        "listing the reviews"
    shell:
        STAGE
