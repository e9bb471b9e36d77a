/* One mutex guards the bookkeeping, and is let go around anything slow. A worker takes a run of an
 * instance that is ready if there is one, and otherwise builds the next instance, if it fits. */
#include "run/workers.h"
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/os/system.h"
#include "run/forecast.h"
#include "run/tasks.h"

#include <math.h>
#include <pthread.h>
#include <time.h>

#define BYTES_A_THREAD 1e9 /* of instances alive together; a larger one lives alone */

typedef enum { WAITING, STARTED, READY, BROKEN } stage;

typedef struct {
    stage stage;
    cdlab_pool *pool;
    prepared_method prepared;
    size_t taken, finished;
} batch_state;

/* What the instances of a path share. The first of them to be built solves them all. */
typedef struct {
    const path_point *first;
    stage stage;
    cdlab_pool *pool;
    const cdlab_problem *base; /* if that fails it is NULL, and each is built alone */
    size_t unreleased;
} path_state;

typedef struct {
    const instance_work *work;
    path_state *path; /* may be NULL */
    stage stage;
    cdlab_pool *pool;
    const cdlab_problem *problem;
    batch_state *batches;
    size_t untried;    /* the first batch with no repeat taken, while those go first */
    size_t open;       /* the first batch with a repeat not yet taken */
    size_t unfinished; /* repeats */
    forecast *times;   /* of its spec */
    double started;
} instance_state;

typedef struct {
    const worker_options *options;
    machine_words processor;
    pthread_mutex_t lock;
    pthread_cond_t changed, over;

    instance_state *instances;
    size_t count, oldest, unbuilt; /* the instances in between are alive or done */
    double bytes_alive, bytes_allowed;
    size_t working;
    workload done;
    forecast *times;
    bool halted;
    cdlab_error *error;
} scheduler;

static void report(scheduler *s, const batch *b, bool with_method, cdlab_error *cause)
{
    if (with_method && b->method)
        cdlab_blame(cause, "%s", b->method->label);
    if (b->draw->number > 0)
        cdlab_blame(cause, "draw %zu", b->draw->number);
    cdlab_blame(cause, "%s: %s", b->spec, b->draw->of->label);
    s->options->broke(s->options->observer, cause);
}

static void halt(scheduler *s, const cdlab_error *cause)
{
    s->halted = true;
    *s->error = *cause;
    pthread_cond_broadcast(&s->changed);
}

static void close_path(path_state *path)
{
    cdlab_pool_destroy(path->pool);
    path->pool = NULL;
}

static void release(scheduler *s, instance_state *it)
{
    cdlab_pool_destroy(it->pool);
    it->pool = NULL;
    it->unfinished = 0;
    s->bytes_alive -= it->work->bytes;
    s->done.instances++;
    if (it->path && --it->path->unreleased == 0)
        close_path(it->path);
}

static const cdlab_problem *open_path(scheduler *s, path_state *path)
{
    if (path->stage == WAITING) {
        path->stage = STARTED;
        pthread_mutex_unlock(&s->lock);
        path->pool = cdlab_pool_create();
        path->base = task_solve_path(path->pool, s->options->drivers, path->first, s->options->out,
                                     IGNORE_ERROR);
        pthread_mutex_lock(&s->lock);
        path->stage = READY;
        pthread_cond_broadcast(&s->changed);
    }
    while (path->stage == STARTED)
        pthread_cond_wait(&s->changed, &s->lock);
    return path->base;
}

static void build(scheduler *s, instance_state *it)
{
    const batch *first = &it->work->batches[0];
    cdlab_error cause;
    it->stage = STARTED;
    s->bytes_alive += it->work->bytes;
    it->started = machine_wall_seconds();
    const cdlab_problem *base = it->path ? open_path(s, it->path) : NULL;

    pthread_mutex_unlock(&s->lock);
    it->pool = cdlab_pool_create();
    it->problem =
        task_build(it->pool, s->options->drivers, first->draw, base, s->options->out, &cause);
    pthread_mutex_lock(&s->lock);

    it->stage = it->problem ? READY : BROKEN;
    forecast_finish(it->times, it->work->cost_to_build, it->started);
    if (!it->problem) {
        it->times->cost_left -= queue_cost_of_runs(it->work);
        report(s, first, false, &cause);
        release(s, it);
    }
}

static void prepare(scheduler *s, const instance_state *it, const batch *b, batch_state *state)
{
    cdlab_error cause;
    state->stage = STARTED;
    const double started = machine_wall_seconds();

    pthread_mutex_unlock(&s->lock);
    state->pool = cdlab_pool_create();
    const bool ok = !b->method || task_prepare(state->pool, s->options->drivers, it->problem,
                                               b->method, &state->prepared, &cause);
    pthread_mutex_lock(&s->lock);

    forecast_finish(it->times, 0, started);
    state->stage = ok ? READY : BROKEN;
    if (!ok)
        report(s, b, true, &cause);
    pthread_cond_broadcast(&s->changed);
}

