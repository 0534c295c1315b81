# Times one full-covariance EM iteration of mclust, in seconds: Rscript mclust_iteration.R ROWS VARIABLES COMPONENTS
# ROWS is a file of native doubles in row-major order.
suppressPackageStartupMessages(library(mclust))

arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", n = file.size(arguments[1]) / 8)
rows <- matrix(values, ncol = as.integer(arguments[2]), byrow = TRUE)
set.seed(1)
start <- unmap(sample(as.integer(arguments[3]), nrow(rows), replace = TRUE))

fit_time <- function(iterations) {
  control <- emControl(tol = 0, itmax = iterations)
  min(replicate(2, system.time(meVVV(rows, start, control = control, warn = FALSE))[["elapsed"]]))
}

cat((fit_time(3) - fit_time(1)) / 2, "\n")
