/* Two matrices with unit diagonal on which coordinate descent is classically studied. */
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

#include <float.h>

static const cdlab_parameter poisson_parameters[] = {
    {"side", CDLAB_INTEGER, NULL, "points along each side of the grid", 1, 40000},
    {"numbering", CDLAB_WORD, "\"natural\"",
     "row by row; even row + column first; or every second row reversed",
     .words = "natural|red-black|snake"},
    {0}};

static bool poisson_shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    (void)error;
    const size_t side = cdlab_get_count(settings, "side"), n = side * side;
    *shape = (cdlab_shape){n, n, 5.0 * (double)n, 250.0 * (double)n};
    return true;
}

typedef struct {
    size_t side;
    bool red_black, snake;
} grid;

static size_t number_of(const grid *g, size_t row, size_t column)
{
    const size_t natural = row * g->side + column;
    if (g->red_black)
        return natural / 2 + (row + column) % 2 * ((g->side * g->side + 1) / 2);
    return g->snake && row % 2 ? row * g->side + g->side - 1 - column : natural;
}

static void join(cdlab_builder *builder, size_t i, size_t j)
{
    cdlab_builder_add(builder, i, j, -0.25);
    cdlab_builder_add(builder, j, i, -0.25);
}

static bool poisson_build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                          cdlab_error *error)
{
    const grid g = {cdlab_get_count(settings, "side"),
                    cdlab_text_is(settings, "numbering", "red-black"),
                    cdlab_text_is(settings, "numbering", "snake")};
    cdlab_builder *builder = cdlab_builder_create(pool, g.side * g.side, g.side * g.side);
    for (size_t row = 0; row < g.side; row++) {
        for (size_t column = 0; column < g.side; column++) {
            const size_t here = number_of(&g, row, column);
            cdlab_builder_add(builder, here, here, 1);
            if (row > 0)
                join(builder, here, number_of(&g, row - 1, column));
            if (column > 0)
                join(builder, here, number_of(&g, row, column - 1));
        }
    }
    return cdlab_builder_finish(builder, &source->matrix, error);
}

const cdlab_generator poisson_generator = {
    "poisson",         "the five-point Laplacian of a square grid, I - adjacency / 4",
    CDLAB_ROLE_MATRIX, poisson_parameters,
    poisson_shape,     poisson_build};

static const cdlab_parameter equicorrelated_parameters[] = {
    {"n", CDLAB_INTEGER, NULL, "the size", 2, 1e6},
    {"smallest", CDLAB_NUMBER, NULL, "the smallest eigenvalue", DBL_MIN, 1},
    {"sign", CDLAB_WORD, "\"negative\"",
     "of the other entries: -(1 - smallest) / (n - 1), an M-matrix, or 1 - smallest",
     .words = "negative|positive"},
    {0}};

static bool equicorrelated_shape(const cdlab_values *settings, cdlab_shape *shape,
                                 cdlab_error *error)
{
    (void)error;
    const size_t n = cdlab_get_count(settings, "n");
    *shape = (cdlab_shape){n, n, (double)(n * n), 8.0 * (double)(n * n)};
    return true;
}

static bool equicorrelated_build(const cdlab_values *settings, cdlab_pool *pool,
                                 cdlab_source *source, cdlab_error *error)
{
    const size_t n = cdlab_get_count(settings, "n");
    const double gap = 1 - cdlab_get_number(settings, "smallest");
    const double other = cdlab_text_is(settings, "sign", "positive") ? gap : -gap / (double)(n - 1);
    double *a = matrix_create_dense(pool, n, n, &source->matrix);
    for (size_t j = 0; a && j < n; j++)
        for (size_t i = 0; i < n; i++)
            a[i + j * n] = i == j ? 1 : other;
    return cdlab_pool_ok(pool, error);
}

const cdlab_generator equicorrelated_generator = {
    "equicorrelated",     "unit diagonal, and one value everywhere else",
    CDLAB_ROLE_MATRIX,    equicorrelated_parameters,
    equicorrelated_shape, equicorrelated_build};
