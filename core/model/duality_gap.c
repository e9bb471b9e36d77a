/* For slopes s of the rows and v = -weight A's, the gap is a sum of terms that are not negative:
 *
 *     weight sum (l(u) + l*(s) - s u)  +  P(x) + P*(v) - v'x.
 *
 * The first is 0 while s is the residual itself. */
#include "model/duality_gap.h"
#include "base/pool.h"
#include "model/curvature.h"

typedef struct {
    iterate *it;
    size_t n;      /* the penalised coordinates */
    double *s, *v; /* the dual point */
    double *y, *steps;
} dual;

/* An intercept needs slopes that sum to 0. The side that weighs more is shrunk, since every value
 * between 0 and a slope has a finite conjugate. */
static void balance(size_t count, double *s)
{
    double sides[2] = {0};
    for (size_t i = 0; i < count; i++)
        sides[s[i] > 0] += fabs(s[i]);
    const double least = fmin(sides[0], sides[1]);
    for (size_t i = 0; i < count; i++)
        s[i] *= s[i] != 0 ? least / sides[s[i] > 0] : 0;
}

static double loss_term(dual *d, double share)
{
    const iterate *it = d->it;
    cdlab_rows rows = it->f->rows;
    rows.predictions = it->ax;
    for (size_t i = 0; i < rows.count; i++)
        d->s[i] *= share;
    return iterate_loss(it, it->ax) +
           it->f->weight * (it->f->loss.functions.conjugate(&rows, d->s) -
                            vector_dot(it->reader->kernels, rows.count, d->s, it->ax));
}

static double penalty_fall(const dual *d)
{
    return penalty_value(d->it->f, d->it->x, d->it->work) -
           penalty_value(d->it->f, d->y, d->it->work);
}

/* With a ridge, the supremum in the conjugate is attained at a proximal point y. */
static double ridge_term(dual *d, double ridge)
{
    const double *x = d->it->x;
    for (size_t j = 0; j < d->n; j++) {
        d->steps[j] = 1 / (2 * ridge);
        d->y[j] = d->steps[j] * d->v[j];
    }
    penalty_prox(d->it->f, d->steps, d->y, d->it->work);
    double sum = 0;
    for (size_t j = 0; j < d->n; j++)
        sum += (x[j] - d->y[j]) * (ridge * (x[j] + d->y[j]) - d->v[j]);
    return sum + penalty_fall(d);
}

/* A proximal step from x to y gives a subgradient of P at y that differs from v by (x - y) / step,
 * and the confinement bounds what that difference can gain. */
static double confined_gap(dual *d, const double *minimiser)
{
    const model *f = d->it->f;
    const double *x = d->it->x;
    const double largest = vector_largest(f->coordinates, f->diagonal);
    double sum = 0;
    for (size_t j = 0; j < f->coordinates; j++) {
        const bool own = !f->grouped && f->diagonal[j] > 0;
        d->steps[j] = step_for(own ? f->diagonal[j] : largest);
        d->y[j] = x[j] + d->steps[j] * d->v[j];
    }
    penalty_prox(f, d->steps, d->y, d->it->work);
    for (size_t j = 0; j < f->coordinates; j++) {
        const double multiplier = (x[j] - d->y[j]) / d->steps[j];
        sum +=
            d->v[j] * (d->y[j] - x[j]) + multiplier * d->y[j] + 2 * fabs(multiplier * minimiser[j]);
    }
    return sum + penalty_fall(d);
}

static void set_dual(dual *d, const double *s)
{
    iterate_loss_gradient(d->it, s, d->v);
    for (size_t j = 0; j < d->it->f->coordinates; j++)
        d->v[j] = -d->v[j];
}

static double find_gap(dual *d, const double *minimiser, const double *gradient)
{
    iterate *it = d->it;
    const bool intercept = it->f->intercept && !gradient;
    const bool square = it->f->loss.form == LOSS_OF_MATRIX;
    if (intercept)
        balance(it->f->rows.count, d->s);
    if (gradient)
        vector_add(it->reader->kernels, d->n, -1, gradient, d->v);
    else
        set_dual(d, d->s);
    if (it->f->ridge > 0)
        return ridge_term(d, it->f->ridge) + (intercept ? loss_term(d, 1) : 0);

    double conjugate = penalty_conjugate(it->f, d->v, it->work), share = 1;
    if (!isfinite(conjugate)) {
        share = 1 / fmax(penalty_dual_norm(it->f, d->v, it->work), 1);
        if (gradient && share == 0)
            return INFINITY;
        conjugate = share == 0 ? penalty_conjugate(it->f, d->y, it->work) : 0; /* y is still 0 */
    }
    if (minimiser && (share == 0 || (square && share < 1))) {
        if (intercept)
            set_dual(d, it->residual);
        return confined_gap(d, minimiser);
    }
    if (square && share < 1)
        return INFINITY;
    return penalty_value(it->f, it->x, it->work) + (isfinite(conjugate) ? conjugate : 0) -
           share * vector_dot(it->reader->kernels, d->n, d->v, it->x) +
           (intercept || share < 1 ? loss_term(d, share) : 0);
}

static double gap_of(iterate *it, const double *minimiser, const double *gradient)
{
    const size_t n = it->f->coordinates;
    const bool may_prox = !gradient || it->f->ridge > 0;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    dual d = {it,
              it->f->penalised.count,
              cdlab_copy(scratch, it->residual, it->f->rows.count),
              cdlab_vector(scratch, n),
              cdlab_vector(scratch, may_prox ? n : 0),
              cdlab_vector(scratch, may_prox ? n : 0)};
    return d.s && d.v && d.y && d.steps ? fabs(find_gap(&d, minimiser, gradient)) : NAN;
}

double duality_gap(iterate *it, const double *minimiser)
{
    return gap_of(it, minimiser, NULL);
}

double duality_gap_from(iterate *it, const double *gradient)
{
    return gap_of(it, NULL, gradient);
}

double duality_gap_unit(const model *f)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    iterate it;
    double unit = NAN;
    if (iterate_begin(&it, scratch, f, NULL)) {
        penalty_prox(f, NULL, it.x, it.work);
        iterate_reset(&it);
        unit = fmin(fabs(iterate_objective(&it)), INFINITY); /* an overflow may end as NaN */
    }
    return unit;
}
