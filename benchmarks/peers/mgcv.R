# mgcv.R FILE F0 K J: print the seconds of one fit and the held-out MSE, as JSON.
suppressMessages(library(mgcv))
arguments <- commandArgs(TRUE)
data <- read.csv(arguments[1])
names(data) <- c("y", "t")
f0 <- as.numeric(arguments[2])
terms <- sprintf('s(t, bs = "ps", m = c(2, 1), k = %s)', arguments[4])
for (k in seq_len(as.integer(arguments[3]))) for (wave in c("cos", "sin")) {
  data[[paste0(wave, k)]] <- get(wave)(2 * pi * k * f0 * data$t)
  terms <- c(terms, sprintf('s(t, by = %s%d, bs = "ps", m = c(2, 1), k = %s)', wave, k, arguments[4]))
}
fit <- function(rows) bam(reformulate(terms, "y"), data = data[rows, ], discrete = TRUE, nthreads = 1)
row <- seq_len(nrow(data)) - 1
seconds <- min(replicate(2, system.time(fit(row >= 0))[["elapsed"]]))
errors <- unlist(lapply(0:9, function(fold) {
  out <- row %% 10 == fold & row > 0 & row < max(row)
  predict(fit(!out), data[out, ], discrete = FALSE) - data$y[out]
}))
cat(sprintf('{"seconds": %g, "held_out": %g}\n', seconds, mean(errors^2)))
