# Snakemake reads this by itself. With it, running the same command again resumes after any interruption.
rerun-incomplete: true
nolock: true  # The Snakefile takes a lock that cannot outlive its process.
scheduler: greedy
show-failed-logs: true
quiet: [reason, host]
