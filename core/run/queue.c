#include "run/queue.h"
#include "run/tasks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Guesses, which need only be right to a small factor. */
#define PASSES_TO_BUILD 50.0
#define PASSES_TO_CONVERGE 100.0
#define ENTRIES_A_SECOND 1e9
#define ENTRIES_A_STEP 100.0 /* a step's overhead */
#define ENTRIES_A_FILE 1e5

/* A budget of 0 is none. */
static double at_most(double passes, double budget)
{
    return budget > 0 ? fmin(passes, budget) : passes;
}

static double expected_cost(const planned_draw *draw, const planned_method *method)
{
    const cdlab_shape shape = draw->source.shape;
    const double pass = shape.nonzeros + ENTRIES_A_STEP * (double)shape.columns;
    if (!method)
        return ENTRIES_A_FILE + (double)json_array_size(draw->of->analyses) * pass;
    const cdlab_stop *stop = &method->limits;
    double passes = at_most(stop->below > 0 ? PASSES_TO_CONVERGE : NAN, stop->max_passes);
    passes = at_most(passes, stop->max_steps / (double)shape.columns);
    passes = at_most(passes, stop->max_seconds * ENTRIES_A_SECOND / pass);
    return ENTRIES_A_FILE + (isnan(passes) ? PASSES_TO_CONVERGE : passes) * pass;
}

/* One result that a plan asks for. Several specs may ask for the same. */
typedef struct {
    const spec_plan *plan;
    const planned_draw *draw;
    const planned_method *method; /* NULL for the facts */
    size_t repeat, order;
} request;

static const char *key_of_result(const planned_draw *draw, const planned_method *method)
{
    return method ? method->key : draw->facts_key;
}

/* Adds a case's requests to the `count` so far, and returns the new count. Without a list, it only
 * counts. */
static size_t list_case(const spec_plan *plan, const planned_case *it, request *list, size_t count)
{
    for (size_t d = 0; d < it->instances; d++, count++)
        if (list)
            list[count] = (request){plan, it->draws + d, NULL, 0, count};
    for (const planned_method *m = it->methods; m < it->methods + it->method_count; m++)
        for (size_t r = 0; r < m->repeats; r++, count++)
            if (list)
                list[count] = (request){plan, it->draws + r % it->instances, m, r, count};
    return count;
}

static size_t list_requests(const spec_plan *plans, request *list)
{
    size_t count = 0;
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        for (size_t c = 0; c < plan->case_count; c++)
            count = list_case(plan, plan->cases + c, list, count);
    return count;
}

static int compare_requests(const void *first, const void *second)
{
    const request *a = first, *b = second;
    const int by_instance = strcmp(a->draw->key, b->draw->key);
    const int by_result =
        strcmp(key_of_result(a->draw, a->method), key_of_result(b->draw, b->method));
    if (by_instance || by_result)
        return by_instance ? by_instance : by_result;
    if (a->repeat != b->repeat)
        return a->repeat < b->repeat ? -1 : 1;
    return a->order < b->order ? -1 : 1;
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
    return strcmp(key_of_result(a->draw, a->method), key_of_result(b->draw, b->method));
}

static int compare_instances(const void *first, const void *second)
{
    const instance_work *a = first, *b = second;
    const double difference =
        a->cost_to_build + queue_cost_of_runs(a) - b->cost_to_build - queue_cost_of_runs(b);
    return difference != 0 ? (difference < 0) - (difference > 0)
                           : compare_batches(a->batches, b->batches);
}

/* Sorted requests fall into instances, and those into batches. */
static void group_requests(const request *list, size_t count, work_queue *work, batch *batches,
                           size_t *repeats)
{
    instance_work *a = NULL;
    batch *b = NULL;
    for (const request *r = list; r < list + count; r++) {
        const bool same_instance = b && strcmp(r->draw->key, b->draw->key) == 0;
        if (!same_instance) {
            a = work->instances + work->count++;
            *a = (instance_work){r->draw->of->bytes,
                                 PASSES_TO_BUILD * r->draw->source.shape.nonzeros, 0, batches};
        }
        if (!same_instance ||
            strcmp(key_of_result(r->draw, r->method), key_of_result(b->draw, b->method)) != 0) {
            b = batches++;
            *b =
                (batch){r->plan->path, r->draw, r->method,
                        .cost = expected_cost(r->draw, r->method), .repeats = repeats + (r - list)};
            a->batch_count++;
        }
        b->keeps_vector |= r->method ? r->plan->keeps_x : r->plan->keeps_solution;
        if (b->count == 0 || b->repeats[b->count - 1] != r->repeat)
            b->repeats[b->count++] = r->repeat;
    }
}

work_queue *queue_create(cdlab_pool *pool, const spec_plan *plans, cdlab_error *error)
{
    const size_t count = list_requests(plans, NULL);
    request *list = cdlab_take(pool, count, sizeof *list);
    work_queue *work = cdlab_take(pool, 1, sizeof *work);
    instance_work *instances = cdlab_take(pool, count, sizeof *instances);
    batch *batches = cdlab_take(pool, count, sizeof *batches);
    size_t *repeats = cdlab_take(pool, count, sizeof *repeats);
    if (!cdlab_pool_ok(pool, error))
        return NULL;
    list_requests(plans, list);
    qsort(list, count, sizeof *list, compare_requests);
    work->instances = instances;
    group_requests(list, count, work, batches, repeats);
    for (instance_work *a = instances; a < instances + work->count; a++)
        qsort(a->batches, a->batch_count, sizeof *a->batches, compare_batches);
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
    return b->method ? store_x_path(out, b->draw, b->method, repeat)
                     : store_solution_path(out, b->draw);
}

store_path batch_path(const batch *b, const char *out, size_t repeat)
{
    return b->method ? store_run_path(out, b->draw, b->method, repeat)
                     : store_facts_path(out, b->draw);
}
