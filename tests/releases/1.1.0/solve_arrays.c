/* Two solves with no spec and no files: one on the caller's arrays, one on a column callback. */
#include <cdlab.h>

#include <stdio.h>

static bool solve(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                  const char *settings, cdlab_error *error)
{
    const cdlab_stop stop = {.below = 1e-14, .max_passes = 10000};
    const cdlab_result *result = cdlab_solve(pool, problem, method, settings, &stop, 1, error);
    if (!result)
        return false;
    printf("%s: %s after %lld steps, f = %.6f, x = %.4f %.4f %.4f\n", method,
           cdlab_ending_name(result->ending), (long long)result->cost.steps, result->objective,
           result->x[0], result->x[1], result->x[2]);
    return true;
}

/* Minimises |y - X beta|^2. The matrix is stored by columns. */
static bool fit_arrays(cdlab_pool *pool, cdlab_error *error)
{
    static const double x[] = {1, 0, 1, 2, 2, 1, 0, 1, 0, 1, 3, 1}, y[] = {1, 2, 3, 4};
    const cdlab_source data = {
        .matrix = {.storage = CDLAB_DENSE, .rows = 4, .columns = 3, .values = x}, .labels = y};
    const cdlab_problem *problem = cdlab_define(pool, "least-squares", &data, NULL, error);
    return problem && solve(pool, problem, "gcd", NULL, error);
}

/* Column j of the tridiagonal matrix with 2 on its diagonal and -1 beside it. */
static size_t second_difference(const void *context, size_t j, int32_t *rows, double *values)
{
    const size_t n = *(const size_t *)context;
    size_t count = 0;
    for (size_t i = j ? j - 1 : 0; i <= j + 1 && i < n; i++, count++) {
        rows[count] = (int32_t)i;
        values[count] = i == j ? 2 : -1;
    }
    return count;
}

/* Minimises x'Ax / 2 - b'x with b all ones, for an A that is never stored. */
static bool solve_callback(cdlab_pool *pool, cdlab_error *error)
{
    static const size_t n = 50;
    const cdlab_source source = {.matrix = {.storage = CDLAB_CALLBACK,
                                            .rows = n,
                                            .columns = n,
                                            .column = second_difference,
                                            .context = &n,
                                            .widest = 3}};
    const cdlab_problem *problem =
        cdlab_define(pool, "quadratic", &source, "{\"rhs\": \"ones\"}", error);
    return problem && solve(pool, problem, "arcd", "{\"mu\": \"exact\"}", error);
}

int main(void)
{
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const bool ok = fit_arrays(pool, &error) && solve_callback(pool, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.text);
    cdlab_pool_destroy(pool);
    return ok ? 0 : 1;
}
