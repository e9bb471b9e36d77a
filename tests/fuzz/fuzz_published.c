/* The input is a file of published curves. */
#include "fuzz/target.h"
#include "report/claims/published.h"

#include <math.h>

void fuzz(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    const json_t *keys = pool_json(pool, json_pack("{ss}", "file", fuzz_save(pool, input)));
    const summary results = fuzz_summary(pool);
    const published_curves *all = published_read(pool, &results, keys, NULL, &error);
    require(all ? all->count : error.fault == CDLAB_BAD_INPUT, "there are curves, or a refusal");
    for (size_t k = 0; all && k < all->count; k++) {
        const published_curve *curve = &all->curves[k];
        require(curve->points && curve->chosen, "a curve has points and a selector");
        for (size_t p = 0; p < curve->points; p++)
            require(isfinite(curve->x[p]) && isfinite(curve->y[p]), "points are finite");
    }
}
