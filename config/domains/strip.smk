"""`strip-N` is a row of N/3 copies of the paper's triangle, so that its N patches are all of like shape."""


rule draw_strip:
    output:
        strip=r"results/domains/strip-{patches,\d+}.json",
    log:
        "results/domains/strip-{patches}.log",
    run:
        import numpy as np
        from qttfem.geometry import Domain, load_domain, save_domain

        upright = load_domain("triangle").patches
        a, b, c = sorted(upright[:, 2].tolist(), key=lambda corner: corner[1])
        pair = np.concatenate([upright, np.add(b, c) - upright])
        row = np.concatenate([pair + step * np.subtract(b, a) for step in range(int(wildcards.patches))])
        save_domain(Domain.from_patches(row[: int(wildcards.patches)], name=Path(output.strip).stem), output.strip)
