cores: all
keep-going: true
rerun-incomplete: true
show-failed-logs: true
# The stars' results say themselves whether they are up to date. These two serve the paper's rules.
rerun-triggers: [mtime, params]
# The default solver takes longer to schedule thousands of small jobs than they take to run.
scheduler: greedy
