/* From plans to the report in OUT. */
#include "base/files.h"
#include "base/places.h"
#include "cli/experiments.h"
#include "cli/plans.h"
#include "cli/run.h"
#include "report/report.h"
#include "report/typeset/markup.h"
#include "store/staging.h"
#include "store/store.h"

/* Results that wait for their pictures. */
typedef struct finished {
    const struct finished *next;
    const spec_plan *plan;
    const stage *staged;
} finished;

typedef struct {
    invocation *call;
    bool explained; /* the user has been told why any runs are missing */
    report *whole;
    json_t *asked;          /* the folders of this command's plans; others only join the index */
    json_t *claims, *pages; /* of those; the index is the page "" */
    const finished *finished;
    bool needs_consent; /* any plan on the index */
} presenting;

static void complain_of_stage(invocation *call, cdlab_error *error)
{
    stage_explain(error);
    complain(call, error);
}

typedef struct {
    size_t planned, found;
    size_t others_lost; /* facts and kept vectors */
    bool any;           /* run or fact */
} completeness;

static bool is_lost(const char *vector)
{
    return vector && !store_has_vector(vector);
}

static completeness count_runs(const summary *results)
{
    completeness count = {0};
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        for (size_t d = 0; d < it->plan.instances; d++) {
            count.others_lost += json_object_size(it->draw_facts[d]) == 0;
            count.others_lost += it->solution_paths && is_lost(it->solution_paths[d]);
        }
        for (const summary_method *m = it->methods; m < it->methods + it->method_count; m++) {
            for (size_t r = 0; r < m->run_count; r++)
                count.others_lost += is_lost(m->runs[r].x_path);
            count.planned += m->plan.repeats;
            count.found += m->run_count;
        }
        count.any |= count.found || json_object_size(it->facts);
    }
    return count;
}

static bool check_complete(const spec_plan *plan, completeness count, cdlab_error *error)
{
    if (count.found < count.planned || !count.any)
        return cdlab_fail(
            error, CDLAB_SYSTEM,
            "%s: %zu of its %zu runs are missing or damaged; running it again adds them",
            plan->name, count.planned - count.found, count.planned);
    return !count.others_lost ||
           cdlab_fail(error, CDLAB_SYSTEM,
                      "%s: %zu of its files of facts or vectors are missing or damaged; running it "
                      "again adds them",
                      plan->name, count.others_lost);
}

/* The plan is written last, since the report adds to it the files that it reads. */
static bool stage_results(presenting *p, const spec_plan *plan, const summary *results,
                          cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    cdlab_pool *pool = p->call->pool;
    const json_t *stored = plan_to_store(scratch, p->call->out, plan),
                 *claims = report_claims(p->whole);
    const stage *staged = stage_open(pool, path_join(pool, p->call->out, plan->folder), error);
    const size_t before = json_array_size(claims);
    if (!staged || !cdlab_pool_ok(scratch, error) ||
        !report_add(p->whole, results, staged->copy, error) ||
        !file_write_json(path_join(scratch, staged->copy, "plan.json"), stored, error))
        return false;
    for (size_t c = before; c < json_array_size(claims); c++)
        json_array_append(p->claims, json_array_get(claims, c));
    p->finished = pool_keep(pool, &(finished){p->finished, plan, staged}, sizeof(finished));
    cdlab_set_flag(p->pages, plan->experiment ? "" : plan->folder, true);
    return cdlab_pool_ok(pool, error);
}

static bool add_plan(presenting *p, const spec_plan *plan, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *results = summary_load(scratch, plan, p->call->out, error);
    const completeness count = results ? count_runs(results) : (completeness){0};
    if (!results || (count.any && !stage_results(p, plan, results, error)))
        return cdlab_blame(error, "%s", plan->path);
    if (count.any && !plan->experiment && !is_command(p->call, "plot"))
        outcomes_print(results);
    return p->explained || check_complete(plan, count, error);
}

/* Its own files stay as they are, so the copy is dropped. */
static void mention_plan(const presenting *p, const spec_plan *plan)
{
    cdlab_error error;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *results = summary_load(scratch, plan, p->call->out, &error);
    const char *folder = path_join(scratch, p->call->out, plan->folder);
    const stage *staged = results ? stage_open(scratch, folder, &error) : NULL;
    if (!staged || !report_mention(p->whole, results, staged->copy, &error))
        say("note: %s is left off the index: %s\n", folder, error.text);
}

