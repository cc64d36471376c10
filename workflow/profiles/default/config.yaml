cores: all
keep-going: true
rerun-incomplete: true
show-failed-logs: true
# The default solver takes longer to schedule thousands of small jobs than they take to run.
scheduler: greedy
