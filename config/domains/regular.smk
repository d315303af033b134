"""A domain from a rule: `regular-N` is the regular polygon with N corners on the unit circle."""


rule draw_regular_polygon:
    input:
        CONFIG / "domains/regular.py",
    output:
        r"results/domains/regular-{corners,\d+}.csv",
    log:
        "results/domains/regular-{corners}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=400,
        runtime=1,
    shell:
        "python {input:q} {wildcards.corners} >{output} 2>{log}"
