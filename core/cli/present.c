#include "cli/present.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/consent.h"
#include "cli/experiments.h"
#include "cli/outcomes.h"
#include "cli/plans.h"
#include "cli/stored_plans.h"
#include "report/pages/tally.h"
#include "report/report.h"
#include "report/typeset/markup.h"
#include "store/staging.h"
#include "store/store.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    size_t planned, found;
    size_t others_lost; /* facts and kept vectors */
    bool any_facts;
} completeness;

static bool is_lost(const char *vector)
{
    return vector && !store_has_vector(vector);
}

static completeness count_runs(const summary *results)
{
    completeness count = {0};
    for (const summary_case *it = results->cases; it < results->cases + results->case_count; it++) {
        count.any_facts |= json_object_size(it->facts) > 0;
        for (size_t d = 0; d < it->plan.instances; d++) {
            count.others_lost += json_object_size(it->draw_facts[d]) == 0;
            count.others_lost += it->solution_paths && is_lost(it->solution_paths[d]);
        }
        for (size_t m = 0; m < it->method_count; m++) {
            for (size_t r = 0; r < it->methods[m].run_count; r++)
                count.others_lost += is_lost(it->methods[m].runs[r].x_path);
            count.planned += it->methods[m].plan.repeats;
            count.found += it->methods[m].run_count;
        }
    }
    return count;
}

/* A list of the results that wait for their pictures. */
typedef struct finished {
    const struct finished *next;
    const spec_plan *plan;
    const stage *staged;
} finished;

/* One call of present. */
typedef struct {
    const invocation *call;
    const char *out;
    bool explained;
    report *whole;
    json_t *claims, *pages; /* of the plans that were asked for */
    const finished *finished;
    bool needs_consent; /* any plan on the index */
} presenting;

static int complain_of_stage(cdlab_error *error)
{
    stage_explain(error);
    return complain(error);
}

static int check_complete(const summary *results, completeness count)
{
    cdlab_error error;
    if (count.found < count.planned || !(count.found || count.any_facts))
        cdlab_fail(&error, CDLAB_SYSTEM,
                   "%s: %zu of its %zu runs are missing or damaged; running it again adds them",
                   results->plan.name, count.planned - count.found, count.planned);
    else if (count.others_lost)
        cdlab_fail(&error, CDLAB_SYSTEM,
                   "%s: %zu of its files of facts or vectors are missing or damaged; running it "
                   "again adds them",
                   results->plan.name, count.others_lost);
    else
        return EXIT_DONE;
    return complain(&error);
}

/* The plan is written last, since the report adds to it the files that it reads. */
static bool stage_results(presenting *p, cdlab_pool *scratch, const spec_plan *plan,
                          const summary *results, cdlab_error *error)
{
    cdlab_pool *pool = p->call->pool;
    const json_t *stored = plan_to_store(scratch, p->out, plan);
    const stage *staged = stage_open(pool, path_join(pool, p->out, plan->folder), error);
    finished *item = cdlab_take(pool, 1, sizeof *item);
    const size_t before = json_array_size(report_claims(p->whole));
    if (!staged || !cdlab_pool_ok(pool, error) || !cdlab_pool_ok(scratch, error) ||
        !report_add(p->whole, results, staged->copy, error) ||
        !file_write_json(path_join(scratch, staged->copy, "plan.json"), stored, error))
        return false;
    for (size_t c = before; c < json_array_size(report_claims(p->whole)); c++)
        json_array_append(p->claims, json_array_get(report_claims(p->whole), c));
    *item = (finished){p->finished, plan, staged};
    p->finished = item;
    cdlab_set_flag(p->pages, plan->experiment ? "" : plan->folder, true);
    return true;
}

static int add_plan(presenting *p, const spec_plan *plan)
{
    cdlab_error error;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *results = summary_load(scratch, plan, p->out, &error);
    const completeness count = results ? count_runs(results) : (completeness){0};
    const bool any = count.any_facts || count.found;
    if (!results || (any && !stage_results(p, scratch, plan, results, &error))) {
        cdlab_blame(&error, "%s", plan->path);
        return complain_of_stage(&error);
    }
    if (any && !plan->experiment && strcmp(p->call->command, "plot") != 0)
        outcomes_print(scratch, results);
    return p->explained ? EXIT_DONE : check_complete(results, count);
}

