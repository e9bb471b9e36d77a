/* The stages that compute, and their progress: one line that redraws itself on a terminal, or an
 * occasional plain line in a log. */
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "cli/run.h"
#include "report/typeset/markup.h"
#include "run/timing.h"
#include "run/workers.h"

#include <math.h>
#include <unistd.h>

typedef struct {
    invocation *call;
    bool terminal;
    double began, shown; /* the second is the seconds from then to the last line */
    json_t *complaints;  /* each is printed once, however many repeats make it */
    workload total;
} progress;

static progress progress_begin(invocation *call)
{
    return (progress){call, isatty(STDERR_FILENO), machine_wall_seconds(),
                      .complaints = pool_object(call->pool)};
}

static double elapsed(const progress *meter)
{
    return machine_wall_seconds() - meter->began;
}

static machine_words duration(double seconds)
{
    machine_words words;
    const long whole = lround(fmin(seconds, 1e9));
    if (seconds < 60)
        snprintf(words.text, sizeof words.text, "%.*f s", seconds < 10, seconds);
    else if (seconds < 3600)
        snprintf(words.text, sizeof words.text, "%ld min %02ld s", whole / 60, whole % 60);
    else
        snprintf(words.text, sizeof words.text, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    return words;
}

static void clear_line(const progress *meter)
{
    fputs(meter->terminal ? "\r\033[K" : "", stderr);
}

/* Begins a line, if it is time for one. */
static bool is_due(progress *meter)
{
    const double now = elapsed(meter), pause = meter->terminal ? 0.1 : fmax(10, now / 10);
    if (now - meter->shown < pause)
        return false;
    meter->shown = now;
    clear_line(meter);
    return true;
}

static void show_breakage(void *observer, const cdlab_error *cause)
{
    progress *meter = observer;
    if (json_object_get(meter->complaints, cause->text))
        return;
    json_object_set_new_nocheck(meter->complaints, cause->text, json_true());
    clear_line(meter);
    complain(meter->call, cause);
}

/* ---- Runs ----------------------------------------------------------------------------------- */

/* A line that wraps cannot be cleared, so the label is cut short. */
static void show_building(const char *label)
{
    enum { WIDEST = 24 };
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    say_to(stderr, "; solving for the optimum of %s",
           text_cut(pool, markup_plain(pool, label), WIDEST));
}

/* The percentage is of the time, as now estimated. It is 100 only at the end. */
static void show_runs(void *observer, workload done)
{
    progress *meter = observer;
    if (!is_due(meter))
        return;
    const double spent = meter->shown;
    const double percent = fmin(floor(100 * spent / (spent + done.seconds_left)), 99);
    if (done.seconds_left >= 0)
        fprintf(stderr, "%3.0f%%  ", done.instances == meter->total.instances ? 100 : percent);
    fprintf(stderr, "%zu of %zu runs  %s", done.runs, meter->total.runs, duration(spent).text);
    const bool estimated = done.seconds_left >= 0 && spent > 1;
    if (estimated)
        fprintf(stderr, ", about %s left", duration(done.seconds_left).text);
    if (done.building && !(estimated && meter->terminal))
        show_building(done.building);
    fputs(meter->terminal ? "" : "\n", stderr);
}

static void announce(const work_queue *work, workload load, size_t threads)
{
    if (work->damaged)
        printf("Damaged files in the store, to be made again: %zu.\n", work->damaged);
    printf("Runs: %zu stored, %zu to compute", work->stored, load.runs);
    if (load.instances)
        printf(" on %zu instance%s, with -j %zu", load.instances, plural(load.instances), threads);
    puts(".");
}

work_queue *work_of(const invocation *call, const spec_plan *plans, double *largest,
                    cdlab_error *error)
{
    work_queue *work = queue_create(call->pool, plans, error);
    if (work && call->shards)
        queue_keep_shard(work, call->shard, call->shards);
    *largest = 0;
    for (size_t i = 0; work && i < work->count; i++)
        *largest = fmax(*largest, work->instances[i].bytes);
    return work;
}

bool compute_runs(invocation *call, const spec_plan *plans, cdlab_error *error)
{
    double largest;
    work_queue *work = work_of(call, plans, &largest, error);
    if (!work || !queue_drop_stored(work, call->out, error))
        return false;
    const size_t threads = blas_count_workers(job_count(call), largest);
    if (threads < call->jobs)
        printf("note: using -j %zu, since this OpenBLAS can serve no more workers here.\n",
               threads);
    progress meter = progress_begin(call);
    meter.total = queue_workload(work);
    announce(work, meter.total, threads);
    const worker_options options = {call->drivers, call->out,     threads,
                                    show_runs,     show_breakage, &meter};
    const bool stored = workers_run(&options, work, error);
    clear_line(&meter);
    if (meter.total.instances)
        printf("Computed in %s.\n", duration(elapsed(&meter)).text);
    return stored || cdlab_blame(error, "stopped, keeping the finished runs for the same command");
}

/* ---- Seconds -------------------------------------------------------------------------------- */

static void show_timing(void *observer, const spec_plan *plan, timing_tally done)
{
    progress *meter = observer;
    if (is_due(meter))
        say_to(stderr, "Timing %s: case %zu of %zu, round %zu  %s%s", plan->name,
               done.next_case + 1, plan->case_count, done.round + 1, duration(meter->shown).text,
               meter->terminal ? "" : "\n");
}

bool compute_seconds(invocation *call, const spec_plan *plans, cdlab_error *error)
{
    progress meter = progress_begin(call);
    const timing_options options = {call->drivers, call->out,     call->retime,
                                    show_timing,   show_breakage, &meter};
    timing_tally done = {0};
    bool stored = true;
    for (const spec_plan *plan = plans; plan && stored; plan = plan->next)
        stored = timing_run(&options, plan, &done, error);
    clear_line(&meter);
    if (done.cases)
        printf("Timed %zu case%s in %s.\n", done.cases, plural(done.cases),
               duration(elapsed(&meter)).text);
    if (done.too_long)
        printf("note: %zu case%s too long to time within the budget, so the seconds are rough. "
               "To spend more, set timing.max_seconds.\n",
               done.too_long, done.too_long > 1 ? "s take" : " takes");
    return stored;
}
