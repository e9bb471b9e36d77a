#include "run/queue.h"
#include "plan/draws.h"
#include "plan/source.h"
#include "run/tasks.h"
#include "spec/spec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Guesses, which need only be right to a small factor. */
#define PASSES_TO_BUILD 50.0
#define PASSES_TO_CONVERGE 100.0
#define ENTRIES_A_SECOND 1e9
#define ENTRIES_A_STEP 100.0 /* a step's overhead */
#define ENTRIES_A_FILE 1e5

static double expected_cost(const json_t *instance, const json_t *method)
{
    const cdlab_shape shape = source_shape(json_object_get(instance, "source"));
    const json_t *stop = json_object_get(method, "stop");
    const double pass = fmax(shape.nonzeros, 0) + ENTRIES_A_STEP * (double)shape.columns;
    if (!method)
        return ENTRIES_A_FILE + (double)cdlab_get_length(instance, "analyses") * pass;
    double passes = cdlab_get_number(stop, "below") > 0 ? PASSES_TO_CONVERGE : NAN;
    passes = fmin(passes, cdlab_get_number(stop, "max_passes"));
    passes = fmin(passes, cdlab_get_number(stop, "max_steps") / (double)shape.columns);
    passes = fmin(passes, cdlab_get_number(stop, "max_seconds") * ENTRIES_A_SECOND / pass);
    return ENTRIES_A_FILE + (isnan(passes) ? PASSES_TO_CONVERGE : passes) * pass;
}

/* `wanted` maps instance keys to result keys to requests: {"spec", "instance", "method",
 * "repeats", "keep"}. Several specs may ask for the same results, and their repeats add up. */
static void want(json_t *wanted, const json_t *plan, const json_t *instance, const json_t *method,
                 size_t repeat)
{
    const char *instance_key = cdlab_get_text(instance, "instance");
    const char *key = method ? cdlab_get_text(method, "key") : cdlab_get_text(instance, "facts");
    json_t *results = value_member(wanted, instance_key, json_object);
    if (!json_object_get(results, key))
        json_object_set_new(results, key,
                            json_pack("{sO sO sO* s[]}", "spec", json_object_get(plan, "path"),
                                      "instance", instance, "method", method, "repeats"));
    json_t *request = json_object_get(results, key);
    json_array_append_new(json_object_get(request, "repeats"), json_integer((json_int_t)repeat));
    if (spec_keeps(json_object_get(plan, "spec"), method ? "x" : "solution"))
        cdlab_set_flag(request, "keep", true);
}

static void want_case(cdlab_pool *pool, json_t *wanted, const json_t *plan, const json_t *planned)
{
    const size_t draws = draw_count(planned);
    for (size_t d = 0; d < draws; d++) {
        const json_t *instance = draw_of(pool, planned, d), *method;
        size_t m;
        want(wanted, plan, instance, NULL, 0);
        json_array_foreach (json_object_get(planned, "methods"), m, method)
            for (size_t r = d; r < cdlab_get_count(method, "repeats"); r += draws)
                want(wanted, plan, instance, method, r);
    }
}

static json_t *gather(cdlab_pool *pool, const json_t *plans)
{
    json_t *wanted = pool_json(pool, json_object()), *plan, *planned;
    size_t p, c;
    json_array_foreach (plans, p, plan)
        json_array_foreach (json_object_get(plan, "cases"), c, planned)
            want_case(pool, wanted, plan, planned);
    return wanted;
}

static int compare_repeats(const void *first, const void *second)
{
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    return (a > b) - (a < b);
}

static batch make_batch(cdlab_pool *pool, const json_t *request)
{
    const size_t asked = cdlab_get_length(request, "repeats");
    batch b = {.spec = cdlab_get_text(request, "spec"),
               .instance = json_object_get(request, "instance"),
               .method = json_object_get(request, "method"),
               .keeps_vector = cdlab_get_flag(request, "keep"),
               .repeats = cdlab_take(pool, asked, sizeof *b.repeats)};
    if (!b.repeats)
        return b;
    b.cost = expected_cost(b.instance, b.method);
    for (size_t r = 0; r < asked; r++)
        b.repeats[r] = (size_t)cdlab_get_item(request, "repeats", r);
    qsort(b.repeats, asked, sizeof *b.repeats, compare_repeats);
    for (size_t r = 0; r < asked; r++)
        if (b.count == 0 || b.repeats[r] != b.repeats[b.count - 1])
            b.repeats[b.count++] = b.repeats[r];
    return b;
}

double queue_cost_of_runs(const instance_work *a)
{
    double cost = 0;
    for (size_t b = 0; b < a->batch_count; b++)
        cost += a->batches[b].cost * (double)a->batches[b].count;
    return cost;
}

/* The facts go first. Keys break ties, since qsort is not stable. */
static int compare_batches(const void *first, const void *second)
{
    const batch *a = first, *b = second;
    if (!a->method != !b->method)
        return a->method ? 1 : -1;
    if (a->cost != b->cost)
        return a->cost < b->cost ? 1 : -1;
    return a->method
               ? strcmp(cdlab_get_text(a->method, "key"), cdlab_get_text(b->method, "key"))
               : strcmp(cdlab_get_text(a->instance, "facts"), cdlab_get_text(b->instance, "facts"));
}

