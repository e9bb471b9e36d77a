# glmnet at the loosest threshold that reaches the target. regression_case.py describes the files.
suppressMessages(library(glmnet))
folder <- commandArgs(trailingOnly = TRUE)[1]
read <- function(name) {
    path <- file.path(folder, name)
    readBin(path, "double", file.size(path) / 8)
}
b <- read("b")
a <- read("a")
dim(a) <- c(length(b), length(a) / length(b))
numbers <- read("numbers")
ridge <- numbers[1]
lasso <- numbers[2]
target <- numbers[3]
most_passes <- 300 # by then it has used more time than scikit-learn needs

# Only the compiled solver is timed, and none of the checks and copies around it.
cpu <- function() sum(proc.time()[1:2])
invisible(capture.output(suppressMessages(trace(
    "elnet_exp", where = asNamespace("glmnet"), print = FALSE,
    tracer = quote({ force(x); began <<- cpu() }), exit = quote(seconds <<- cpu() - began)))))

# glmnet rescales a response to a mean square of 1, which would change the ridge weight.
size <- sqrt(mean(b^2))
lambda <- 2 * ridge + lasso / size
for (threshold in 10^-seq(12, 20, by = 0.5)) {
    fit <- suppressWarnings(glmnet(
        a, b / size, alpha = lasso / size / lambda, lambda = lambda, intercept = FALSE,
        standardize = FALSE, type.gaussian = "naive", thresh = threshold, maxit = most_passes))
    x <- size * as.numeric(fit$beta)
    objective <- mean((a %*% x - b)^2) / 2 + ridge * sum(x^2) + lasso * sum(abs(x))
    if (objective <= target || fit$jerr != 0) break
}
writeBin(x, file.path(folder, "x"))
cat(seconds, sprintf("thresh %.0e, %d passes\n", threshold, fit$npasses))
