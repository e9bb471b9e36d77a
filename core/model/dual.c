#include "model/dual.h"
#include "model/component.h"

#include <float.h>

#define FAR_OUT 1e150       /* a prediction at which a loss's slope has reached its limit */
#define LARGEST_LIMIT 1e120 /* and a slope that is larger there has none */

enum { MOST_SECANT_STEPS = 200 };

static const dual_model *dual_of(const double *numbers)
{
    return (const dual_model *)numbers;
}

/* ---- The loss: the conjugate of a ridge and a penalty -------------------------------------- */

/* Entry j of x, for that entry u of A'y. The loss's labels are the numbers j. */
static double primal_entry(const dual_model *dual, double label, double u)
{
    double x = dual->scale * u;
    const double step = 1 / (2 * dual->primal->ridge);
    penalty_prox_block(dual->primal, (block){(size_t)label, 1}, &step, &x);
    return x;
}

static double shrunk_value(const cdlab_rows *rows)
{
    const dual_model *dual = dual_of(rows->numbers);
    const model *primal = dual->primal;
    double sum = 0;
    for (size_t k = 0; k < rows->count; k++) {
        const double u = rows->predictions[k], x = primal_entry(dual, rows->labels[k], u);
        sum -= x * (primal->weight * u + primal->ridge * x) +
               penalty_value_block(primal, (block){(size_t)rows->labels[k], 1}, &x);
    }
    return sum / dual->f.weight;
}

static void shrunk_slopes(const cdlab_rows *rows, double *slopes)
{
    const dual_model *dual = dual_of(rows->numbers);
    for (size_t k = 0; k < rows->count; k++)
        slopes[k] = primal_entry(dual, rows->labels[k], rows->predictions[k]) / dual->scale;
}

static const cdlab_loss shrunk_loss = {CDLAB_SIZE(cdlab_loss), "conjugate", .value = shrunk_value,
                                       .slopes = shrunk_slopes};

/* ---- The penalty: the conjugate of the loss, less its ridge -------------------------------- */

static double clamp(double v, const linear_piece *piece)
{
    const double above = v > piece->low ? v : piece->low;
    return above < piece->high ? above : piece->high;
}

static double linear_value(const cdlab_block *part, const double *y)
{
    const linear_piece *pieces = dual_of(part->numbers)->domains + part->first;
    double sum = 0;
    for (size_t k = 0; k < part->count; k++)
        sum += y[k] == clamp(y[k], pieces + k) ? pieces[k].slope * y[k] : INFINITY;
    return sum;
}

static void linear_prox(const cdlab_block *part, const double *steps, double *y)
{
    const linear_piece *pieces = dual_of(part->numbers)->domains + part->first;
    for (size_t k = 0; k < part->count; k++)
        y[k] = clamp(y[k] - steps[k] * pieces[k].slope, pieces + k);
}

static void linear_faces(const cdlab_block *part, const double *y, cdlab_face *faces)
{
    const linear_piece *pieces = dual_of(part->numbers)->domains + part->first;
    for (size_t k = 0; k < part->count; k++)
        faces[k] = pieces[k].low < y[k] && y[k] < pieces[k].high
                       ? (cdlab_face){pieces[k].low, pieces[k].high, pieces[k].slope}
                       : (cdlab_face){y[k], y[k]};
}

static const cdlab_penalty linear_penalty = {CDLAB_SIZE(cdlab_penalty), "conjugate",
                                             .value = linear_value, .prox = linear_prox,
                                             .faces = linear_faces};

static double slope_at(const model *f, size_t i, double u)
{
    double slope;
    f->loss.functions.slopes(&(cdlab_rows){1, f->target + i, &u, f->rows.numbers}, &slope);
    return slope;
}

static double curved_value(const cdlab_block *part, const double *y)
{
    const dual_model *dual = dual_of(part->numbers);
    const model *primal = dual->primal;
    const cdlab_rows rows = {part->count, primal->target + part->first, NULL, primal->rows.numbers};
    double squares = 0;
    for (size_t k = 0; k < part->count; k++)
        squares += y[k] * y[k];
    if (!isfinite(linear_value(part, y)))
        return INFINITY;
    return primal->weight * primal->loss.functions.conjugate(&rows, y) - dual->f.ridge * squares;
}

/* The slope l'(u) at the root of u + k l'(u) = c, whose left side rises by `least_rise` at least.
 * These are secant steps, with bisection where they leave the bracket or fail to shrink. */