static int compare_instances(const void *first, const void *second)
{
    const instance_work *a = first, *b = second;
    const double excess =
        a->cost_to_build + queue_cost_of_runs(a) - b->cost_to_build - queue_cost_of_runs(b);
    return excess != 0 ? (excess < 0) - (excess > 0) : compare_batches(a->batches, b->batches);
}

static void list_batches(cdlab_pool *pool, json_t *results, instance_work *a)
{
    const char *key;
    json_t *request;
    a->batches = cdlab_take(pool, json_object_size(results), sizeof *a->batches);
    if (!a->batches)
        return;
    json_object_foreach (results, key, request)
        a->batches[a->batch_count++] = make_batch(pool, request);
    qsort(a->batches, a->batch_count, sizeof *a->batches, compare_batches);
    const json_t *instance = a->batches[0].instance;
    a->bytes = cdlab_get_number(instance, "bytes");
    a->cost_to_build =
        PASSES_TO_BUILD * fmax(source_shape(json_object_get(instance, "source")).nonzeros, 0);
}

work_queue *queue_create(cdlab_pool *pool, const json_t *plans, cdlab_error *error)
{
    json_t *wanted = gather(pool, plans), *results;
    work_queue *work = cdlab_take(pool, 1, sizeof *work);
    instance_work *instances = cdlab_take(pool, json_object_size(wanted), sizeof *instances);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    const char *key;
    work->instances = instances;
    json_object_foreach (wanted, key, results)
        list_batches(pool, results, &instances[work->count++]);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    qsort(instances, work->count, sizeof *instances, compare_instances);
    return work;
}

workload queue_workload(const work_queue *work)
{
    workload load = {0};
    for (const instance_work *a = work->instances; a < work->instances + work->count; a++) {
        const double cost = queue_cost_of_runs(a);
        load.instances += cost > 0;
        load.cost += cost > 0 ? a->cost_to_build + cost : 0;
        for (size_t b = 0; b < a->batch_count; b++)
            load.runs += a->batches[b].method ? a->batches[b].count : 0;
    }
    return load;
}

/* Lays the instances end to end, each as long as it costs, and cuts that line into equal shares, so
 * that at most count - 1 instances are built twice. Within an instance each batch is spread over
 * the whole length, which evens out the errors of the guesses; the batches' offsets spread those
 * with one run. An instance that costs more to build than to run is not cut. */
void queue_keep_shard(work_queue *work, size_t index, size_t count)
{
    const double share = queue_workload(work).cost / (double)count;
    double start = 0;
    for (instance_work *a = work->instances; a < work->instances + work->count; a++) {
        const double runs = queue_cost_of_runs(a), length = a->cost_to_build + runs;
        for (size_t k = 0; k < a->batch_count; k++) {
            batch *b = &a->batches[k];
            const double offset = fmod(0.5 + (double)k * 0.6180339887498949, 1);
            size_t kept = 0;
            for (size_t r = 0; r < b->count; r++) {
                const double along =
                    runs > a->cost_to_build ? ((double)r + offset) / (double)b->count : 0.5;
                if (fmin(floor((start + along * length) / share), (double)count - 1) ==
                    (double)index)
                    b->repeats[kept++] = b->repeats[r];
            }
            b->count = kept;
        }
        start += length;
    }
}

static bool drop_stored(work_queue *work, batch *b, const char *out, json_t *digests,
                        cdlab_error *error)
{
    size_t kept = 0;
    for (size_t r = 0; r < b->count; r++) {
        const store_state state = batch_stored(b, out, b->repeats[r], error);
        if (state == STORE_FAILED)
            return false;
        const bool current =
            state == STORE_WHOLE &&
            !task_is_outdated(b->method, batch_path(b, out, b->repeats[r]).text, digests);
        work->stored += current && b->method;
        work->damaged += state == STORE_DAMAGED;
        if (!current)
            b->repeats[kept++] = b->repeats[r];
    }
    b->count = kept;
    return true;
}

bool queue_drop_stored(work_queue *work, const char *out, cdlab_error *error)
{
    json_t *digests = json_object();
    bool ok = true;
    for (instance_work *a = work->instances; a < work->instances + work->count; a++)
        for (size_t b = 0; ok && b < a->batch_count; b++)
            ok = drop_stored(work, &a->batches[b], out, digests, error);
    json_decref(digests);
    return ok;
}

store_state batch_stored(const batch *b, const char *out, size_t repeat, cdlab_error *error)
{
    const store_state state = store_read(batch_path(b, out, repeat).text, NULL, error);
    const bool lacks_vector = state == STORE_WHOLE && b->keeps_vector &&
                              !store_has_vector(batch_vector_path(b, out, repeat).text);
    return lacks_vector ? STORE_ABSENT : state;
}

store_path batch_vector_path(const batch *b, const char *out, size_t repeat)
{
    return b->method ? store_x_path(out, b->instance, b->method, repeat)
                     : store_solution_path(out, b->instance);
}

store_path batch_path(const batch *b, const char *out, size_t repeat)
{
    return b->method ? store_run_path(out, b->instance, b->method, repeat)
                     : store_facts_path(out, b->instance);
}
