"""`tiles-N` is the unit square in N equal patches, to measure how the cost grows with their number."""


rule draw_tiles:
    input:
        CONFIG / "domains/tiles.py",
    output:
        r"results/domains/tiles-{patches,\d+}.json",
    log:
        "results/domains/tiles-{patches}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=1,
    shell:
        "python {input:q} {wildcards.patches} >{output} 2>{log}"
