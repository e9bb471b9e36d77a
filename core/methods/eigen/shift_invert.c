/* SI-GSL (Wang, Wang, Garber and Srebro, 2018): power steps on the inverse of s I - A. Each system
 * (s I - A) y = x is solved roughly, by greedy coordinate descent. */
#include "methods/eigen/methods.h"

typedef struct {
    eigen_run run; /* the outer iterate, of unit length */
    /* Holds y as x, A y + x as z and s as nu, so that nu x_j - z_j is the system's gradient. */
    eigen_iterate inner;
    const eigen_picker *picker;
    void *picks;
    double steps_a_solve, steps_taken;
    double tolerance, enough; /* a solve also ends at a step that gains only `enough` */
} inverse_iteration;

/* y = x / (s - x'A x) is the solution if x is an eigenvector. */
static void begin_solve(inverse_iteration *s)
{
    const eigen_iterate *it = &s->run.it;
    const double scale = 1 / (s->inner.nu - it->xz);
    for (size_t j = 0; j < it->n; j++) {
        s->inner.x[j] = scale * it->x[j];
        s->inner.z[j] = scale * it->z[j] + it->x[j];
    }
    s->picker->restart(s->picks);
    s->steps_taken = 0;
}

static void end_solve(inverse_iteration *s)
{
    eigen_iterate *it = &s->run.it;
    for (size_t j = 0; j < it->n; j++) {
        it->z[j] = s->inner.z[j] - it->x[j];
        it->x[j] = s->inner.x[j];
    }
    eigen_run_normalise(&s->run);
}

static bool take_step(void *state, cdlab_cost *cost)
{
    inverse_iteration *s = state;
    const eigen_iterate *inner = &s->inner;
    size_t j;
    bool solved = s->picker->pick(s->picks, &j) == 0;
    if (solved && s->steps_taken == 0)
        return false;
    if (!solved) {
        const double curvature = inner->nu - inner->diagonal[j];
        const double step = (inner->z[j] - inner->nu * inner->x[j]) / curvature;
        const double gain = step * step * curvature;
        if (s->steps_taken == 0)
            s->enough = s->tolerance * s->tolerance * gain;
        solved = gain <= s->enough;
        s->picker->move(s->picks, 1, &j, &step);
        cost->columns++;
        s->steps_taken++;
    }
    if (solved || s->steps_taken >= s->steps_a_solve) {
        end_solve(s);
        begin_solve(s);
    }
    return true;
}

/* A quarter of the eigengap above the estimate. A multiple eigenvalue counts as a gap of 1%. */
static double shift_of(const cdlab_setup *setup)
{
    const eigen_detail *reference = setup->problem->detail;
    const double lambda = reference->eigenvalue;
    const double gap = reference->separation > 0 ? reference->separation : lambda / 100;
    return cdlab_get_number(setup->settings, "estimate") * lambda + gap / 4;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const size_t n = setup->problem->coordinates;
    const eigen_rule rule = {SCORE_LIPSCHITZ, INFINITY, 1, false};
    const inverse_iteration fresh = {
        .run = eigen_run_begin(setup, take_step, true),
        .picker = eigen_picker_for(&rule, setup->problem->matrix),
        .steps_a_solve = cdlab_get_number(setup->settings, "inner_passes") * (double)n,
        .tolerance = cdlab_get_number(setup->settings, "inner_tolerance")};
    double *y = cdlab_vector(setup->pool, n), *z = cdlab_vector(setup->pool, n);
    inverse_iteration *s = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (!s)
        return NULL;
    eigen_run_normalise(&s->run);
    s->inner = (eigen_iterate){n, s->run.it.diagonal, s->run.it.reader, y, z, shift_of(setup)};
    s->picks = s->picker->create(setup->pool, &s->inner, &rule, setup->random);
    if (!s->picks)
        return NULL;
    begin_solve(s);
    return s;
}

const cdlab_method shift_invert_method = {
    .name = "si-gsl",
    .label = "SI-GSL({estimate})",
    .help = "shift-and-invert power steps, solved by Gauss-Southwell-Lipschitz descent",
    EIGEN_RUN,
    .parameters =
        (const cdlab_parameter[]){
            {"estimate", CDLAB_NUMBER, "1",
             "the leading eigenvalue that the method is told, as a multiple of the true one", 1,
             1e6},
            {"inner_passes", CDLAB_NUMBER, "4", "spent on each linear system", DBL_MIN, 1e6},
            {"inner_tolerance", CDLAB_NUMBER, "null",
             "ends a solve sooner, when its largest score has fallen to this share of the first", 0,
             1},
            {0}},
    .create = create};
