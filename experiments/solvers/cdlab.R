# Lets a solver written in R race in cdlab. docs/external.md is the manual.
#
#     source(file.path(Sys.getenv("CDLAB_SOLVERS"), "cdlab.R"))
#     cdlab_serve(function(problem, settings, iterations) ..., budget = "iterations")
#
# It needs only R, with its Matrix package if the matrix is sparse.

# Objects and arrays both become lists.
cdlab_parse_json <- function(text) {
    pattern <- '"(?:[^"\\\\]|\\\\.)*"|[][{}]|[^][{}:,"]+'
    tokens <- regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]
    at <- 0
    value <- function() {
        token <- tokens[at <<- at + 1]
        if (startsWith(token, '"')) return(parse(text = token, keep.source = FALSE)[[1]])
        if (!token %in% c("{", "["))
            return(switch(token, true = TRUE, false = FALSE, null = NULL, as.numeric(token)))
        items <- list()
        while (!tokens[at + 1] %in% c("}", "]")) {
            place <- if (token == "{") value() else length(items) + 1
            items[place] <- list(value())
        }
        at <<- at + 1
        items
    }
    value()
}

# readLines would read ahead, into the arrays.
cdlab_read_line <- function(source) {
    bytes <- raw()
    while (length(byte <- readBin(source, "raw")) && byte != 10) bytes[length(bytes) + 1] <- byte
    `Encoding<-`(rawToChar(bytes), "UTF-8")
}

cdlab_read_problem <- function(source) {
    words <- strsplit(cdlab_read_line(source), " ")[[1]]
    if (words[2] != "1") stop("this cdlab.R speaks protocol 1, and cdlab speaks ", words[2])
    size <- as.numeric(words[4:5])
    entries <- as.numeric(words[6])
    header <- cdlab_parse_json(cdlab_read_line(source))
    problem <- header$problem
    problem$intercept <- isTRUE(problem$intercept)
    if (is.null(problem$loss))
        problem$loss <- list(name = switch(problem$kind, `least-squares` = , `elastic-net` = "squared",
                                           problem$kind))
    if (is.null(problem$penalty))
        problem$penalty <- list(name = "elastic-net", ridge = problem$ridge, lasso = problem$lasso)
    problem$stop <- header$stop
    problem$seed <- as.integer(words[7])
    problem$start <- readBin(source, "double", size[2])
    problem$b <- readBin(source, "double", size[1])
    values <- readBin(source, "double", entries)
    if (words[3] == "dense") {
        dim(values) <- size
        problem$A <- values
    } else {
        rows <- readBin(source, "integer", entries)
        starts <- readBin(source, "integer", size[2] + 1, size = 8)
        problem$A <- Matrix::sparseMatrix(rows, p = starts, x = values, dims = size, index1 = FALSE)
    }
    list(problem = problem, settings = header$settings)
}

# The packages and shared libraries in use, so that cdlab sees when they change.
cdlab_loaded <- function() {
    packages <- setdiff(loadedNamespaces(), "base")
    folders <- vapply(packages, getNamespaceInfo, "", "path")
    code <- c(file.path(folders, "DESCRIPTION"), file.path(folders, "R", paste0(packages, ".rdb")))
    libraries <- vapply(getLoadedDLLs(), `[[`, "", "path")
    maps <- if (file.exists("/proc/self/maps")) readLines("/proc/self/maps") # what those link to
    linked <- sub("^[^/]*", "", grep("^\\S+ r-xp [^/]*/", maps, value = TRUE))
    Filter(file.exists, unique(c(code, libraries[startsWith(libraries, "/")], linked)))
}

cdlab_budgets <- function(budget, stop) {
    if (budget == "tolerance") return(10^-seq(0, 24, by = 0.5))
    most <- ceiling(min(stop$max_steps, stop$max_passes, 1e9))
    unique(pmin(ceiling(1.2^(0:ceiling(log(most, 1.2)))), most))
}

# solver(problem, settings, budget) is called afresh with ever more iterations or an ever smaller
# tolerance, after two calls off the clock. It returns x, or list(x, steps, passes).
cdlab_serve <- function(solver, budget = c("iterations", "tolerance")) {
    budget <- match.arg(budget)
    source <- file("/dev/fd/3", "rb", raw = TRUE)
    sink <- file("/dev/fd/4", "wb", raw = TRUE)
    given <- cdlab_read_problem(source)
    budgets <- cdlab_budgets(budget, given$problem$stop)
    call <- function(k) {
        set.seed(given$problem$seed)
        began <- proc.time()
        result <- solver(given$problem, given$settings, budgets[k])
        seconds <- sum((proc.time() - began)[-3], na.rm = TRUE)
        count <- if (budget == "iterations") budgets[k] else k
        if (!is.list(result)) result <- list(x = result, steps = count, passes = count,
                                             uncounted = budget == "tolerance")
        c(result, seconds = max(seconds, 0))
    }
    reported <- character()
    answer <- function(word, result) {
        fresh <- setdiff(cdlab_loaded(), reported)
        reported <<- c(reported, fresh)
        remarks <- c(sprintf("loaded %s\n", fresh), if (isTRUE(result$uncounted)) "uncounted\n")
        line <- sprintf("%s %.0f %.17g %.17g %d\n", word, result$steps, result$passes,
                        result$seconds, length(result$x))
        text <- paste(c(remarks, line), collapse = "")
        writeBin(c(charToRaw(text), writeBin(as.double(result$x), raw())), sink)
        flush(sink)
    }

    for (warm_up in 1:2) call(1) # R compiles a function when it is called again
    best <- list(x = given$problem$start, steps = 0, passes = 0, seconds = 0)
    k <- 0
    while (nzchar(cdlab_read_line(source))) {
        further <- FALSE
        while (!further && k < length(budgets)) {
            result <- call(k <- k + 1)
            further <- result$steps > best$steps && result$passes > best$passes
        }
        if (further) best <- result
        answer(if (further) "point" else "last", best)
    }
}
