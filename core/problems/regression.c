/* The three kinds of problem on a data set: least squares, the elastic net and logistic
 * regression. None has an intercept, and the data is never rescaled. */
#include "linalg/matrix.h"
#include "problems/named_vector.h"
#include "problems/optimum.h"

static const char start_help[] = "the first x, or one value for all of it; by default zeros";
static const char ridge_help[] = "the weight of |x|^2";

static const cdlab_parameter least_squares_parameters[] = {
    {"start", CDLAB_NUMBER | CDLAB_NUMBERS, "null", start_help}, {0}};

static const cdlab_parameter elastic_net_parameters[] = {
    {"ridge", CDLAB_NUMBER, "0", ridge_help, 0, 1e100},
    {"lasso", CDLAB_NUMBER, "0", "the weight of |x|_1", 0, 1e100},
    {"start", CDLAB_NUMBER | CDLAB_NUMBERS, "null", start_help},
    {0}};

static const cdlab_parameter logistic_parameters[] = {
    {"ridge", CDLAB_NUMBER, "0", ridge_help, 0, 1e100},
    {"start", CDLAB_NUMBER | CDLAB_NUMBERS, "null", start_help},
    {0}};

static bool admits(const cdlab_source *source, const cdlab_values *settings, cdlab_error *error)
{
    if (!named_vector_fits(source, settings, "start", error))
        return false;
    for (size_t i = 0; i < source->matrix.rows; i++)
        if (!isfinite(source->labels[i]))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "the label of row %zu is not finite", i + 1);
    return true;
}

/* The two label values, the lower first. They are equal if there is only one. */
static bool find_classes(const cdlab_source *source, double classes[2], cdlab_error *error)
{
    classes[0] = classes[1] = source->labels[0];
    for (size_t i = 1; i < source->matrix.rows; i++) {
        const double label = source->labels[i];
        if (label == classes[0] || label == classes[1])
            continue;
        if (classes[0] != classes[1])
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "logistic regression needs two label values, but after %.15g and "
                              "%.15g row %zu has a third, %.15g",
                              classes[0], classes[1], i + 1, label);
        classes[label > classes[0]] = label;
    }
    return true;
}

static bool admits_classes(const cdlab_source *source, const cdlab_values *settings,
                           cdlab_error *error)
{
    double classes[2];
    return admits(source, settings, error) && find_classes(source, classes, error);
}

/* The lower value becomes -1 and the higher +1. A lone value goes by its sign. */
static bool map_labels(cdlab_problem *problem, cdlab_pool *pool, cdlab_error *error)
{
    double classes[2];
    double *signs = cdlab_vector(pool, problem->matrix->rows);
    if (!cdlab_pool_ok(pool, error) || !find_classes(problem->source, classes, error))
        return false;
    const bool lone = classes[0] == classes[1];
    for (size_t i = 0; i < problem->matrix->rows; i++)
        signs[i] = problem->source->labels[i] > (lone ? 0 : classes[0]) ? 1 : -1;
    if (lone)
        cdlab_add_note(problem->facts, "Every label is %.15g, which is read as %+.0f.", classes[0],
                       signs[0]);
    else if (classes[0] != -1 || classes[1] != 1)
        cdlab_add_note(problem->facts, "The label %.15g is read as -1, and %.15g as +1.",
                       classes[0], classes[1]);
    problem->target = signs;
    return true;
}

static bool define(cdlab_problem *problem, cdlab_pool *pool, const memo *cache, cdlab_error *error)
{
    const bool logistic = problem->kind == CDLAB_LOGISTIC;
    problem->target = problem->source->labels;
    if (!admits(problem->source, problem->settings, error) ||
        (logistic && !map_labels(problem, pool, error)))
        return false;
    problem->weight = problem->kind == CDLAB_LEAST_SQUARES ? 2 : 1 / (double)problem->matrix->rows;
    problem->ridge = fmax(cdlab_get_number(problem->settings, "ridge"), 0); /* NaN if absent */
    problem->lasso = fmax(cdlab_get_number(problem->settings, "lasso"), 0);
    problem->start = start_of_source(problem);
    if (!problem->start)
        problem->start = named_vector(pool, problem, "start", 0, 0);
    double *diagonal = matrix_column_squares(pool, problem->matrix);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t j = 0; j < problem->coordinates; j++) {
        diagonal[j] *= logistic ? problem->weight / 4 : problem->weight;
        if (!isfinite(diagonal[j]))
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "feature %zu has a value that is not finite, or too large to square",
                              j + 1);
    }
    problem->diagonal = diagonal;
    return optimum_certify(problem, pool, cache, error);
}

static void measure(const cdlab_problem *problem, cdlab_reader *reader, const double *x,
                    double *work, double *values)
{
    const kept_loss loss = {problem, reader, loss_kernels(isa_chosen()), work, work};
    loss_image(problem, reader, x, work);
    loss_measure(&loss, x, values);
}

static const char *const measures[] = {"error", "objective", "distance", NULL};

const problem_kind least_squares_kind = {.name = "least-squares",
                                         .help = "|y - X beta|^2",
                                         .kind = CDLAB_LEAST_SQUARES,
                                         .role = CDLAB_ROLE_DATA,
                                         .parameters = least_squares_parameters,
                                         .measures = measures,
                                         .error_label = "f - f*",
                                         .below = 1e-9,
                                         .vectors = 14,
                                         .admits = admits,
                                         .define = define,
                                         .measure = measure};

const problem_kind elastic_net_kind = {.name = "elastic-net",
                                       .help = "|b - Ax|^2 / (2n) + ridge |x|^2 + lasso |x|_1",
                                       .kind = CDLAB_ELASTIC_NET,
                                       .role = CDLAB_ROLE_DATA,
                                       .parameters = elastic_net_parameters,
                                       .measures = measures,
                                       .error_label = "f - f*",
                                       .below = 1e-9,
                                       .vectors = 14,
                                       .admits = admits,
                                       .define = define,
                                       .measure = measure};

const problem_kind logistic_kind = {.name = "logistic",
                                    .help = "the mean logistic loss + ridge |x|^2",
                                    .kind = CDLAB_LOGISTIC,
                                    .role = CDLAB_ROLE_DATA,
                                    .parameters = logistic_parameters,
                                    .measures = measures,
                                    .error_label = "f - f*",
                                    .below = 1e-9,
                                    .vectors = 14,
                                    .admits = admits_classes,
                                    .define = define,
                                    .measure = measure};