static double slope_at_root(const model *f, size_t i, double k, double c, double least_rise)
{
    double u = 0, slope = slope_at(f, i, u), miss = k * slope - c;
    double low = fmin(0, -miss / least_rise), high = fmax(0, -miss / least_rise);
    double rise = fmax(1 + k * f->curvature_bound, 1), last = INFINITY, before_last = INFINITY;
    for (int step = 0; step < MOST_SECANT_STEPS; step++) {
        if (fabs(miss) <= 4 * DBL_EPSILON * (fabs(u) + fabs(c)))
            break;
        double next = u - miss / rise;
        if (!(next >= low && next <= high && fabs(next - u) < before_last))
            next = (low + high) / 2;
        if (next == u)
            break;
        slope = slope_at(f, i, next);
        const double next_miss = next + k * slope - c;
        rise = (next_miss - miss) / (next - u);
        before_last = last;
        last = fabs(next - u);
        u = next;
        miss = next_miss;
        *(miss < 0 ? &low : &high) = u;
    }
    return slope;
}

/* The proximal point is a slope of the loss, since the derivative of l* is the inverse of l'. */
static void curved_prox(const cdlab_block *part, const double *steps, double *y)
{
    const dual_model *dual = dual_of(part->numbers);
    const model *primal = dual->primal;
    const double bound = primal->curvature_bound;
    for (size_t k = 0; k < part->count; k++) {
        const size_t i = part->first + k;
        const double t = primal->weight * steps[k];
        if (t > 0)
            y[k] = slope_at_root(primal, i, 1 / t - 1 / bound, y[k] / t, fmin(1, bound / t));
        y[k] = clamp(y[k], dual->domains + i);
    }
}

static const cdlab_penalty curved_penalty = {CDLAB_SIZE(cdlab_penalty), "conjugate",
                                             .value = curved_value, .prox = curved_prox};

/* ---- The model ----------------------------------------------------------------------------- */

/* l* is finite between the limits of l', which enclose 0 since l is bounded below. Mostly they
 * depend on no more than the label's sign. */
static void find_domains(const model *primal, double tilt, linear_piece *domains)
{
    linear_piece known[2] = {{NAN}, {NAN}};
    const bool by_sign = primal->loss.functions.classifies || primal->loss.quadratic_conjugate;
    for (size_t i = 0; i < primal->rows.count; i++) {
        linear_piece *range = known + (primal->target[i] > 0);
        if (!by_sign || isnan(range->low)) {
            const double low = slope_at(primal, i, -FAR_OUT), high = slope_at(primal, i, FAR_OUT);
            range->low = low > -LARGEST_LIMIT ? fmin(low, 0) : -INFINITY;
            range->high = high < LARGEST_LIMIT ? fmax(high, 0) : INFINITY;
        }
        domains[i] = (linear_piece){range->low, range->high, tilt * primal->target[i]};
    }
}

const dual_model *dual_create(cdlab_pool *pool, const model *primal, const double *start)
{
    const bool of_system = primal->ridge == 0;
    dual_model *dual = cdlab_take(pool, 1, sizeof *dual);
    linear_piece *domains = cdlab_take(pool, primal->rows.count, sizeof *domains);
    double *target = cdlab_vector(pool, primal->coordinates);
    const cdlab_matrix *by_rows = matrix_transpose(pool, primal->matrix);
    if (!dual || !domains || !target || !by_rows)
        return NULL;
    for (size_t j = 0; j < primal->coordinates; j++)
        target[j] = of_system ? -start[j] : primal->penalty ? (double)j : 0;
    find_domains(primal, of_system ? -1 : primal->weight, domains);
    const double scale = of_system ? 1 : -primal->weight / (2 * primal->ridge);
    const double weight = of_system ? 1 : -primal->weight * scale;
    *dual = (dual_model){scale, {by_rows, target, weight}, primal, domains};

    model *f = &dual->f;
    const cdlab_loss *squared = component_named(&every_loss, NULL, "squared");
    if (!model_set_loss(f, pool, primal->penalty ? &shrunk_loss : squared, NULL))
        return NULL;
    f->rows.numbers = f->penalised.numbers = &dual->scale;
    if (!of_system && !primal->loss.has_kink)
        f->ridge = primal->weight / primal->curvature_bound / 2;
    f->penalty = primal->loss.quadratic_conjugate ? &linear_penalty : &curved_penalty;
    f->linear_pieces = primal->loss.quadratic_conjugate ? domains : NULL;
    f->linear = primal->loss.form == LOSS_SQUARED;
    return dual;
}

void dual_to_primal(const dual_model *dual, const iterate *y, double *x)
{
    const model *primal = dual->primal;
    for (size_t j = 0; j < primal->coordinates; j++)
        x[j] = primal->penalty ? primal_entry(dual, (double)j, y->ax[j]) : dual->scale * y->ax[j];
}