/* Another process that shares the store may have done it since the queue was made. */
static void perform(scheduler *s, const instance_state *it, const batch *b,
                    const batch_state *state, size_t repeat)
{
    cdlab_error cause;
    pthread_mutex_unlock(&s->lock);
    const char *out = s->options->out;
    const store_path path = batch_path(b, out, repeat);
    if (task_is_outdated(b->method, path.text, NULL))
        remove(path.text); /* or else it would stand for a new run that breaks */
    const bool there = batch_stored(b, out, repeat, &cause) == STORE_WHOLE;
    cdlab_pool *pool = cdlab_pool_create();
    const json_t *content = NULL;
    const double *vector = it->problem->solution;
    if (!there && b->method)
        content =
            task_run(pool, &state->prepared, b->method, repeat, s->processor.text, &vector, &cause);
    else if (!there)
        content = task_facts(pool, s->options->drivers, it->problem, b->draw, &cause);
    const bool saved = content &&
                       (!b->keeps_vector || !vector ||
                        store_write_vector(batch_vector_path(b, out, repeat).text, vector,
                                           it->problem->coordinates, &cause)) &&
                       store_write(path.text, content, &cause);
    cdlab_pool_destroy(pool);
    pthread_mutex_lock(&s->lock);

    if (content && !saved)
        halt(s, &cause);
    else if (!there && !content)
        report(s, b, true, &cause);
}

static void take_run(scheduler *s, instance_state *it)
{
    const size_t next = it->untried < it->work->batch_count ? it->untried++ : it->open;
    const batch *b = &it->work->batches[next];
    batch_state *state = &it->batches[next];
    const size_t repeat = b->repeats[state->taken++];
    if (state->stage == WAITING)
        prepare(s, it, b, state);
    while (state->stage == STARTED)
        pthread_cond_wait(&s->changed, &s->lock);
    const double started = machine_wall_seconds();
    if (state->stage == READY)
        perform(s, it, b, state, repeat);
    forecast_finish(it->times, b->cost, started);

    s->done.runs += b->method != NULL;
    if (++state->finished == b->count) {
        cdlab_pool_destroy(state->pool);
        state->pool = NULL;
    }
    if (--it->unfinished == 0)
        release(s, it);
}

static bool has_run_to_take(instance_state *it)
{
    const instance_work *a = it->work;
    while (it->untried < a->batch_count && a->batches[it->untried].count == 0)
        it->untried++;
    while (it->open < a->batch_count && it->batches[it->open].taken == a->batches[it->open].count)
        it->open++;
    return it->stage == READY && it->open < a->batch_count;
}

/* The instance to run on or to build, or NULL if there is none just now. */
static instance_state *find_work(scheduler *s)
{
    while (s->oldest < s->unbuilt && s->instances[s->oldest].unfinished == 0)
        s->oldest++;
    for (size_t i = s->oldest; i < s->unbuilt; i++)
        if (s->instances[i].unfinished && has_run_to_take(&s->instances[i]))
            return &s->instances[i];
    if (s->unbuilt == s->count)
        return NULL;
    instance_state *next = &s->instances[s->unbuilt];
    if (s->oldest < s->unbuilt && s->bytes_alive + next->work->bytes > s->bytes_allowed)
        return NULL;
    s->unbuilt++;
    return next;
}

static void *worker(void *shared)
{
    scheduler *s = shared;
    cdlab_error cause;
    cdlab_pool *own = cdlab_pool_create();
    const bool ready = blas_use_one_thread(own, &cause);
    pthread_mutex_lock(&s->lock);
    if (!ready)
        halt(s, &cause);
    while (!s->halted && s->done.instances < s->count) {
        instance_state *it = find_work(s);
        if (!it) {
            pthread_cond_wait(&s->changed, &s->lock);
            continue;
        }
        if (it->stage == WAITING)
            build(s, it);
        else
            take_run(s, it);
        pthread_cond_broadcast(&s->changed);
    }
    s->working--;
    pthread_cond_signal(&s->over);
    pthread_mutex_unlock(&s->lock);
    cdlab_pool_destroy(own);
    return NULL;
}

/* The label of the oldest instance that has been in the making for a while, or NULL. */
static const char *slow_build(const scheduler *s)
{
    for (const instance_state *it = s->instances + s->oldest; it < s->instances + s->unbuilt; it++)
        if (it->stage == STARTED && machine_wall_seconds() - it->started > 1)
            return it->work->batches[0].draw->of->label;
    return NULL;
}

static void watch(scheduler *s)
{
    enum { TICK = 200000000, SECOND = 1000000000 };
    while (s->working > 0) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + TICK) / SECOND;
        until.tv_nsec = (until.tv_nsec + TICK) % SECOND;
        pthread_cond_timedwait(&s->over, &s->lock, &until);
        s->done.seconds_left = forecast_seconds_left(s->times, s->working ? s->working : 1);
        s->done.building = slow_build(s);
        s->options->progress(s->options->observer, s->done);
    }
}

/* One repeat of each batch goes first, for the forecast, if there is room for all that they
 * prepare, which may be as large as the instance and its Gram matrix. */
