/* A spec goes as far as `cdlab check` takes it: its plan, its outline, its claims and figures. */
#include "fuzz/target.h"
#include "plan/plan.h"
#include "report/report.h"

#include <string.h>

void fuzz(cdlab_pool *pool, buffer input)
{
    cdlab_error error;
    const char *bare = without_comments(pool, input.bytes, input.size);
    const json_t *written = spec_parse_text(pool, "spec.json", input.bytes, input.size, &error);
    if (!written)
        return;
    /* A spec that could name a file in another folder is planned without touching files. */
    const planner how = {.surveyed = strpbrk(bare, "/\\") ? NULL : pool_object(pool)};
    const spec_request request = {"tests/fuzz/seeds/csv/spec.json", "standard", NULL,
                                  input.size % 2 ? pool_json(pool, json_integer(2)) : NULL};
    json_t *document = plan_document(pool, &how, written, &request, &error);
    const spec_plan *plan = document ? plan_read(pool, document, &error) : NULL;
    const summary *outline = plan && how.surveyed ? summary_load(pool, plan, NULL, &error) : NULL;
    if (outline)
        report_check(outline, &error);
}
