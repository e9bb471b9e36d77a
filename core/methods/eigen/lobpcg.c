/* Locally optimal preconditioned conjugate gradients (Knyazev, 2001), for one vector: the best
 * Rayleigh quotient on the span of x, its preconditioned residual and the last step. The
 * preconditioner is the diagonal, which is most of a many-body Hamiltonian. */
#include "linalg/symmetric.h"
#include "methods/eigen/methods.h"

#include <lapacke.h>
#include <string.h>

enum { POINT, SEARCH, LAST_STEP, SPAN };
enum { BLOCK = 512 }; /* rows of all six vectors that stay in the first cache */
enum { SPARSE_ONE_IN = 16 };
#define ROUNDING (4 * DBL_EPSILON) /* of a residual, as a share of rho */
#define INDEPENDENT 1e-10 /* the least share of a vector's square that is across the others */

typedef struct {
    eigen_run run;
    double *basis[SPAN], *products[SPAN]; /* V and AV */
    size_t size;                          /* of the span: there is no last step at first */
    double top;                           /* the largest A_jj */
    double residual;                      /* |z - rho x| / |x| */
} lobpcg;

/* Returns the columns read. While the direction is sparse, its own columns beat a product. */
static size_t find_direction(lobpcg *s)
{
    const eigen_iterate *it = &s->run.it;
    const double rho = it->xz / it->nu, pole = fmax(rho, s->top) + s->residual;
    double *w = s->basis[SEARCH];
    size_t nonzeros = 0;
    for (size_t j = 0; j < it->n; j++) {
        w[j] = (it->z[j] - rho * it->x[j]) / (pole - it->diagonal[j]);
        nonzeros += w[j] != 0;
    }
    if (nonzeros > it->n / SPARSE_ONE_IN) {
        symmetric_multiply(it->reader, w, s->products[SEARCH]);
        return it->n;
    }
    memset(s->products[SEARCH], 0, it->n * sizeof *w);
    eigen_add_columns(it, w, s->products[SEARCH]);
    return nonzeros;
}

/* The upper triangles of V'V and V'(A - rho I)V, by columns. */
typedef struct {
    double gram[SPAN][SPAN], action[SPAN][SPAN];
} projection;

static projection project(const lobpcg *s)
{
    const eigen_iterate *it = &s->run.it;
    projection p = {0};
    for (size_t first = 0; first < it->n; first += BLOCK)
        for (size_t b = 0; b < s->size; b++)
            for (size_t a = 0; a <= b; a++) {
                const size_t rows = it->n - first < BLOCK ? it->n - first : BLOCK;
                const cdlab_column v = column_of(s->basis[a] + first, rows);
                const double overlap = it->reader->kernels->dot(&v, s->basis[b] + first);
                p.gram[b][a] += overlap;
                p.action[b][a] += it->reader->kernels->dot(&v, s->products[b] + first) -
                                  it->xz / it->nu * overlap;
            }
    return p;
}

/* The best combination of the first `size` vectors, and by how much it raises rho. False if they
 * are too nearly dependent for that to be trusted. */
static bool rayleigh_ritz(projection p, size_t size, double *weights, double *rise)
{
    const double last_square = p.gram[size - 1][size - 1];
    double values[SPAN], work[16 * SPAN];
    if (LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'V', 'U', (lapack_int)size, p.action[0], SPAN,
                           p.gram[0], SPAN, values, work, 16 * SPAN) != 0)
        return false;
    for (size_t a = 0; a < SPAN; a++)
        weights[a] = a < size ? p.action[size - 1][a] : 0;
    *rise = values[size - 1];
    const double pivot = p.gram[size - 1][size - 1]; /* of the Cholesky factor */
    return pivot * pivot > INDEPENDENT * last_square;
}

/* The new x has unit length and the Rayleigh quotient rho. */
static void combine(lobpcg *s, const double *weights, double rho)
{
    const double keep = weights[POINT], along = weights[SEARCH], again = weights[LAST_STEP];
    const double *w = s->basis[SEARCH], *aw = s->products[SEARCH];
    double *p = s->basis[LAST_STEP], *ap = s->products[LAST_STEP];
    eigen_iterate *it = &s->run.it;
    double *xs = it->x, *zs = it->z, square = 0, error = 0, nu = 0;
    for (size_t j = 0; j < it->n; j++) {
        const double step = along * w[j] + again * p[j], a_step = along * aw[j] + again * ap[j];
        const double x = keep * xs[j] + step, z = keep * zs[j] + a_step, r = z - rho * x;
        p[j] = step;
        ap[j] = a_step;
        xs[j] = x;
        zs[j] = z;
        square += r * r;
        error += r * x;
        nu += x * x;
    }
    it->nu = nu;
    it->xz = rho * nu + error;
    s->residual = sqrt(square / nu);
    s->run.deficit = (s->run.reference->eigenvalue - rho) * nu - error;
}

static bool take_step(void *state, cdlab_cost *cost)
{
    lobpcg *s = state;
    const double rho = s->run.it.xz / s->run.it.nu;
    if (!(s->residual > ROUNDING * fabs(rho)))
        return false;
    eigen_run_count_start(&s->run, cost);
    cost->columns += (int64_t)find_direction(s);
    const projection p = project(s);
    double weights[SPAN] = {0}, rise = 0;
    while (s->size > SEARCH && !rayleigh_ritz(p, s->size, weights, &rise))
        s->size--;
    if (s->size == SEARCH)
        return false;
    combine(s, weights, rho + rise);
    s->size = SPAN;
    return true;
}

static void *create(const cdlab_setup *setup, const void *variant, cdlab_error *error)
{
    (void)variant, (void)error;
    const size_t n = setup->problem->coordinates;
    lobpcg fresh = {eigen_run_begin(setup, take_step, true), .size = LAST_STEP,
                    .top = vector_largest(n, setup->problem->diagonal)};
    const eigen_iterate *it = &fresh.run.it;
    for (size_t a = 0; a < SPAN; a++) {
        fresh.basis[a] = a == POINT ? it->x : cdlab_vector(setup->pool, n);
        fresh.products[a] = a == POINT ? it->z : cdlab_vector(setup->pool, n);
    }
    lobpcg *s = pool_keep(setup->pool, &fresh, sizeof fresh);
    if (s)
        combine(s, (const double[SPAN]){1 / sqrt(it->nu)}, it->xz / it->nu);
    return s;
}

const cdlab_method lobpcg_method = {
    .name = "lobpcg",
    .label = "LOBPCG",
    .help =
        "locally optimal conjugate gradients with a diagonal preconditioner, a baseline of ours",
    EIGEN_RUN,
    .create = create};