/* Its own files stay as they are, so the copy is dropped. */
static void mention_plan(const presenting *p, const spec_plan *plan)
{
    cdlab_error error;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *results = summary_load(scratch, plan, p->out, &error);
    const char *folder = path_join(scratch, p->out, plan->folder);
    const stage *staged = results ? stage_open(scratch, folder, &error) : NULL;
    if (staged && report_mention(p->whole, results, staged->copy, &error))
        return;
    print_plain(stdout,
                pool_format(scratch, "note: %s is left off the index: %s\n", folder, error.text));
}

static const char *group_of(const json_t *claim)
{
    const char *experiment = cdlab_get_text(claim, "experiment");
    return experiment && *experiment ? experiment : cdlab_get_text(claim, "spec");
}

/* Returns whether it failed. */
static bool print_changed_verdict(cdlab_pool *pool, const json_t *claim)
{
    const bool failed = cdlab_text_is(claim, "verdict", "failed");
    if (!failed && !cdlab_get_flag(claim, "now_agrees"))
        return false;
    const char *reason = failed ? cdlab_get_text(claim, "reason")
                                : "It is marked as differing, but now agrees with the paper.";
    const char *where = markup_plain(pool, cdlab_get_text(claim, "where"));
    print_plain(stdout, pool_format(pool, "%s %s%s%s: %s\n       %s\n",
                                    failed ? "FAILED" : "warning:", group_of(claim),
                                    where && *where ? " " : "", where,
                                    markup_plain(pool, cdlab_get_text(claim, "says")),
                                    markup_plain(pool, reason)));
    return failed;
}

static void print_counts(cdlab_pool *pool, const char *name, const counts *counted)
{
    const size_t *of = counted->of;
    if (counted->all)
        print_plain(stdout,
                    pool_format(pool, "%-20s %11zu %11zu %11zu %11zu %11zu\n", name,
                                of[OUTCOME_REPRODUCED], of[OUTCOME_DIFFERS], of[OUTCOME_NOT_RUN],
                                of[OUTCOME_FAILED], of[OUTCOME_INFERRED]));
}

/* As on the pages, matches on inferred settings and checks that no paper states are kept apart. */
static void print_verdicts(cdlab_pool *pool, const json_t *claims)
{
    json_t *groups = pool_json(pool, json_object()), *claim, *members;
    size_t index;
    json_array_foreach (claims, index, claim) {
        json_array_append(value_member(groups, group_of(claim), json_array), claim);
    }
    if (json_array_size(claims))
        printf("\n%-20s %11s %11s %11s %11s %11s\n", "Claims", "reproduced", "differs", "not run",
               "failed", "inferred");
    const char *name;
    json_object_foreach (groups, name, members) {
        const tally counted = tally_of(members);
        print_counts(pool, name, &counted.papers);
    }
    const tally counted = tally_of(claims);
    print_counts(pool, "(slack theorems)", &counted.slack);
    print_counts(pool, "(our own checks)", &counted.by_evidence[PAPERS_KINDS]);
}

static bool is_listed(cdlab_pool *pool, const json_t *chapter, const char *name)
{
    const json_t *file;
    size_t index;
    json_array_foreach (json_object_get(chapter, "specs"), index, file)
        if (strcmp(experiment_spec_name(pool, file), name) == 0)
            return true;
    return false;
}

/* Adds to `plans` those of earlier commands that belong on the index beside them. */
static bool join_earlier(const presenting *p, json_t *asked, spec_plan **plans, cdlab_error *error)
{
    cdlab_pool *pool = p->call->pool;
    json_t *chapters = pool_json(pool, json_object());
    for (const spec_plan *plan = *plans; plan; plan = plan->next)
        json_object_set(chapters, plan->experiment, (json_t *)plan->chapter);
    const spec_plan *old = plans_load(pool, p->out, PLANS_READABLE, error);
    for (; old; old = old->next) {
        json_t *chapter = json_object_get(chapters, old->experiment);
        if (!old->experiment || json_object_get(asked, old->folder) ||
            (chapter && !is_listed(pool, chapter, old->name)) ||
            !file_exists(pool_format(pool, "%s/%s/summary.json", p->out, old->folder)))
            continue;
        json_object_set(old->document, "chapter", chapter ? chapter : (json_t *)old->chapter);
        spec_plan *shown = plan_to_show(pool, old, error);
        if (!shown)
            return false;
        plans_insert(plans, shown);
    }
    return cdlab_pool_ok(pool, error);
}

