# Times mnormt and mvtnorm on orthant probabilities at matched accuracy:
#   Rscript orthant_probability.R CASES DIMENSION DEGREES TOLERANCE SECONDS
# CASES is a file of native doubles. Each case is its limits, its correlation matrix and its true log probability. DEGREES is a whole
# number, or 0 for the normal. A method gets, for each case, the least effort that meets the tolerance, which is found untimed.
# Prints, for each package, the mean seconds a case of its fastest method, and how many cases that left short of the tolerance.
suppressPackageStartupMessages({
  library(mnormt)
  library(mvtnorm)
})

arguments <- commandArgs(trailingOnly = TRUE)
m <- as.integer(arguments[2])
degrees <- as.integer(arguments[3])
tolerance <- as.numeric(arguments[4])
seconds <- as.numeric(arguments[5])
cases <- matrix(readBin(arguments[1], "double", n = file.size(arguments[1]) / 8), nrow = m + m * m + 1)
zero <- rep(0, m)
lowest <- rep(-Inf, m)
df <- if (degrees == 0) Inf else degrees

# A method takes the limits, the correlations and an effort from 0 to 10. Those of mnormt are its lowest-level exported functions.
mvtnorm_method <- function(algorithm) {
  if (degrees == 0) {
    function(x, r, effort) pmvnorm(upper = x, corr = r, algorithm = algorithm(effort))
  } else {
    function(x, r, effort) pmvt(upper = x, corr = r, df = degrees, algorithm = algorithm(effort))
  }
}
mnormt_methods <- list(
  if (m == 2) function(x, r, effort) biv.nt.prob(df, lowest, x, zero, r)
  else if (m == 3) function(x, r, effort) ptriv.nt(df, x, zero, r)
  else function(x, r, effort) sadmvt(df, lowest, x, zero, r, maxpts = 250 * m * 2^effort, abseps = 0, releps = 0)
)
mvtnorm_methods <- if (m <= 3) {
  list(mvtnorm_method(function(effort) TVPACK(10^-(4 + effort))))
} else {
  c(
    mvtnorm_method(function(effort) GenzBretz(maxpts = 1000 * 2^effort, abseps = 0, releps = 0)),
    if (degrees == 0) mvtnorm_method(function(effort) Miwa(steps = 4 * 2^effort, checkCorr = FALSE))
  )
}

# The best of three batches, each long enough for the clock.
time_call <- function(call) {
  batch <- function(count) {
    start <- Sys.time()
    for (i in seq_len(count)) call()
    as.numeric(Sys.time() - start, units = "secs") / count
  }
  count <- ceiling(seconds / 3 / max(batch(1), 2e-5))
  min(replicate(3, batch(count)))
}

measure <- function(method) {
  rowSums(apply(cases, 2, function(case) {
    x <- case[1:m]
    r <- matrix(case[m + 1:(m * m)], m)
    truth <- case[length(case)]
    for (effort in 0:10) {
      set.seed(1)
      spent <- system.time(found <- method(x, r, effort), gcFirst = FALSE)[["elapsed"]]
      met <- isTRUE(abs(log(max(found, 0)) - truth) <= tolerance * max(1, abs(truth)))
      # Stopping short only flatters the peer, and Miwa's method would take minutes in eight dimensions.
      if (met || spent > 0.1) break
    }
    c(time_call(function() method(x, r, effort)) / ncol(cases), !met)
  }))
}

fastest <- function(methods) {
  results <- sapply(methods, measure)
  results[, which.min(results[1, ])]
}

cat(c(fastest(mnormt_methods), fastest(mvtnorm_methods)), fill = 1000)