static bool tries_each_batch_first(const instance_work *a)
{
    const double columns = (double)a->batches[0].draw->source.shape.columns;
    return (double)a->batch_count * (a->bytes + 8 * columns * columns) <= BYTES_A_THREAD / 2;
}

static void add_instance(cdlab_pool *pool, scheduler *s, const instance_work *a, path_state *path)
{
    instance_state it = {a, path, .untried = tries_each_batch_first(a) ? 0 : a->batch_count};
    for (size_t b = 0; b < a->batch_count; b++)
        it.unfinished += a->batches[b].count;
    if (!it.unfinished || !(it.batches = cdlab_take(pool, a->batch_count, sizeof *it.batches)))
        return;
    it.times =
        forecast_add(pool, &s->times, a->batches[0].spec, a->cost_to_build + queue_cost_of_runs(a));
    s->instances[s->count++] = it;
    if (path)
        path->unreleased++;
}

/* The instances of a path follow one another, so that what they share is soon released. */
static void add_path(cdlab_pool *pool, scheduler *s, const work_queue *work,
                     const path_point *first, bool *listed)
{
    path_state *path = first->length > 1 ? cdlab_take(pool, 1, sizeof *path) : NULL;
    if (path)
        path->first = first;
    for (size_t k = first->length; k-- > 0;) {
        listed[first[k].place] = true;
        add_instance(pool, s, &work->instances[first[k].place], path);
    }
}

/* The cheapest instance of each spec goes first, so that the forecast soon knows every spec. The
 * others keep the queue's order, in which no long run is left to the end. */
static void list_instances(cdlab_pool *pool, scheduler *s, const work_queue *work)
{
    json_t *specs = pool_object(pool);
    bool *listed = cdlab_take(pool, work->count, sizeof *listed);
    s->instances = cdlab_take(pool, work->count, sizeof *s->instances);
    path_point *points = cdlab_take(pool, work->count, sizeof *points);
    const path_point **firsts = cdlab_take(pool, work->count, sizeof(path_point *));
    if (!pool_is_ok(pool))
        return;
    for (size_t i = 0; i < work->count; i++)
        points[i] = (path_point){work->instances[i].batches[0].draw, i};
    paths_find(pool, s->options->drivers, points, work->count);
    for (size_t k = 0; k < work->count; k++)
        firsts[points[k].place] = points[k].first;
    for (size_t i = work->count; i-- > 0;) {
        const char *spec = work->instances[i].batches[0].spec;
        const size_t before = s->count;
        if (!listed[i] && !json_object_get(specs, spec))
            add_path(pool, s, work, firsts[i], listed);
        if (s->count > before)
            cdlab_set_flag(specs, spec, true);
    }
    for (size_t i = 0; i < work->count; i++)
        if (!listed[i])
            add_path(pool, s, work, firsts[i], listed);
}

/* After a halt, some instances are still alive. */
static void release_all(scheduler *s)
{
    for (size_t i = 0; i < s->count; i++) {
        for (size_t b = 0; b < s->instances[i].work->batch_count; b++)
            cdlab_pool_destroy(s->instances[i].batches[b].pool);
        cdlab_pool_destroy(s->instances[i].pool);
        if (s->instances[i].path)
            close_path(s->instances[i].path);
    }
}

/* Any number that the system lets start will do. */
static size_t start_threads(scheduler *s, pthread_t *threads, size_t wanted, int *refusal)
{
    enum { STACK_BYTES = 8 << 20 }; /* Linux's usual size; macOS would give 512 kB */
    pthread_attr_t attributes;
    size_t started = 0;
    if ((*refusal = pthread_attr_init(&attributes)) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (started < wanted &&
           (*refusal = pthread_create(&threads[started], &attributes, worker, s)) == 0)
        started++;
    pthread_attr_destroy(&attributes);
    return started;
}

static bool run_threads(scheduler *s, pthread_t *threads, size_t wanted)
{
    int refusal = 0;
    pthread_mutex_lock(&s->lock);
    const size_t started = s->working = start_threads(s, threads, wanted, &refusal);
    s->bytes_allowed = fmin(BYTES_A_THREAD * (double)started, machine_memory() / 2);
    watch(s);
    pthread_mutex_unlock(&s->lock);
    for (size_t t = 0; t < started; t++)
        pthread_join(threads[t], NULL);
    release_all(s);
    return started ? !s->halted
                   : cdlab_fail(s->error, CDLAB_SYSTEM,
                                "cannot start a thread: %s; see the limits of ulimit -u and -v",
                                system_error(refusal).text);
}

bool workers_run(const worker_options *options, const work_queue *work, cdlab_error *error)
{
    scheduler s = {.options = options,
                   .processor = machine_processor(),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER,
                   .over = PTHREAD_COND_INITIALIZER,
                   .error = error};
    cdlab_pool *pool = cdlab_pool_create();
    list_instances(pool, &s, work);
    pthread_t *threads = cdlab_take(pool, options->threads, sizeof *threads);
    const bool ok =
        cdlab_pool_ok(pool, error) && (s.count == 0 || run_threads(&s, threads, options->threads));
    cdlab_pool_destroy(pool);
    return ok;
}
