"""A domain from a rule: `regular-N` is the regular polygon with N corners on the unit circle."""


rule draw_regular_polygon:
    output:
        polygon=r"results/domains/regular-{corners,\d+}.csv",
    log:
        "results/domains/regular-{corners}.log",
    run:
        import numpy as np

        angles = np.linspace(0, 2 * np.pi, int(wildcards.corners), endpoint=False)
        np.savetxt(output.polygon, np.c_[np.cos(angles), np.sin(angles)], delimiter=",")
