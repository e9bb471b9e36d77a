# For fit_peers.py. Arguments: a folder with its arrays, the family and alpha. Each line of input is
# a threshold, and is answered with the CPU seconds; the coefficients are left in the folder.
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
array_of <- function(name) {
    path <- file.path(given[1], name)
    readBin(path, "double", file.size(path) / 8)
}
y <- array_of("y")
lambda <- array_of("lambda")
x <- if (file.exists(file.path(given[1], "starts"))) {
    starts <- array_of("starts")
    sparseMatrix(i = array_of("rows"), p = starts, x = array_of("values"), index1 = FALSE,
                 dims = c(length(y), length(starts) - 1))
} else matrix(array_of("values"), length(y))
form <- if (nrow(x) > ncol(x)) "covariance" else "naive"

requests <- file("stdin", "r")
while (length(threshold <- readLines(requests, 1))) {
    spent <- system.time(fit <- suppressWarnings(glmnet(
        x, y, given[2], alpha = as.numeric(given[3]), lambda = lambda, standardize = FALSE,
        intercept = FALSE, thresh = as.numeric(threshold), type.gaussian = form)))
    writeBin(as.vector(as.matrix(fit$beta)), file.path(given[1], "beta"))
    cat(max(sum(spent[1:2]), 0.001), "\n")
    flush(stdout())
}