static void add_plans(presenting *p, const spec_plan *plans)
{
    cdlab_error error;
    const char *chapter = NULL;
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        if (plan->experiment && !same_text(chapter, plan->experiment))
            report_chapter(p->whole, plan->experiment, plan->chapter);
        chapter = plan->experiment;
        p->needs_consent |= consent_is_needed(p->call->pool, plan);
        const bool is_asked = json_object_get(p->asked, plan->folder);
        if (is_asked && !add_plan(p, plan, &error))
            complain_of_stage(p->call, &error);
        if (!is_asked && !report_recall(p->whole, plan->folder))
            mention_plan(p, plan);
    }
}

static bool insert_shown(cdlab_pool *pool, const spec_plan *plan, spec_plan **list,
                         cdlab_error *error)
{
    spec_plan *shown = plan_to_show(pool, plan, error);
    if (shown)
        plans_insert(list, shown);
    return shown;
}

/* Adds to `plans` those of earlier commands that belong on the index beside them. An experiment's
 * present description decides which specs it has. */
static bool join_earlier(const presenting *p, spec_plan **plans, cdlab_error *error)
{
    cdlab_pool *pool = p->call->pool;
    json_t *chapters = pool_object(pool);
    for (const spec_plan *plan = *plans; plan; plan = plan->next)
        json_object_set(chapters, plan->experiment, (json_t *)plan->chapter);
    const spec_plan *old = plans_load(pool, p->call->out, PLANS_READABLE, error);
    for (; old; old = old->next) {
        json_t *chapter = json_object_get(chapters, old->experiment);
        if (!old->experiment || json_object_get(p->asked, old->folder) ||
            (chapter && !experiment_spec(pool, chapter, old->name, error)) ||
            !file_exists(pool_format(pool, "%s/%s/summary.json", p->call->out, old->folder)))
            continue;
        if (chapter)
            json_object_set(old->document, "chapter", chapter);
        if (!insert_shown(pool, old, plans, error))
            return false;
    }
    return cdlab_pool_ok(pool, error);
}

static const char *plot_command(const presenting *p)
{
    cdlab_pool *pool = p->call->pool;
    const char *way = path_to_show(pool, ".", p->call->out);
    return pool_format(pool, "cdlab plot %s%s%s", *way == '-' ? "./" : "", shell_word(pool, way),
                       p->needs_consent ? " --allow-commands" : "");
}

/* Without gnuplot all else is still put in place. `plot` leaves the word of a command at work. */
static void put_in_place(const presenting *p)
{
    cdlab_error error;
    consent_guard_search_paths(p->call->pool);
    const bool drawn = report_draw(p->whole, &error);
    if (!drawn)
        complain_of_stage(p->call, &error);
    for (const finished *item = p->finished; item; item = item->next) {
        if (!stage_commit(item->staged, &error))
            complain_of_stage(p->call, &error);
        else if (!is_command(p->call, "plot") || cdlab_get_flag(item->plan->document, "shared"))
            plan_release(p->call->out, item->plan);
    }
    if (!json_object_get(p->pages, ""))
        return;
    if (!report_write_index(p->whole, plot_command(p), &error) ||
        (!report_draw(p->whole, &error) && drawn))
        complain(p->call, &error);
}

bool present(invocation *call, const spec_plan *plans, cdlab_error *error)
{
    cdlab_pool *pool = call->pool;
    presenting p = {call,
                    .explained = call->status != EXIT_DONE && !is_command(call, "plot"),
                    .whole =
                        report_create(pool, call->out, call->home, job_count(call), call->styles),
                    .asked = pool_object(pool),
                    .claims = pool_list(pool),
                    .pages = pool_object(pool)};
    spec_plan *shown = NULL;
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        cdlab_set_flag(p.asked, plan->folder, true);
        if (!insert_shown(pool, plan, &shown, error))
            return false;
    }
    const bool joins = shown && shown->experiment && !is_command(call, "plot");
    if (joins && !join_earlier(&p, &shown, error))
        return false;
    add_plans(&p, shown);

    for (member item = {report_warnings(p.whole)}; member_next(&item);)
        say("note: %s\n", markup_plain(pool, value_show(pool, item.value)));
    put_in_place(&p);
    verdicts_print(call, p.claims);
    for (member folder = {p.pages}; member_next(&folder);)
        say("Results: %s/%s%sindex.html\n", call->out, folder.key, *folder.key ? "/" : "");
    return true;
}
