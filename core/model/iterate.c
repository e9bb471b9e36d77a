#include "model/iterate.h"
#include "base/pool.h"
#include "linalg/kernels/compensated.h"

#include <float.h>
#include <string.h>

enum { LABELS, PREDICTIONS, SLOPES, CURVATURES };

bool iterate_begin(iterate *it, cdlab_pool *pool, const model *f, const double *x)
{
    const size_t rows = f->matrix->rows, n = f->coordinates;
    *it = (iterate){.f = f,
                    .reader = cdlab_reader_create(pool, f->matrix),
                    .kernels = vector_kernels(isa_chosen()),
                    .ridge = f->ridge,
                    .x = padded_vector(pool, n),
                    .ax = padded_vector(pool, rows),
                    .work = cdlab_vector(pool, 2 * f->pieces.widest)};
    it->residual = f->loss.form == LOSS_OF_ROWS ? padded_vector(pool, rows) : it->ax;
    for (size_t k = 0; f->loss.form == LOSS_OF_ROWS && k < LENGTH(it->packed); k++)
        it->packed[k] = cdlab_vector(pool, rows);
    if (!pool_is_ok(pool))
        return false;
    if (x)
        memcpy(it->x, x, n * sizeof *x);
    iterate_reset(it);
    return true;
}

static cdlab_rows rows_with(const iterate *it, const double *ax)
{
    return (cdlab_rows){it->f->rows.count, it->f->rows.labels, ax, it->f->rows.numbers};
}

/* Whether the terms of Ax are far larger than their sum, as for times beside an intercept. */
static bool cancels(const iterate *it)
{
    const model *f = it->f;
    double terms = 0;
    for (size_t j = 0; f->loss.form != LOSS_OF_MATRIX && j < f->coordinates; j++)
        terms += it->x[j] * it->x[j] * f->diagonal[j];
    return terms >
           1e7 * f->weight * vector_dot(it->reader->kernels, it->f->rows.count, it->ax, it->ax);
}

void iterate_reset(iterate *it)
{
    const double *offset = it->f->loss.form == LOSS_OF_ROWS ? NULL : it->f->target;
    cdlab_multiply(it->reader, it->x, it->ax);
    if (offset)
        vector_add(it->reader->kernels, it->f->rows.count, -1, offset, it->ax);
    it->cancels = cancels(it) && compensated_residual(it->reader, it->x, offset, it->ax);
    iterate_refresh(it);
}

void iterate_refresh(iterate *it)
{
    const cdlab_rows rows = rows_with(it, it->ax);
    it->moves = 0;
    if (it->residual != it->ax)
        it->f->loss.functions.slopes(&rows, it->residual);
}

/* The rows are packed a batch at a time, so that the loss works on whole vectors. */
static void move_sparse(iterate *it, const cdlab_column *column, double delta)
{
    enum { BATCH = 128 };
    double labels[BATCH], ax[BATCH], slopes[BATCH];
    const double *all_labels = it->f->rows.labels;
    for (size_t first = 0; first < column->count; first += BATCH) {
        const size_t count = column->count - first < BATCH ? column->count - first : BATCH;
        const int32_t *rows = column->rows + first;
        for (size_t k = 0; k < count; k++) {
            labels[k] = all_labels[rows[k]];
            ax[k] = it->ax[rows[k]] += delta * column->values[first + k];
        }
        it->f->loss.functions.slopes(&(cdlab_rows){count, labels, ax, it->f->rows.numbers}, slopes);
        for (size_t k = 0; k < count; k++)
            it->residual[rows[k]] = slopes[k];
    }
}

static bool moves_are_fused(const iterate *it)
{
    return it->f->loss.move_and_dot && matrix_is_dense(it->reader->matrix);
}

static double move_and_dot(iterate *it, pending_move move, size_t j, size_t next)
{
    enum { MOVES_A_RENEWAL = 64 }; /* each may add a rounding error to the slopes */
    const fused_columns columns = fused_columns_of(it->reader->matrix, move, j, next);
    it->moves = (it->moves + 1) % MOVES_A_RENEWAL;
    return it->f->loss.move_and_dot(&columns, &it->f->rows, it->ax, it->residual, it->moves == 0);
}

