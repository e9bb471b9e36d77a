#include "cli/present.h"
#include "cli/consent.h"
#include "cli/outcomes.h"
#include "report/pages/tally.h"
#include "report/report.h"
#include "report/typeset/markup.h"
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

static int add_plan(const invocation *call, report *whole, const char *out, const spec_plan *plan,
                    bool explained, bool *added)
{
    cdlab_error error;
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    const summary *results = summary_load(scratch, plan, out, &error);
    const completeness count = results ? count_runs(results) : (completeness){0};
    *added = count.any_facts || count.found;
    int status = EXIT_DONE;
    if (!results || (*added && !report_add(whole, results, &error))) {
        cdlab_blame(&error, "%s", plan->path);
        status = complain(&error);
    } else if (!explained && (count.found < count.planned || !*added)) {
        cdlab_fail(&error, CDLAB_SYSTEM,
                   "%s: %zu of its %zu runs are missing or damaged; running it again adds them",
                   results->plan.name, count.planned - count.found, count.planned);
        status = complain(&error);
    } else if (!explained && count.others_lost) {
        cdlab_fail(&error, CDLAB_SYSTEM,
                   "%s: %zu of its files of facts or vectors are missing or damaged; running it "
                   "again adds them",
                   results->plan.name, count.others_lost);
        status = complain(&error);
    }
    if (*added && strcmp(call->command, "run") == 0)
        outcomes_print(scratch, results);
    return status;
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
    print_counts(pool, "(our own checks)", &counted.by_evidence[PAPERS_KINDS]);
}

/* Returns the status, and the pages to point the user at. */
static int add_plans(const invocation *call, report *whole, const char *out, const spec_plan *plans,
                     bool explained, json_t *pages)
{
    int status = EXIT_DONE;
    const char *chapter = NULL;
    for (const spec_plan *plan = plans; plan; plan = plan->next) {
        if (plan->experiment && (!chapter || strcmp(chapter, plan->experiment) != 0))
            report_chapter(whole, plan->experiment, plan->chapter);
        chapter = plan->experiment;
        bool added = false;
        status = worse_status(status, add_plan(call, whole, out, plan, explained, &added));
        if (added)
            cdlab_set_flag(pages, plan->experiment ? "" : plan->folder, true);
    }
    return status;
}

int present(const invocation *call, const char *out, const spec_plan *plans, bool explained)
{
    cdlab_error error;
    const char *home = need_home(call, &error), *folder;
    report *whole = home ? report_create(call->pool, out, home, job_count(call)) : NULL;
    json_t *pages = pool_json(call->pool, json_object()), *item;
    if (!home || !cdlab_pool_ok(call->pool, &error))
        return complain(&error);

    int status = add_plans(call, whole, out, plans, explained, pages);
    if (json_object_get(pages, "") && !report_write_index(whole, &error))
        status = worse_status(status, complain(&error));
    size_t index;
    json_array_foreach (report_warnings(whole), index, item)
        print_plain(stdout, pool_format(call->pool, "note: %s\n",
                                        markup_plain(call->pool, value_show(call->pool, item))));
    consent_guard_search_paths(call->pool);
    if (!report_draw(whole, &error))
        status = worse_status(status, complain(&error));

    json_array_foreach (report_claims(whole), index, item)
        if (print_changed_verdict(call->pool, item))
            status = worse_status(status, EXIT_FAILED);
    print_verdicts(call->pool, report_claims(whole));
    json_object_foreach (pages, folder, item)
        printf("Results: %s/%s%sindex.html\n", out, folder, *folder ? "/" : "");
    return status;
}
