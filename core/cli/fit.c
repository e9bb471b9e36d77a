/* fit: specs -> answers. It reads each path's data once, and touches no store. */
#include "problems/fit.h"
#include "base/files.h"
#include "base/os/machine.h"
#include "cli/plans.h"
#include "report/fits.h"
#include "run/paths.h"
#include "spec/keys.h"

#include <math.h>
#include <signal.h>

#define QUIET_SECONDS 2 /* before the first line of progress, and between lines */

static volatile sig_atomic_t interrupted;

typedef struct {
    invocation *call;
    const spec_plan *plan;
    fitted_case *cases;
    size_t done;
    double next_line;
    bool noted; /* that a target was ignored */
} fitting;

/* A second interrupt does not wait. */
static void on_interrupt(int signal_number)
{
    interrupted = true;
    signal(signal_number, SIG_DFL);
}

static bool show_progress(void *context, const cdlab_fitted *so_far)
{
    fitting *job = context;
    if (machine_wall_seconds() >= job->next_line) {
        fprintf(stderr, "Fit %zu of %zu, %.0f s", job->done + 1, job->plan->case_count,
                so_far->seconds);
        if (isfinite(so_far->gap))
            fprintf(stderr, ": gap %.2g, wanted %.2g", so_far->gap, so_far->target);
        fputs(".\n", stderr);
        job->next_line = machine_wall_seconds() + fmax(QUIET_SECONDS, so_far->seconds / 10);
    }
    return !interrupted;
}

/* A case's own `stop` goes over the spec's. */
static bool read_stop(fitting *job, const planned_case *it, cdlab_fit_options *options,
                      cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *given = pool_object(pool);
    json_object_update(given, json_object_get(job->plan->spec, "stop"));
    json_object_update(given, json_object_get(it->written, "stop"));
    const json_t *stop = parameters_resolve(pool, stop_parameters, NULL, given, error);
    if (!job->noted && !json_object_get(stop, "gap") &&
        (json_object_get(stop, "below") || json_object_get(stop, "relative"))) {
        say("A fit knows no error, so it ignores stop.below and stop.relative. It stops at "
            "stop.gap, by default %g.\n",
            FIT_DEFAULT_GAP);
        job->noted = true;
    }
    options->gap = fmax(cdlab_get_number(stop, "gap"), 0);
    options->max_passes = fmax(cdlab_get_number(stop, "max_passes"), 0);
    options->max_seconds = fmax(cdlab_get_number(stop, "max_seconds"), 0);
    return stop || parameters_blame(error, "stop");
}

static void tell(fitting *job, const planned_case *planned, const cdlab_fitted *fit)
{
    size_t nonzeros = 0;
    for (size_t j = 0; j < fit->count; j++)
        nonzeros += fit->coefficients[j] != 0;
    say("%s%s: %s %.10g, %s %.2g, %zu nonzero, %.3g s", fit->index == 0 ? or_empty(fit->notes) : "",
        planned->label, fit->test == CDLAB_BY_RESIDUAL ? "eigenvalue" : "objective", fit->objective,
        fits_test_name(fit->test), fit->gap, nonzeros, fit->seconds);
    if (fit->ending != CDLAB_CONVERGED) {
        printf("; did NOT converge to %.2g (%s)", fit->target,
               interrupted ? "interrupted" : cdlab_ending_name(fit->ending));
        worsen(job->call, EXIT_FAILED);
    }
    putchar('\n');
}

/* The planner has read no file, so what depends on the data is checked here. */
static fitter *open_path(const fitting *job, cdlab_pool *pool, const path_point *first,
                         const cdlab_fit_options *options, json_t *headings, cdlab_error *error)
{
    const planned_draw *draw = first->draw;
    const catalogue drivers = job->call->drivers;
    const problem_kind *kind = problem_kind_named(draw->of->kind, draw->settings, error);
    cdlab_source *source = cdlab_take(pool, 1, sizeof *source);
    json_t *settings = pool_json(pool, json_deep_copy(draw->settings));
    if (!kind || !source_read(pool, drivers, kind->role, &draw->source, headings, source, error))
        return NULL;
    const cdlab_outline outline = {
        kind->kind, settings, {source->matrix.rows, source->matrix.columns}, drivers};
    const bool admitted = (!kind->resolve || kind->resolve(pool, &outline, settings, error)) &&
                          (draw->source.generator || problem_admits(kind, source, settings, error));
    if (draw->source.stand_in)
        cdlab_add_note(source->facts,
                       "%s is missing: this is a fit of generated data in its place.",
                       draw->source.stand_in);
    return admitted ? fitter_create(pool, kind, source, settings, options, first->length, error)
                    : NULL;
}

