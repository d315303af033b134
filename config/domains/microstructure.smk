"""`square-N-periods` and `lshape-N-periods` are made of a smooth material with N periods across."""


rule write_periodic_problem:
    input:
        CONFIG / "domains/microstructure.py",
    output:
        r"results/domains/{shape,square|lshape}-{periods,[1-9]\d*}-periods.yaml",
    log:
        "results/domains/{shape}-{periods}-periods.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=1,
    shell:
        "python {input:q} {wildcards.shape} {wildcards.periods} >{output} 2>{log}"
