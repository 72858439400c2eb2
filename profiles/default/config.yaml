# Snakemake reads this on every run, also beneath --profile.
rerun-incomplete: true
# The default scheduler solves an integer program each time a job ends, to no gain here.
scheduler: greedy
