/* The cdlab command with one more method: over-relaxed cyclic descent for least squares. */
#include <cdlab.h>

typedef struct {
    const cdlab_problem *problem;
    cdlab_reader *reader;
    double omega;
    double *x, *residual; /* Ax - b */
} relaxation;

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant;
    const cdlab_problem *problem = setup->problem;
    relaxation *run = cdlab_take(setup->pool, 1, sizeof *run);
    cdlab_reader *reader = cdlab_reader_create(setup->pool, problem->matrix);
    double *x = cdlab_copy(setup->pool, problem->start, problem->coordinates);
    double *residual = cdlab_vector(setup->pool, problem->matrix->rows);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    cdlab_multiply(reader, x, residual);
    for (size_t i = 0; i < problem->matrix->rows; i++)
        residual[i] -= problem->target[i];
    *run = (relaxation){problem, reader, cdlab_get_number(setup->settings, "omega"), x, residual};
    return run;
}

/* x_j -= omega g_j / L_j, for each j in turn. */
static cdlab_progress advance(void *state, const cdlab_goal *goal, cdlab_cost *cost)
{
    relaxation *run = state;
    const cdlab_problem *problem = run->problem;
    for (; cdlab_short_of(goal, cost); cost->steps++, cost->columns++) {
        const size_t j = (size_t)cost->steps % problem->coordinates;
        if (problem->diagonal[j] == 0)
            continue;
        const double slope = problem->weight * cdlab_column_dot(run->reader, j, run->residual);
        const double change = -run->omega * slope / problem->diagonal[j];
        run->x[j] += change;
        cdlab_column_add(run->reader, j, change, run->residual);
    }
    return CDLAB_MOVING;
}

static const double *point(void *state)
{
    return ((relaxation *)state)->x;
}

static const cdlab_parameter parameters[] = {
    {"omega", CDLAB_NUMBER, "1.5", "the multiple of the exact step", .least = 0, .most = 2}, {0}};

static const cdlab_method relaxed = {.name = "relaxed",
                                     .label = "Relaxed({omega})",
                                     .help = "cyclic descent with over-relaxed steps",
                                     .kinds = CDLAB_LEAST_SQUARES,
                                     .parameters = parameters,
                                     .create = create,
                                     .advance = advance,
                                     .point = point};

int main(int argc, char **argv)
{
    const cdlab_method *const methods[] = {&relaxed, NULL};
    const cdlab_driver mine = {.name = "mine", .methods = methods};
    const cdlab_driver *const drivers[] = {&mine, NULL};
    return cdlab_main(argc, argv, drivers);
}
