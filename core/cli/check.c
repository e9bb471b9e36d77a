/* check: what a spec would do, without doing it. */
#include "base/canonical_json.h"
#include "base/os/machine.h"
#include "cli/plans.h"
#include "cli/run.h"
#include "report/typeset/markup.h"

enum { SHOWN = 40 }; /* cases of a spec, and methods of a case */

static void print_case(cdlab_pool *pool, const planned_case *it)
{
    const planned_source *source = &it->draws->source;
    say("  %s: %s on %s%s, %zu x %zu, %s", markup_plain(pool, it->label), it->kind,
        it->stand_in ? "a stand-in for the missing " : "",
        source->path ? source->path : source->name, source->shape.rows, source->shape.columns,
        machine_bytes(it->bytes).text);
    printf(it->instances > 1 ? ", in %zu draws\n" : "\n", it->instances);
    for (member note = {source->notes}; member_next(&note);)
        say("    note: %s\n", value_show(pool, note.value));
    for (const planned_method *m = it->methods;
         m < it->methods + it->method_count && m - it->methods < SHOWN; m++)
        say("    %-36s %4zu run%-1s until %s\n", markup_plain(pool, m->label), m->repeats,
            plural(m->repeats), value_show(pool, m->stop));
    if (it->method_count > SHOWN)
        printf("    and %zu more\n", it->method_count - SHOWN);
}

static void print_plan(cdlab_pool *pool, const spec_plan *plan)
{
    say("%s, in the %s profile:\n", plan->path, plan->profile);
    for (size_t c = 0; c < plan->case_count && c < SHOWN; c++)
        print_case(pool, plan->cases + c);
    if (plan->case_count > SHOWN)
        printf("  and %zu more cases\n", plan->case_count - SHOWN);
    for (member note = {plan->overrides}; member_next(&note);)
        say("  note: %s\n", note.text);
    if (plan->differences)
        say("  changed: %s\n", plan->differences);
}

static bool print_plans(const invocation *call, cdlab_error *error)
{
    double largest;
    const spec_plan *plans = plans_of_operands(call, error);
    const work_queue *work = plans ? work_of(call, plans, &largest, error) : NULL;
    if (!work)
        return false;
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        print_plan(call->pool, plan);
    if (consent_show_commands(call, plans, stdout))
        puts("`cdlab run` starts them only with --allow-commands.");
    plans_warn(call->pool, plans);
    const workload load = queue_workload(work);
    printf("Runs: %zu. Instances: %zu, of which the largest needs about %s of memory; ", load.runs,
           load.instances, machine_bytes(largest).text);
    printf("this machine has %s.\n", machine_bytes(machine_memory()).text);
    return true;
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

bool command_check(invocation *call, cdlab_error *error)
{
    if (!call->pin && !call->expand)
        return print_plans(call, error);
    for (size_t k = 0; k < call->operand_count; k++) {
        const char *path = spec_named(call->pool, call->operands[k]);
        if (call->pin && !pins_rewrite(call->pool, call->drivers, path, error))
            return false;
        if (call->pin)
            say("%s: pinned\n", path);
        if (call->expand && !print_expanded(call, path, error))
            return false;
    }
    return true;
}
