/* check: what a spec would do, without doing it. */
#include "base/os/machine.h"
#include "cli/consent.h"
#include "cli/plans.h"
#include "plan/pins.h"
#include "plan/source.h"
#include "report/typeset/markup.h"
#include "run/queue.h"

#include <math.h>
#include <stdio.h>

enum { SHOWN = 40 }; /* cases of a spec, and methods of a case */

static void print_methods(const invocation *call, const json_t *methods)
{
    for (size_t m = 0; m < json_array_size(methods) && m < SHOWN; m++) {
        const json_t *method = json_array_get(methods, m);
        const size_t repeats = cdlab_get_count(method, "repeats");
        print_plain(stdout, pool_format(call->pool, "    %-36s %4zu run%s until %s\n",
                                        markup_plain(call->pool, cdlab_get_text(method, "label")),
                                        repeats, repeats > 1 ? "s" : " ",
                                        value_show(call->pool, json_object_get(method, "stop"))));
    }
    if (json_array_size(methods) > SHOWN)
        printf("    and %zu more\n", json_array_size(methods) - SHOWN);
}

static void print_case(const invocation *call, const json_t *instance)
{
    const json_t *source = json_object_get(instance, "source");
    const cdlab_shape shape = source_shape(source);
    const char *path = cdlab_get_text(source, "path");
    const size_t draws = cdlab_get_count(instance, "instances");
    print_plain(
        stdout,
        pool_format(call->pool, "  %s: %s on %s%s, %zu x %zu, %s",
                    markup_plain(call->pool, cdlab_get_text(instance, "label")),
                    cdlab_get_text(instance, "kind"),
                    json_object_get(source, "stand_in") ? "a stand-in for the missing " : "",
                    path ? path : cdlab_get_text(source, "name"), shape.rows, shape.columns,
                    machine_bytes(cdlab_get_number(instance, "bytes")).text));
    printf(draws > 1 ? ", in %zu draws\n" : "\n", draws);
    const json_t *note;
    size_t n;
    json_array_foreach (json_object_get(source, "notes"), n, note)
        print_plain(stdout,
                    pool_format(call->pool, "    note: %s\n", value_show(call->pool, note)));
    print_methods(call, json_object_get(instance, "methods"));
}

/* Which values a profile replaced. Those that look like mistakes are among the warnings. */
static void print_overrides(const invocation *call, const json_t *plan)
{
    const json_t *sentence, *warning;
    size_t s, w;
    json_array_foreach (json_object_get(plan, "overrides"), s, sentence) {
        bool warned = false;
        json_array_foreach (json_object_get(plan, "warnings"), w, warning)
            warned |= json_equal(sentence, warning);
        if (!warned)
            print_plain(stdout,
                        pool_format(call->pool, "  note: %s\n", json_string_value(sentence)));
    }
}

static void print_plan(const invocation *call, const char *path, const json_t *plan)
{
    const json_t *cases = json_object_get(plan, "cases");
    printf("%s, in the %s profile:\n", path, call->profile);
    for (size_t c = 0; c < json_array_size(cases) && c < SHOWN; c++)
        print_case(call, json_array_get(cases, c));
    if (json_array_size(cases) > SHOWN)
        printf("  and %zu more cases\n", json_array_size(cases) - SHOWN);
    print_overrides(call, plan);
}

static int print_totals(const invocation *call, const json_t *plans)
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

int command_check(const invocation *call)
{
    cdlab_error error;
    for (size_t k = 0; call->pin && k < call->operand_count; k++) {
        if (!pins_rewrite(call->pool, call->drivers, call->operands[k], &error))
            return complain(&error);
        printf("%s: pinned\n", call->operands[k]);
    }
    if (call->pin)
        return EXIT_DONE;
    const json_t *plans = plans_of_specs(call, &error);
    if (!plans)
        return complain(&error);
    for (size_t p = 0; p < json_array_size(plans); p++)
        print_plan(call, call->operands[p], json_array_get(plans, p));
    if (consent_show_commands(call, plans, stdout))
        puts("`cdlab run` starts them only with --allow-commands.");
    plans_warn(call, plans);
    return print_totals(call, plans);
}
