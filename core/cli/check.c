/* check: what a spec would do, without doing it. */
#include "base/canonical_json.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "cli/consent.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "plan/edits.h"
#include "plan/pins.h"
#include "report/typeset/markup.h"
#include "run/queue.h"

#include <math.h>
#include <stdio.h>

enum { SHOWN = 40 }; /* cases of a spec, and methods of a case */

static void print_methods(const invocation *call, const planned_case *it)
{
    for (size_t m = 0; m < it->method_count && m < SHOWN; m++) {
        const planned_method *method = it->methods + m;
        print_plain(stdout, pool_format(call->pool, "    %-36s %4zu run%s until %s\n",
                                        markup_plain(call->pool, method->label), method->repeats,
                                        method->repeats > 1 ? "s" : " ",
                                        value_show(call->pool, method->stop)));
    }
    if (it->method_count > SHOWN)
        printf("    and %zu more\n", it->method_count - SHOWN);
}

static void print_case(const invocation *call, const planned_case *it)
{
    const planned_source *source = &it->draws->source;
    print_plain(stdout, pool_format(call->pool, "  %s: %s on %s%s, %zu x %zu, %s",
                                    markup_plain(call->pool, it->label), it->kind,
                                    it->stand_in ? "a stand-in for the missing " : "",
                                    source->path ? source->path : source->name, source->shape.rows,
                                    source->shape.columns, machine_bytes(it->bytes).text));
    printf(it->instances > 1 ? ", in %zu draws\n" : "\n", it->instances);
    const json_t *note;
    size_t n;
    json_array_foreach (source->notes, n, note)
        print_plain(stdout,
                    pool_format(call->pool, "    note: %s\n", value_show(call->pool, note)));
    print_methods(call, it);
}

/* Which values a profile replaced. Those that look like mistakes are among the warnings. */
static void print_overrides(const invocation *call, const spec_plan *plan)
{
    const json_t *sentence, *warning;
    size_t s, w;
    json_array_foreach (plan->overrides, s, sentence) {
        bool warned = false;
        json_array_foreach (plan->warnings, w, warning)
            warned |= json_equal(sentence, warning);
        if (!warned)
            print_plain(stdout,
                        pool_format(call->pool, "  note: %s\n", json_string_value(sentence)));
    }
}

static void print_plan(const invocation *call, const spec_plan *plan)
{
    printf("%s, in the %s profile:\n", plan->path, call->profile);
    for (size_t c = 0; c < plan->case_count && c < SHOWN; c++)
        print_case(call, plan->cases + c);
    if (plan->case_count > SHOWN)
        printf("  and %zu more cases\n", plan->case_count - SHOWN);
    print_overrides(call, plan);
    if (*plan_changes(plan))
        print_plain(stdout, pool_format(call->pool, "  changed: %s\n", plan_changes(plan)));
}

static int print_totals(const invocation *call, const spec_plan *plans)
{
    cdlab_error error;
    work_queue *work = queue_create(call->pool, plans, &error);
    if (!work)
        return complain(&error);
    if (call->shards)
        queue_keep_shard(work, call->shard, call->shards);
    const workload load = queue_workload(work);
    double largest = 0;
    for (size_t a = 0; a < work->count; a++)
        largest = fmax(largest, work->instances[a].bytes);
    printf("Runs: %zu. Instances: %zu, of which the largest needs about %s of memory; ", load.runs,
           load.instances, machine_bytes(largest).text);
    printf("this machine has %s.\n", machine_bytes(machine_memory()).text);
    return EXIT_DONE;
}

/* It reads no data, and prints nothing else, so that it can be saved as a spec. */
static bool print_expanded(const invocation *call, const char *path, cdlab_error *error)
{
    const spec_request request = {path, call->profile, call->changes};
    json_t *spec =
        json_object_get(plan_file(call->pool, &(planner){call->drivers}, &request, error), "spec");
    if (!spec)
        return false;
    json_object_del(spec, "profiles");
    if (!json_object_size(json_object_get(spec, "folders")))
        json_object_del(spec, "folders");
    value_print(stdout, spec);
    return true;
}

int command_check(const invocation *call)
{
    cdlab_error error;
    for (size_t k = 0; call->pin && k < call->operand_count; k++) {
        if (!pins_rewrite(call->pool, call->drivers, call->operands[k], &error))
            return complain(&error);
        printf("%s: pinned\n", call->operands[k]);
    }
    for (size_t k = 0; call->expand && k < call->operand_count; k++)
        if (!print_expanded(call, call->operands[k], &error))
            return complain(&error);
    if (call->pin || call->expand)
        return EXIT_DONE;
    const spec_plan *plans = folder_exists(call->operands[0]) ? plans_of_experiments(call, &error)
                                                              : plans_of_specs(call, &error);
    if (!plans)
        return complain(&error);
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        print_plan(call, plan);
    if (consent_show_commands(call, plans, stdout))
        puts("`cdlab run` starts them only with --allow-commands.");
    plans_warn(call, plans);
    return print_totals(call, plans);
}
