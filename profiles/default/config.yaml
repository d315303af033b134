# Snakemake reads this by itself. With it, running the same command again resumes after any interruption.
rerun-incomplete: true
keep-going: true  # A job that fails does not hold up the measurements.
nolock: true  # The Snakefile takes a lock that cannot outlive its process.
scheduler: greedy
show-failed-logs: true
quiet: [reason, host]