/* From the first fit on, an interrupt or a scheduler's TERM waits for the fits so far to be
 * written. */
static bool fit_path(fitting *job, const path_point *first, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    cdlab_pool *kept = job->call->pool;
    json_t *headings = pool_list(kept);
    cdlab_fit_options options = {CDLAB_SIZE(cdlab_fit_options), .progress = show_progress, job,
                                 .extension = job->call->drivers};
    fitter *t = open_path(job, pool, first, &options, headings, error);
    bool stopped = false;
    signal(SIGINT, on_interrupt);
    signal(SIGTERM, on_interrupt);
    for (const path_point *at = first; at < first + first->length && !interrupted;
         at++, job->done++) {
        const cdlab_fitted *fit =
            t && read_stop(job, at->draw->of, &options, error)
                ? fitter_solve(t, kept, at->draw->settings, 1, &stopped, error)
                : NULL;
        if (!fit)
            return cdlab_blame(error, "%s: %s", job->plan->path, at->draw->of->label);
        job->cases[at->place] = (fitted_case){fit, headings};
        tell(job, at->draw->of, fit);
    }
    return true;
}

/* The spec's methods are left out, with all that is said of them. */
static spec_plan *plan_cases(const invocation *call, const char *operand, cdlab_error *error)
{
    const planner how = {call->drivers, pool_object(call->pool), .reads_no_data = true};
    json_t *changes = pool_json(call->pool, json_deep_copy(call->changes));
    json_array_append_new(changes, json_string("methods=[]"));
    const spec_request request = {spec_named(call->pool, operand), call->profile, changes,
                                  call->seed};
    json_t *document = plan_file(call->pool, &how, &request, error);
    return document ? plan_read(call->pool, document, error) : NULL;
}

static bool fit_spec(invocation *call, const spec_plan *plan, const char *folder,
                     cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    fitting job = {call, plan, cdlab_take(pool, plan->case_count, sizeof *job.cases),
                   .next_line = machine_wall_seconds() + QUIET_SECONDS};
    path_point *points = cdlab_take(pool, plan->case_count, sizeof *points);
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t c = 0; c < plan->case_count; c++)
        points[c] = (path_point){plan->cases[c].draws, c};
    paths_find(pool, call->drivers, points, plan->case_count);
    for (size_t k = 0; k < plan->case_count && !interrupted; k += points[k].length)
        if (!fit_path(&job, points + k, error))
            complain(call, error);
    if (job.done == 0)
        return true;
    const spec_plan *shown = plan_to_show(pool, plan, error);
    if (!shown || !fits_write(folder, shown, job.cases, error))
        return false;
    say("%zu of %zu fits are in %s/fit.json and coefficients.csv.\n", job.done, plan->case_count,
        folder);
    return true;
}

bool command_fit(invocation *call, cdlab_error *error)
{
    json_t *folders = pool_object(call->pool);
    interrupted = false;
    for (size_t k = 0; k < call->operand_count && !interrupted; k++) {
        const spec_plan *plan = plan_cases(call, call->operands[k], error);
        const char *folder = plan ? path_join(call->pool, call->out, plan->name) : NULL;
        if (!plan || !fits_may_write(folder, plan, error))
            return false;
        if (json_object_get(folders, plan->name))
            return bad_input(error, "two specs would share %s; rename one", folder);
        cdlab_set_flag(folders, plan->name, true);
        if (!fit_spec(call, plan, folder, error))
            complain(call, error);
    }
    worsen(call, interrupted ? EXIT_INTERRUPTED : EXIT_DONE);
    return true;
}
