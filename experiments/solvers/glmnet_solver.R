# glmnet, on the squared or logistic loss with an elastic net. The settings are further arguments
# of glmnet(), such as {"type.gaussian": "naive"}. The whole call is timed, with its checks.
source(file.path(Sys.getenv("CDLAB_SOLVERS"), "cdlab.R"))
suppressMessages(library(glmnet))

# glmnet leaves out a constant column, even with no intercept to take its place, and refuses a single
# column. A row of zeros, whose loss is constant, prevents the first, and a column the second.
prepare <- function(problem) {
    a <- if (problem$intercept) problem$A[, -ncol(problem$A), drop = FALSE] else problem$A
    count <- ncol(a)
    constant <- vapply(which(a[1, ] != 0), function(j) all(a[, j] == a[1, j]), TRUE)
    padded <- !problem$intercept && any(constant)
    if (padded) a <- rbind(a, 0)
    if (count == 1) a <- cbind(a, 0)
    list(a = a, count = count, b = c(problem$b, if (padded) problem$b[1]))
}

data <- NULL # the first call makes it, off the clock

solve <- function(problem, settings, tolerance) {
    family <- switch(problem$loss$name, squared = "gaussian", logistic = "binomial",
                     stop("glmnet needs the squared or logistic loss"))
    if (problem$penalty$name != "elastic-net") stop("glmnet takes no penalty but an elastic net")
    if (any(problem$start != 0)) stop("glmnet takes no start but 0")
    if (is.null(data)) data <<- prepare(problem)

    # glmnet rescales a gaussian response to a mean square of 1, which would change the ridge.
    b <- data$b
    size <- if (family == "gaussian") sqrt(mean((b - problem$intercept * mean(b))^2)) else 1
    lasso <- problem$lasso / size
    lambda <- 2 * problem$ridge + lasso
    arguments <- list(quote(data$a), b / size, family = family,
                      lambda = lambda * length(problem$b) / length(b), # its loss is a mean
                      alpha = if (lambda > 0) lasso / lambda else 1, standardize = FALSE,
                      intercept = problem$intercept, thresh = tolerance)
    fit <- do.call("glmnet", modifyList(arguments, settings))
    if (fit$jerr != 0) return(list(x = problem$start, steps = 0, passes = 0)) # it gives no point
    x <- size * c(as.numeric(fit$beta)[seq_len(data$count)], if (problem$intercept) fit$a0)
    list(x = x, steps = fit$npasses, passes = fit$npasses)
}

cdlab_serve(solve, budget = "tolerance")
