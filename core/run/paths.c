#include "run/paths.h"
#include "base/digest.h"
#include "problems/path.h"
#include "problems/problem.h"

#include <stdlib.h>
#include <string.h>

static void name_point(cdlab_pool *pool, catalogue drivers, path_point *point)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const planned_draw *draw = point->draw;
    const problem_kind *kind = problem_kind_named(draw->of->kind, draw->settings, IGNORE_ERROR);
    const cdlab_outline outline = {kind ? kind->kind : CDLAB_EIGEN, draw->settings, {0}, drivers};
    point->weight =
        path_weight(outline_terms(&outline).penalty, path_numbers(scratch, &outline, 1, 1));
    if (!(point->weight > 0))
        return;
    const planned_source *source = &draw->source;
    const digest name = digest_json(pool_json(
        scratch, json_pack("[soOO]", draw->of->kind,
                           json_string_nocheck(source->path ? source->path : source->generator),
                           source->settings, path_constants(scratch, &outline))));
    point->name = pool_is_ok(scratch) ? pool_format(pool, "%s", name.text) : pool_exhausted(pool);
}

static int compare_points(const void *first, const void *second)
{
    const path_point *a = first, *b = second;
    const int by_name = strcmp(a->name ? a->name : "", b->name ? b->name : "");
    if (by_name != 0)
        return by_name;
    if (a->name && a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

void paths_find(cdlab_pool *pool, catalogue drivers, path_point *points, size_t count)
{
    for (size_t k = 0; k < count; k++)
        name_point(pool, drivers, points + k);
    qsort(points, count, sizeof *points, compare_points);
    for (size_t first = 0, end; first < count; first = end) {
        const char *name = points[first].name;
        for (end = first + 1; end < count && name && strcmp(points[end].name, name) == 0;)
            end++;
        for (size_t k = first; k < end; k++) {
            points[k].first = points + first;
            points[k].length = end - first;
        }
    }
}
