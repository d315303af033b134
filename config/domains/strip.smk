"""`strip-N` has N patches of like shape, to measure how the cost grows with their number."""


rule draw_strip:
    input:
        CONFIG / "domains/strip.py",
    output:
        r"results/domains/strip-{patches,\d+}.json",
    log:
        "results/domains/strip-{patches}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=1,
    shell:
        "python {input:q} {wildcards.patches} {output} >{log} 2>&1"