static int add_plans(presenting *p, const spec_plan *plans)
{
    cdlab_error error;
    json_t *asked = pool_json(p->call->pool, json_object());
    spec_plan *all = NULL;
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        spec_plan *shown = plan_to_show(p->call->pool, plan, &error);
        if (!shown)
            return complain(&error);
        cdlab_set_flag(asked, shown->folder, true);
        plans_insert(&all, shown);
    }
    const bool joins = all && all->experiment && strcmp(p->call->command, "plot") != 0;
    if (joins && !join_earlier(p, asked, &all, &error))
        return complain(&error);

    int status = EXIT_DONE;
    const char *chapter = NULL;
    for (const spec_plan *plan = all; plan; plan = plan->next) {
        if (plan->experiment && (!chapter || strcmp(chapter, plan->experiment) != 0))
            report_chapter(p->whole, plan->experiment, plan->chapter);
        chapter = plan->experiment;
        p->needs_consent |= consent_is_needed(p->call->pool, plan);
        if (json_object_get(asked, plan->folder))
            status = worse_status(status, add_plan(p, plan));
        else if (!report_recall(p->whole, plan->folder))
            mention_plan(p, plan);
    }
    return status;
}

static const char *plot_command(const presenting *p)
{
    cdlab_pool *pool = p->call->pool;
    const char *way = path_to_show(pool, ".", p->out);
    return pool_format(pool, "cdlab plot %s%s%s", *way == '-' ? "./" : "", shell_word(pool, way),
                       p->needs_consent ? " --allow-commands" : "");
}

/* Without gnuplot all else is still put in place. `plot` leaves the word of a command at work. */
static int put_in_place(const presenting *p)
{
    cdlab_error error;
    consent_guard_search_paths(p->call->pool);
    const bool drawn = report_draw(p->whole, &error);
    int status = drawn ? EXIT_DONE : complain_of_stage(&error);
    for (const finished *item = p->finished; item; item = item->next) {
        if (!stage_commit(item->staged, &error))
            status = worse_status(status, complain_of_stage(&error));
        else if (strcmp(p->call->command, "plot") != 0 ||
                 cdlab_get_flag(item->plan->document, "shared"))
            plan_release(p->out, item->plan);
    }
    if (json_object_get(p->pages, "") && (!report_write_index(p->whole, plot_command(p), &error) ||
                                          (!report_draw(p->whole, &error) && drawn)))
        status = worse_status(status, complain(&error));
    return status;
}

int present(const invocation *call, const char *out, const spec_plan *plans, bool explained)
{
    cdlab_error error;
    cdlab_pool *pool = call->pool;
    const char *home = need_home(call, &error), *folder;
    presenting p = {call,
                    out,
                    explained,
                    home ? report_create(pool, out, home, job_count(call), call->styles) : NULL,
                    pool_json(pool, json_array()),
                    pool_json(pool, json_object())};
    if (!home || !cdlab_pool_ok(pool, &error))
        return complain(&error);

    int status = add_plans(&p, plans);
    json_t *item;
    size_t index;
    json_array_foreach (report_warnings(p.whole), index, item)
        print_plain(stdout,
                    pool_format(pool, "note: %s\n", markup_plain(pool, value_show(pool, item))));
    status = worse_status(status, put_in_place(&p));

    json_array_foreach (p.claims, index, item)
        if (print_changed_verdict(pool, item))
            status = worse_status(status, EXIT_FAILED);
    print_verdicts(pool, p.claims);
    json_object_foreach (p.pages, folder, item)
        print_plain(stdout, pool_format(pool, "Results: %s/%s%sindex.html\n", out, folder,
                                        *folder ? "/" : ""));
    return status;
}
