/* One breadth-first search gives each vertex the only level that it can have. An edge that
 * contradicts the levels breaks consistency, and one that contradicts their parity closes an odd
 * cycle. */
#include "linalg/pattern.h"
#include "linalg/matrix.h"

#include <math.h>

typedef struct {
    size_t place; /* in the order */
    int64_t level;
    bool seen;
} vertex;

typedef struct {
    cdlab_reader *reader;
    vertex *vertices;
    size_t *queue, queued;
} search;

static void reach(search *s, size_t j, int64_t level)
{
    s->vertices[j].level = level;
    s->vertices[j].seen = true;
    s->queue[s->queued++] = j;
}

static void visit(search *s, size_t i, pattern *graph)
{
    const cdlab_column column = cdlab_read_column(s->reader, i);
    const vertex *here = s->vertices + i;
    graph->levels = fmax(graph->levels, fabs((double)here->level));
    for (size_t k = 0; k < column.count; k++) {
        const size_t j = column_row(&column, k);
        if (j == i || column_value(&column, k) == 0)
            continue;
        const vertex *there = s->vertices + j;
        const int64_t level = here->level + (there->place > here->place ? 1 : -1);
        if (!there->seen)
            reach(s, j, level);
        graph->nonpositive &= column_value(&column, k) < 0;
        graph->consistent &= there->level == level;
        graph->bipartite &= (there->level - level) % 2 == 0;
    }
}

bool pattern_of(cdlab_pool *pool, const cdlab_matrix *matrix, const size_t *sequence,
                pattern *graph, cdlab_error *error)
{
    const size_t n = matrix->columns;
    search s = {cdlab_reader_create(pool, matrix), cdlab_take(pool, n, sizeof(vertex)),
                cdlab_take(pool, n, sizeof(size_t)), 0};
    double *joined = cdlab_vector(pool, n);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < n; k++)
        s.vertices[sequence ? sequence[k] : k].place = k;

    *graph = (pattern){true, true, true, true, 0, s.queue, joined};
    for (size_t root = 0, visited = 0; root < n; root++) {
        if (s.vertices[root].seen)
            continue;
        graph->connected = root == 0;
        for (reach(&s, root, 0); visited < s.queued; visited++) {
            joined[s.queue[visited]] = root == 0;
            visit(&s, s.queue[visited], graph);
        }
    }
    for (size_t colour = 0, listed = 0; colour < 2; colour++)
        for (size_t j = 0; j < n; j++)
            if ((size_t)(s.vertices[j].level & 1) == colour)
                s.queue[listed++] = j;
    return true;
}