void iterate_move(iterate *it, size_t j, double delta)
{
    if (delta == 0)
        return;
    if (moves_are_fused(it)) {
        move_and_dot(it, (pending_move){j, delta}, j, j);
        return;
    }
    const cdlab_column column = cdlab_read_column(it->reader, j);
    if (it->residual != it->ax && column.rows) {
        move_sparse(it, &column, delta);
        return;
    }
    it->reader->kernels->add(&column, delta, it->ax);
    iterate_refresh(it);
}

bool iterate_set_block(iterate *it, block b, const double *y)
{
    const bool dense = matrix_is_dense(it->reader->matrix);
    bool moved = false;
    for (size_t k = 0; k < b.count; k++) {
        const size_t j = block_member(b, k);
        const double delta = y[k] - it->x[j];
        it->x[j] = y[k];
        moved |= delta != 0;
        if (dense && delta != 0) /* one refresh serves the whole block */
            cdlab_column_add(it->reader, j, delta, it->ax);
        else
            iterate_move(it, j, delta);
    }
    if (dense && moved)
        iterate_refresh(it);
    return moved;
}

void extrapolate(size_t count, double momentum, double *now, double *previous)
{
    for (size_t i = 0; i < count; i++) {
        const double before = previous[i];
        previous[i] = now[i];
        now[i] += momentum * (now[i] - before);
    }
}

bool iterate_is_free(const iterate *it, size_t j)
{
    if (!penalty_has_faces(it->f) || it->f->grouped)
        return true;
    cdlab_face face;
    penalty_faces_block(it->f, (block){j, 1}, it->x + j, &face);
    return face.low < face.high;
}

double iterate_move_and_partial(iterate *it, pending_move move, size_t j, size_t next)
{
    const loss_kernels *loss = &it->f->loss;
    const double weight = it->f->weight;
    if (move.delta != 0 && moves_are_fused(it))
        return weight * move_and_dot(it, move, j, next);
    if (loss->form != LOSS_SQUARED) {
        iterate_move(it, move.j, move.delta);
        move.delta = 0;
    }
    return loss->form == LOSS_OF_MATRIX
               ? it->residual[j]
               : weight * matrix_add_and_dot(it->kernels, it->reader, move, it->residual, j,
                                             it->residual, next);
}

double iterate_partial(iterate *it, size_t j)
{
    const size_t next = j + 1 < it->f->coordinates ? j + 1 : 0;
    return iterate_move_and_partial(it, (pending_move){0}, j, next) +
           iterate_shift(it, j) * it->x[j];
}

void iterate_loss_gradient(const iterate *it, const double *residual, double *gradient)
{
    const size_t n = it->f->coordinates;
    for (size_t j = 0; j < n; j++)
        gradient[j] =
            it->f->loss.form == LOSS_OF_MATRIX
                ? residual[j]
                : it->f->weight * matrix_add_and_dot(it->kernels, it->reader, (pending_move){0},
                                                     NULL, j, residual, j + 1 < n ? j + 1 : j);
}

/* Forward differences of the slopes. The packed predictions are spent. */
static void estimate_curvatures(iterate *it, cdlab_rows rows, const double *slopes)
{
    double *shifted = it->packed[PREDICTIONS], *curvatures = it->packed[CURVATURES];
    for (size_t k = 0; k < rows.count; k++)
        shifted[k] = rows.predictions[k] + 1e-7 * (1 + fabs(rows.predictions[k]));
    rows.predictions = shifted;
    it->f->loss.functions.slopes(&rows, curvatures);
    for (size_t k = 0; k < rows.count; k++)
        curvatures[k] = fmax((curvatures[k] - slopes[k]) / (1e-7 * (1 + fabs(shifted[k]))), 0);
}

