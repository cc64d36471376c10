executor: slurm
jobs: 100
keep-going: true
rerun-incomplete: true
show-failed-logs: true
# The stars' results say themselves whether they are up to date. These two serve the paper's rules.
rerun-triggers: [mtime, params]
scheduler: greedy
# Each retry raises the job's memory and time.
retries: 2
latency-wait: 60
# The default, sacct, hangs on a cluster without accounting.
slurm-status-command: squeue
