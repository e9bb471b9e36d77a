#include "problems/named_vector.h"

#include <jansson.h>
#include <math.h>

bool named_vector_fits(const cdlab_source *source, const cdlab_values *settings, const char *key,
                       cdlab_error *error)
{
    const size_t length = cdlab_get_length(settings, key);
    const bool intercept = cdlab_get_flag(settings, "intercept");
    return length == 0 || length == source->matrix.columns ||
           length == source->matrix.columns + intercept ||
           cdlab_fail(error, CDLAB_BAD_INPUT, "%s: has %zu entries, but the %s has %zu columns",
                      key, length, source->labels ? "data" : "matrix", source->matrix.columns);
}

static double constant_of(const cdlab_values *settings, const char *key, double otherwise)
{
    const double number = cdlab_get_number(settings, key);
    if (!isnan(number))
        return number;
    if (cdlab_text_is(settings, key, "ones"))
        return 1;
    return cdlab_text_is(settings, key, "zeros") ? 0 : otherwise;
}

double *named_vector(cdlab_pool *pool, const cdlab_problem *problem, const char *key,
                     double otherwise, uint64_t stream)
{
    const cdlab_values *settings = problem->settings;
    const size_t listed = cdlab_get_length(settings, key);
    const bool normal = cdlab_text_is(settings, key, "normal");
    const bool uniform = cdlab_text_is(settings, key, "uniform");
    const double constant = constant_of(settings, key, otherwise);
    cdlab_random random = {cdlab_get_count(settings, "seed") ^ stream << 56};
    double *v = cdlab_vector(pool, problem->coordinates);
    for (size_t i = 0; v && i < problem->coordinates; i++)
        v[i] = i < listed ? cdlab_get_item(settings, key, i)
               : normal   ? cdlab_random_normal(&random)
               : uniform  ? cdlab_random_uniform(&random)
                          : constant;
    return v;
}

const double *start_of_source(const cdlab_problem *problem)
{
    return json_object_get(problem->settings, "start") ? NULL : problem->source->start;
}

double *named_start(cdlab_pool *pool, const cdlab_problem *problem, double otherwise)
{
    const double *own = start_of_source(problem);
    double *start = named_vector(pool, problem, "start", otherwise, 2);
    for (size_t j = 0; own && start && j < problem->source->matrix.columns; j++)
        start[j] = own[j];
    return start;
}