const double *iterate_curvatures(iterate *it, const cdlab_column *column)
{
    cdlab_rows rows = rows_with(it, it->ax);
    const double *slopes = it->residual;
    if (column && column->rows) {
        for (size_t k = 0; k < column->count; k++) {
            it->packed[LABELS][k] = rows.labels[column->rows[k]];
            it->packed[PREDICTIONS][k] = it->ax[column->rows[k]];
            it->packed[SLOPES][k] = it->residual[column->rows[k]];
        }
        rows =
            (cdlab_rows){column->count, it->packed[LABELS], it->packed[PREDICTIONS], rows.numbers};
        slopes = it->packed[SLOPES];
    }
    if (it->f->loss.functions.curvatures)
        it->f->loss.functions.curvatures(&rows, slopes, it->packed[CURVATURES]);
    else
        estimate_curvatures(it, rows, slopes);
    return it->packed[CURVATURES];
}

/* Newton's method on a monotone slope. Until its root is bracketed the steps grow geometrically,
 * since the curvature may be 0, or there may be no root. */
double iterate_fit_intercept(iterate *it)
{
    enum { MOST_ROUNDS = 300, FREE_ROUNDS = 4 };
    const model *f = it->f;
    const size_t last = f->coordinates - 1, rows = f->rows.count;
    double low = -INFINITY, high = INFINITY, reach = 0, slope = 0;
    for (int round = 0; f->intercept; round++) {
        const double at = it->x[last];
        const double squares = vector_dot(it->reader->kernels, rows, it->residual, it->residual);
        slope = iterate_partial(it, last);
        if (round == MOST_ROUNDS || squares == 0 ||
            !(fabs(slope) > 4 * DBL_EPSILON * f->weight * sqrt((double)rows * squares)))
            break;
        *(slope < 0 ? &low : &high) = at;
        const double curvature =
            f->loss.form == LOSS_OF_ROWS
                ? f->weight * cdlab_column_dot(it->reader, last, iterate_curvatures(it, NULL))
                : f->diagonal[last];
        double length = fabs(slope) / curvature;
        reach = round == 0 ? fabs(slope) / f->diagonal[last] : 4 * reach;
        if (isinf(high - low))
            length =
                fmin(fmax(length, ldexp(reach, -2 * FREE_ROUNDS)), ldexp(reach, 2 * FREE_ROUNDS));
        else if (!(length < high - low))
            length = (high - low) / 2;
        const double next = at - copysign(length, slope);
        if (next == low || next == high)
            break;
        it->x[last] = next;
        iterate_move(it, last, next - at);
    }
    return slope;
}

double iterate_loss(const iterate *it, const double *ax)
{
    const cdlab_rows rows = rows_with(it, ax);
    const column_kernel_table *kernels = it->reader->kernels;
    if (it->f->loss.form != LOSS_OF_MATRIX)
        return it->f->weight * it->f->loss.functions.value(&rows);
    return (vector_dot(kernels, rows.count, ax, it->x) -
            vector_dot(kernels, rows.count, it->f->target, it->x)) /
           2;
}

double iterate_objective(const iterate *it)
{
    const double ridge = it->f->ridge;
    const double squares =
        ridge > 0 ? vector_dot(it->reader->kernels, it->f->penalised.count, it->x, it->x) : 0;
    return iterate_loss(it, it->ax) + (ridge * squares + penalty_value(it->f, it->x, it->work));
}

double iterate_perturbed_objective(const iterate *it)
{
    const double squares = vector_dot(it->reader->kernels, it->f->penalised.count, it->x, it->x);
    return iterate_objective(it) + (it->ridge - it->f->ridge) * squares;
}

void iterate_propose_block(const iterate *it, block b, const double *steps, double multiplier,
                           double *y)
{
    if (!it->f->grouped) {
        for (size_t k = 0; k < b.count; k++)
            y[k] = iterate_propose(it, b.first + k, y[k], steps[b.first + k], multiplier);
        return;
    }
    for (size_t k = 0; k < b.count; k++) {
        y[k] = it->x[block_member(b, k)] - steps[b.first] * y[k];
        it->work[k] = multiplier * steps[b.first];
    }
    penalty_prox_block(it->f, b, it->work, y);
}
