# Times msm's fit of its own cav data with exact deaths, and leaves the data and the time in target/bench/.
library(msm)
write.csv(cav[c("PTNUM", "years", "state")], "target/bench/cav.csv", row.names = FALSE)

start <- rbind(c(0, 0.25, 0, 0.25), c(0.166, 0, 0.166, 0.166), c(0, 0.25, 0, 0.25), c(0, 0, 0, 0))
seconds <- Inf
for (attempt in 1:3) {
  elapsed <- system.time({
    fit <- msm(state ~ years, subject = PTNUM, data = cav, qmatrix = start, deathexact = 4)
    intervals <- qmatrix.msm(fit)
  })[["elapsed"]]
  seconds <- min(seconds, elapsed)
}
json <- sprintf('{"seconds": %g, "log_likelihood": %.6f}', seconds, -fit$minus2loglik / 2)
writeLines(json, "target/bench/msm.json")
