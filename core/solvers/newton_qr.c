/* Newton's system by QR. H is B'B for B = [W^(1/2) A; P^(1/2)], with W the rows' curvatures and P
 * the Hessian of the ridge and the penalty. The factor of B, its columns scaled, is as good as B's
 * condition number allows, and compensated products keep the gradient as good. */
#include "base/pool.h"
#include "linalg/factor/qr.h"
#include "linalg/kernels/compensated.h"
#include "solvers/newton_system.h"

#include <float.h>
#include <string.h>

enum { MOST_CHECKED = 8, MOST_REFINEMENTS = 20 };

typedef struct {
    newton *n;
    qr_factor qr;
    double *norms; /* of B's columns, before any centring: their rounding is a share of that */
    double *spread, *rows; /* for all coordinates, and for the rows */
    double *z, *product;   /* and twice for the free ones */
} orthogonal_solver;

/* Either dense or a builder. */
typedef struct {
    cdlab_matrix matrix;
    double *dense;
    cdlab_builder *builder;
} stacked;

static void put(const stacked *b, size_t i, size_t j, double value)
{
    if (b->dense)
        b->dense[i + j * b->matrix.rows] = value;
    else if (value != 0)
        cdlab_builder_add(b->builder, i, j, value);
}

static size_t group_end(const linear_system *s, size_t first)
{
    size_t end = first + 1;
    while (s->groups && end < s->count && s->groups[end] == s->groups[first])
        end++;
    return end;
}

/* D - cc' has the root (I - a ww') D^(1/2), for w = D^(-1/2) c and a = 1 / (1 + sqrt(1 - w'w)). */
static void put_penalty(const orthogonal_solver *o, const stacked *b, size_t first, size_t end)
{
    const linear_system *s = &o->n->system;
    const size_t rows = s->reader->matrix->rows;
    double squares = 0;
    for (size_t k = first; k < end; k++) {
        o->z[k] = s->shifts[k] > 0 ? s->couplings[k] / sqrt(s->shifts[k]) : 0;
        squares += o->z[k] * o->z[k];
    }
    const double a = 1 / (1 + sqrt(fmax(1 - squares, 0)));
    for (size_t l = first; l < end; l++)
        for (size_t k = first; s->shifts[l] > 0 && k < end; k++)
            put(b, rows + k, l,
                ((k == l) - a * o->z[k] * o->z[l]) * sqrt(s->shifts[l]) / o->norms[l]);
}

static void put_column(const orthogonal_solver *o, const stacked *b, size_t k)
{
    const linear_system *s = &o->n->system;
    const cdlab_column column = cdlab_read_column(s->reader, s->free[k]);
    const double *offsets = o->n->it->f->offsets, offset = offsets ? offsets[s->free[k]] : 0;
    double squares = s->shifts[k];
    for (size_t e = 0; e < column.count; e++)
        squares += (pow(column_value(&column, e), 2) + offset * offset) *
                   s->curvatures[column_row(&column, e)];
    o->norms[k] = sqrt(fmax(squares, DBL_MIN));
    for (size_t e = 0; e < column.count; e++)
        put(b, column_row(&column, e), k,
            column_value(&column, e) * sqrt(s->curvatures[column_row(&column, e)]) / o->norms[k]);
}

static bool factorise(orthogonal_solver *o, cdlab_pool *scratch)
{
    const linear_system *s = &o->n->system;
    bool shifted = false;
    for (size_t k = 0; k < s->count; k++)
        shifted |= s->shifts[k] > 0;
    const size_t rows = s->reader->matrix->rows + (shifted ? s->count : 0);
    stacked b = {0};
    if (!matrix_is_dense(s->reader->matrix))
        b.builder = cdlab_builder_create(scratch, rows, s->count);
    else if (qr_dense_fits(rows, s->count))
        b.dense = matrix_create_dense(scratch, rows, s->count, &b.matrix);
    if (!b.dense && !b.builder)
        return false;
    for (size_t k = 0; k < s->count; k++)
        put_column(o, &b, k);
    for (size_t first = 0; shifted && first < s->count; first = group_end(s, first))
        put_penalty(o, &b, first, group_end(s, first));
    return (b.dense || cdlab_builder_finish(b.builder, &b.matrix, IGNORE_ERROR)) &&
           qr_factorise(&o->qr, scratch, &b.matrix, qr_rounding(rows));
}

