/* Every block once in each pass: in a fixed order, or in a fresh permutation. */
#include "linalg/matrix.h"
#include "linalg/pattern.h"
#include "methods/picks/picks.h"
#include "model/curvature.h"
#include "problems/optimum.h"
#include "problems/outline.h"

#include <string.h>

enum { CHECKED_COLUMNS = 200 };

typedef struct {
    size_t count, position;
    const size_t *order;  /* NULL: natural */
    size_t *shuffled;     /* the same array, if the run has one of its own */
    cdlab_random *random; /* if each pass shuffles it again */
} cycle;

bool order_is_random(const cdlab_values *settings)
{
    return cdlab_text_is(settings, "order", "random") ||
           cdlab_text_is(settings, "order", "permuted");
}

bool settings_draw(const cdlab_values *settings)
{
    return order_is_random(settings) || cdlab_text_is(settings, "initial", "isotropic");
}

static bool check_list(cdlab_pool *scratch, const cdlab_values *settings, size_t n,
                       cdlab_error *error)
{
    const size_t length = cdlab_get_length(settings, "order");
    if (length != n)
        return length == 0 ||
               cdlab_fail(error, CDLAB_BAD_INPUT,
                          "order: lists %zu coordinates or blocks, but there are %zu", length, n);
    bool *seen = cdlab_take(scratch, n + 1, sizeof *seen);
    for (size_t k = 0; seen && k < n; k++) {
        const size_t i = (size_t)cdlab_get_item(settings, "order", k);
        if (i > n || seen[i])
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "order: must list each of 1 to %zu once, but %zu is %s", n, i,
                              i > n ? "too large" : "there twice");
        seen[i] = true;
    }
    return cdlab_pool_ok(scratch, error);
}

static bool order_consistently(cdlab_pool *pool, const cdlab_matrix *hessian, const size_t **order,
                               cdlab_error *error)
{
    pattern graph;
    if (!pattern_of(pool, hessian, NULL, &graph, error))
        return false;
    *order = graph.consistent ? NULL : graph.by_colour;
    return graph.bipartite ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "order: this matrix has no consistent order, because its graph has a cycle "
                      "of odd length and so is not bipartite");
}

/* Data has the graph of A'A. Its first columns are enough to find most cycles of odd length. */
static cdlab_matrix leading_gram(cdlab_pool *pool, const cdlab_matrix *a)
{
    cdlab_matrix gram;
    const size_t n = a->columns < CHECKED_COLUMNS ? a->columns : CHECKED_COLUMNS;
    cdlab_reader *reader = cdlab_reader_create(pool, a);
    double *column = cdlab_vector(pool, a->rows), *entries = matrix_create_dense(pool, n, n, &gram);
    for (size_t j = 0; pool_is_ok(pool) && j < n; j++) {
        memset(column, 0, a->rows * sizeof *column);
        cdlab_column_add(reader, j, 1, column);
        for (size_t i = 0; i <= j; i++)
            entries[i + j * n] = entries[j + i * n] = cdlab_column_dot(reader, i, column);
    }
    return gram;
}

static bool check_consistent(cdlab_pool *scratch, const cdlab_outline *problem, size_t count,
                             cdlab_error *error)
{
    const size_t *unused;
    if (count != outline_coordinates(problem))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "order: consistent needs blocks of one coordinate");
    if (!outline_gram_fits(problem, error))
        return cdlab_blame(error, "order");
    if (!problem->matrix || json_object_get(problem->settings, "standardize"))
        return true;
    cdlab_matrix hessian = *problem->matrix;
    if (outline_loss_form(problem) != LOSS_OF_MATRIX)
        hessian = leading_gram(scratch, problem->matrix);
    return cdlab_pool_ok(scratch, error) && order_consistently(scratch, &hessian, &unused, error);
}

bool order_accepts(const cdlab_outline *problem, const cdlab_values *settings, size_t count,
                   cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    return cdlab_text_is(settings, "order", "consistent")
               ? check_consistent(scratch, problem, count, error)
               : check_list(scratch, settings, count, error);
}

/* A run's first state, but for what it must draw. */
static const void *prepare(const cdlab_pick_setup *setup, cdlab_error *error)
{
    const size_t listed = cdlab_get_length(setup->settings, "order");
    cycle *c = cdlab_take(setup->pool, 1, sizeof *c);
    size_t *order = listed ? cdlab_take(setup->pool, listed, sizeof *order) : NULL;
    if (!c)
        return NULL;
    for (size_t k = 0; order && k < listed; k++)
        order[k] = (size_t)cdlab_get_item(setup->settings, "order", k) - 1;
    *c = (cycle){.count = setup->count, .order = order};
    if (!cdlab_text_is(setup->settings, "order", "consistent"))
        return c;
    const model *gram = gram_model(setup->pool, model_of(setup->problem), error);
    return gram && order_consistently(setup->pool, gram->matrix, &c->order, error) ? c : NULL;
}

static void *create_shuffled(const cdlab_pick_setup *setup, bool each_pass)
{
    size_t *order = cdlab_take(setup->pool, setup->count, sizeof *order);
    if (!order)
        return NULL;
    for (size_t k = 0; k < setup->count; k++)
        order[k] = k;
    if (!each_pass)
        cdlab_random_shuffle(setup->random, order, setup->count);
    cdlab_random *random = each_pass ? setup->random : NULL;
    return pool_keep(setup->pool, &(cycle){setup->count, 0, order, order, random}, sizeof(cycle));
}

static void *create_cyclic(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    if (order_is_random(setup->settings))
        return create_shuffled(setup, cdlab_text_is(setup->settings, "order", "permuted"));
    return pool_keep(setup->pool, setup->shared, sizeof(cycle));
}

static void *create_permuted(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    return create_shuffled(setup, true);
}

static void draw(void *state, size_t count, size_t *picks)
{
    cycle c = *(cycle *)state;
    for (size_t k = 0; k < count; k++) {
        if (c.random && c.position == 0)
            cdlab_random_shuffle(c.random, c.shuffled, c.count);
        picks[k] = c.order ? c.order[c.position] : c.position;
        c.position = c.position + 1 < c.count ? c.position + 1 : 0;
    }
    *(cycle *)state = c;
}

static const cdlab_parameter parameters[] = {ORDER_PARAMETER("\"natural\""), {0}};

const cdlab_pick cyclic_pick = {
    CDLAB_SIZE(cdlab_pick), "cyclic", "the blocks in turn, in any order", parameters, prepare,
    create_cyclic,          draw};

const cdlab_pick permuted_pick = {CDLAB_SIZE(cdlab_pick), "permuted",
                                  "a fresh permutation in each pass", .create = create_permuted,
                                  draw};
