/* The input is taken as a stored file, and then, since few inputs would pass the checksum, as the
 * content of a run's file that does. */
#include "fuzz/target.h"
#include "plan/plan.h"
#include "store/store.h"
#include "store/summary.h"

#include <stdlib.h>

static const char spec[] = "{\"problem\": {\"kind\": \"least-squares\", \"data\": \"plain\"},"
                           " \"methods\": [\"gcd\"]}";

static void load_as_run(cdlab_pool *pool, const json_t *content, const char *out)
{
    cdlab_error error;
    const planner how = {.surveyed = pool_object(pool)};
    const spec_request request = {"tests/fuzz/seeds/csv/spec.json", "standard"};
    json_t *document =
        plan_document(pool, &how, pool_json(pool, json_loads(spec, 0, NULL)), &request, &error);
    const spec_plan *plan = document ? plan_read(pool, document, &error) : NULL;
    require(plan, error.text);
    if (!plan)
        return;
    require(store_write(store_run_path(out, plan->cases->draws, plan->cases->methods, 0).text,
                        content, &error),
            error.text);
    const summary *results = summary_load(pool, plan, out, &error);
    if (results)
        require(summary_write(results, pool_format(pool, "%s/summary.json", out), &error),
                error.text);
}

void fuzz(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    json_t *content = NULL;
    if (store_decode(input.bytes, input.size, &content, &error) == STORE_WHOLE)
        json_decref(content);
    content = pool_json(pool, json_loadb(input.bytes, input.size, 0, NULL));
    require(getenv("FUZZ_FOLDER"), "FUZZ_FOLDER names a folder to write in");
    if (content)
        load_as_run(pool, content, getenv("FUZZ_FOLDER"));
}