/* v <- H^-1 v */
static void solve(const orthogonal_solver *o, double *v)
{
    for (size_t k = 0; k < o->n->system.count; k++)
        v[k] /= o->norms[k];
    qr_solve(&o->qr, v);
    for (size_t k = 0; k < o->n->system.count; k++)
        v[k] /= o->norms[k];
}

/* ax = A v, for a vector of the free coordinates. */
static void multiply_free(const orthogonal_solver *o, const double *v, double *ax)
{
    linear_system *s = &o->n->system;
    for (size_t k = 0; k < s->count; k++)
        o->spread[s->free[k]] = v[k];
    compensated_residual(s->reader, o->spread, NULL, ax);
    s->columns += (int64_t)s->count;
}

/* product = H z, but for the couplings. Returns z'Hz. */
static double multiply(const orthogonal_solver *o)
{
    const linear_system *s = &o->n->system;
    double curvature = 0;
    multiply_free(o, o->z, o->rows);
    for (size_t i = 0; i < s->reader->matrix->rows; i++) {
        curvature += s->curvatures[i] * o->rows[i] * o->rows[i];
        o->rows[i] *= s->curvatures[i];
    }
    for (size_t k = 0; k < s->count; k++) {
        o->product[k] = compensated_dot(s->reader, s->free[k], o->rows) + s->shifts[k] * o->z[k];
        curvature += s->shifts[k] * o->z[k] * o->z[k];
    }
    return curvature;
}

/* A column that was left out as dependent may differ from its combination of the others by more
 * than the rounding of their entries. Then there is a direction z that no step can follow, and the
 * decrement along it is hidden. */
static void check_dependent(const orthogonal_solver *o, size_t dependent)
{
    const size_t count = o->n->system.count;
    memset(o->z, 0, count * sizeof *o->z);
    o->z[dependent] = 1 / o->norms[dependent];
    double curvature = multiply(o), before = INFINITY;
    for (int round = 0; round < MOST_REFINEMENTS && curvature < before / 2; round++) {
        solve(o, o->product);
        for (size_t k = 0; k < count; k++)
            o->z[k] -= o->product[k];
        before = curvature;
        curvature = multiply(o);
    }
    double size = 0, slope = 0;
    for (size_t k = 0; k < count; k++) {
        size += fabs(o->z[k]) * o->norms[k];
        slope += o->z[k] * o->n->gradient[k];
    }
    if (curvature > 0)
        *(sqrt(curvature) > DBL_EPSILON * size ? &o->n->hidden : &o->n->ignored) +=
            slope * slope / curvature;
}

static void find_direction(const orthogonal_solver *o)
{
    newton *n = o->n;
    linear_system *s = &n->system;
    iterate_reset(n->it);
    for (size_t k = 0; k < s->count; k++) {
        n->gradient[k] +=
            n->it->f->weight * compensated_dot(s->reader, s->free[k], n->it->residual);
        s->direction[k] = -n->gradient[k];
    }
    s->columns += 3 * (int64_t)s->count;
    solve(o, s->direction);
    multiply_free(o, s->direction, s->change);
    n->hidden = n->ignored = 0;
    for (size_t k = o->qr.rank; k < s->count && k < o->qr.rank + MOST_CHECKED; k++)
        check_dependent(o, o->qr.order[k]);
}

bool newton_solve_by_qr(newton *n)
{
    const size_t count = n->system.count;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    orthogonal_solver o = {.n = n,
                           .norms = cdlab_vector(scratch, count),
                           .spread = cdlab_vector(scratch, n->it->f->coordinates),
                           .rows = cdlab_vector(scratch, n->it->f->rows.count),
                           .z = cdlab_vector(scratch, count),
                           .product = cdlab_vector(scratch, count)};
    const bool ok = pool_is_ok(scratch) && factorise(&o, scratch);
    if (ok)
        find_direction(&o);
    return ok;
}
