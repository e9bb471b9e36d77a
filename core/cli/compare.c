/* compare: which runs and verdicts differ between two folders of results. Seconds always do, and
 * are left out. */
#include "base/files.h"
#include "base/places.h"
#include "cli/pairing.h"
#include "cli/plans.h"
#include "report/typeset/markup.h"
#include "store/summary.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* Two numbers are the same if they differ by no more than rounding: this share of themselves, or
 * that share of the optimum from which they are measured. */
#define SAME_SHARE 1e-6
#define SAME_SHARE_OF_OPTIMUM 1e-13
#define SAME_OPTIMUM 1e-10 /* an optimum is certified, and so known far better than an error */

enum { SAME, CHANGED, ONLY_OLD, ONLY_NEW, STATES };

typedef struct {
    cdlab_pool *pool;
    const char *heading; /* printed before the first difference under it */
    size_t runs[STATES], verdicts[STATES];
    size_t others;  /* differences in data, settings and optima, and missing runs */
    bool same_code; /* of the two plans at hand */
} comparison;

CDLAB_PRINTF(2) static void report_line(comparison *c, const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (c->heading)
        say("%s\n", c->heading);
    c->heading = NULL;
    say("  %s\n", line);
}

/* A case or a method is the same by its settings, or else its label, or else its place. */
static json_t *keys_of(const char *name, const char *label, const json_t *settings)
{
    return json_pack("[[ssO?] [sO?] [ss] [s]]", name, label, settings, name, settings, name, label,
                     name);
}

static const char *both_labels(cdlab_pool *pool, const char *old, const char *fresh)
{
    old = markup_plain(pool, old ? old : fresh);
    fresh = fresh ? markup_plain(pool, fresh) : old;
    return strcmp(old, fresh) == 0 ? fresh : pool_format(pool, "%s (was %s)", fresh, old);
}

/* ---- Causes -------------------------------------------------------------------------------- */

static const char *shown(cdlab_pool *pool, const json_t *value)
{
    return value ? value_show(pool, value) : "nothing";
}

/* A file is known by its bytes, wherever it lies, and a command's word without its folders. */
static bool is_same_setting(const char *key, const json_t *old, const json_t *fresh)
{
    if (word_among(key, "file|label_file|files|data|matrix") || json_equal(old, fresh))
        return true;
    bool same = strcmp(key, "command") == 0 && json_array_size(old) == json_array_size(fresh);
    for (member it = {old}; same && member_next(&it);) {
        const json_t *other = json_array_get(fresh, it.index);
        const char *a = it.text, *b = json_string_value(other);
        same = a && b ? strcmp(path_name(path_in_word(a)), path_name(path_in_word(b))) == 0
                      : json_equal(it.value, other);
    }
    return same;
}

/* Returns how many differ. A setting that only one of two versions has is no difference. */
static size_t compare_values(comparison *c, const char *what, const json_t *old,
                             const json_t *fresh)
{
    json_t *keys = pool_object(c->pool);
    json_object_update(keys, (json_t *)old);
    json_object_update(keys, (json_t *)fresh);
    size_t count = 0;
    for (member it = {keys}; member_next(&it);) {
        const json_t *before = json_object_get(old, it.key),
                     *after = json_object_get(fresh, it.key);
        if (is_same_setting(it.key, before, after) || (!c->same_code && !(before && after)))
            continue;
        report_line(c, "%s %s changed from %s to %s", what, it.key, shown(c->pool, before),
                    shown(c->pool, after));
        count++;
    }
    return count;
}

static const char *origin(cdlab_pool *pool, const planned_source *source)
{
    return source->stand_in ? pool_format(pool, "a stand-in for %s", source->stand_in)
                            : source->name;
}

static void compare_problems(comparison *c, const char *place, const planned_case *old,
                             const planned_case *fresh)
{
    const planned_source *before = &old->draws->source, *after = &fresh->draws->source;
    if (strcmp(before->checksum, after->checksum) != 0) {
        report_line(c, "%s: the data changed, from %s (%zu x %zu) to %s (%zu x %zu)", place,
                    origin(c->pool, before), before->shape.rows, before->shape.columns,
                    origin(c->pool, after), after->shape.rows, after->shape.columns);
        c->others++;
    }
    if (!before->generator == !after->generator)
        c->others += compare_values(c, pool_format(c->pool, "%s: the setting", place),
                                    old->settings, fresh->settings);
}

static void compare_methods(comparison *c, const char *place, const planned_method *old,
                            const planned_method *fresh)
{
    const char *what = pool_format(c->pool, "%s: the setting", place);
    c->others += compare_values(c, what, old->settings, fresh->settings);
    c->others += compare_values(c, what, old->stop, fresh->stop);
    if (old->sources && !json_equal(old->sources, fresh->sources))
        report_line(c, "%s: the solver's program or files are another version", place);
}

/* What may explain a difference, and is none in itself. */
static json_t *circumstances(cdlab_pool *pool, const spec_plan *plan)
{
    static const char *const keys[] = {"version", "numerical_code", "blas", "kernels", "processor"};
    json_t *all = pool_json(pool, json_pack("{ss sO*}", "profile", plan->profile, "seed",
                                            json_object_get(plan->spec, "seed")));
    for (size_t k = 0; k < LENGTH(keys); k++)
        json_object_set(all, keys[k], json_object_get(plan->provenance, keys[k]));
    return all;
}

/* ---- Runs ---------------------------------------------------------------------------------- */

static bool is_same_number(double a, double b, double share, double optimum)
{
    const double allowed =
        fmax(share * fmax(fabs(a), fabs(b)), SAME_SHARE_OF_OPTIMUM * fabs(optimum));
    return fabs(a - b) <= allowed || (isnan(a) && isnan(b));
}

static bool is_same_run(const summary_run *old, const summary_run *fresh)
{
    return old->ending == fresh->ending &&
           run_last(old, SERIES_STEPS) == run_last(fresh, SERIES_STEPS) &&
           is_same_number(run_last(old, SERIES_COLUMNS), run_last(fresh, SERIES_COLUMNS), 0, 0) &&
           is_same_number(run_last(old, SERIES_ERROR), run_last(fresh, SERIES_ERROR), SAME_SHARE,
                          cdlab_get_number(fresh->instance_facts, "optimum"));
}

static const char *describe_run(cdlab_pool *pool, const summary_run *run)
{
    return pool_format(pool, "%s at %.15g steps, %.15g columns, error %.7g",
                       cdlab_ending_name(run->ending), run_last(run, SERIES_STEPS),
                       run_last(run, SERIES_COLUMNS), run_last(run, SERIES_ERROR));
}

/* Runs are paired by their numbers, which ascend. Either method may be NULL. */
static void compare_runs(comparison *c, const char *place, const summary_method *old,
                         const summary_method *fresh)
{
    const size_t olds = old ? old->run_count : 0, news = fresh ? fresh->run_count : 0;
    const summary_run *example[SIDES] = {0};
    size_t counts[STATES] = {0};
    for (size_t o = 0, n = 0; o < olds || n < news;) {
        size_t state = SAME;
        if (n == news || (o < olds && old->runs[o].repeat < fresh->runs[n].repeat))
            state = ONLY_OLD;
        else if (o == olds || fresh->runs[n].repeat < old->runs[o].repeat)
            state = ONLY_NEW;
        else if (!is_same_run(&old->runs[o], &fresh->runs[n]))
            state = CHANGED;
        if (state == CHANGED && !counts[CHANGED])
            example[OLD] = &old->runs[o], example[NEW] = &fresh->runs[n];
        counts[state]++, c->runs[state]++;
        o += state != ONLY_NEW;
        n += state != ONLY_OLD;
    }
    const char *label =
        both_labels(c->pool, old ? old->plan.label : NULL, fresh ? fresh->plan.label : NULL);
    if (old && fresh)
        compare_methods(c, pool_format(c->pool, "%s, %s", place, label), &old->plan, &fresh->plan);
    const size_t lost =
        (old ? old->plan.repeats - olds : 0) + (fresh ? fresh->plan.repeats - news : 0);
    if (lost)
        report_line(c, "%s, %s: %zu planned run%s missing from the stores", place, label, lost,
                    lost > 1 ? "s are" : " is");
    c->others += lost;
    if (example[OLD])
        report_line(c, "%s, %s: %zu of %zu runs changed\n      old: %s\n      new: %s", place,
                    label, counts[CHANGED], counts[CHANGED] + counts[SAME],
                    describe_run(c->pool, example[OLD]), describe_run(c->pool, example[NEW]));
    for (size_t state = ONLY_OLD; state <= ONLY_NEW; state++)
        if (counts[state])
            report_line(c, "%s, %s: %zu run%s only in %s", place, label, counts[state],
                        plural(counts[state]), state == ONLY_OLD ? "the old" : "the new");
}

static void compare_cases(comparison *c, const summary_case *old, const summary_case *fresh)
{
    const char *place =
        both_labels(c->pool, old ? old->plan.label : NULL, fresh ? fresh->plan.label : NULL);
    const double before = old ? cdlab_get_number(old->facts, "optimum") : NAN;
    const double after = fresh ? cdlab_get_number(fresh->facts, "optimum") : NAN;
    if (old && fresh)
        compare_problems(c, place, &old->plan, &fresh->plan);
    if (!isnan(before + after) && !is_same_number(before, after, SAME_OPTIMUM, 1)) {
        report_line(c, "%s: the optimum changed from %.12g to %.12g", place, before, after);
        c->others++;
    }

    const summary_case *const cases[SIDES] = {old, fresh};
    const size_t counts[SIDES] = {old ? old->method_count : 0, fresh ? fresh->method_count : 0};
    pairing methods = pairing_create(c->pool, counts[OLD] + counts[NEW]);
    for (size_t side = OLD; side < SIDES; side++)
        for (size_t m = 0; m < counts[side]; m++) {
            const summary_method *it = &cases[side]->methods[m];
            pairing_add(&methods, side, it,
                        keys_of(it->plan.name, it->plan.label, it->plan.settings));
        }
    for (const pair *it = pairing_finish(&methods); it; it = it->next)
        compare_runs(c, place, it->items[OLD], it->items[NEW]);
}

static void compare_summaries(comparison *c, const summary results[SIDES])
{
    pairing cases = pairing_create(c->pool, results[OLD].case_count + results[NEW].case_count);
    for (size_t side = OLD; side < SIDES; side++)
        for (size_t k = 0; k < results[side].case_count; k++) {
            const summary_case *it = &results[side].cases[k];
            pairing_add(&cases, side, it,
                        keys_of(it->plan.kind, it->plan.label, it->plan.settings));
        }
    for (const pair *it = pairing_finish(&cases); it; it = it->next)
        compare_cases(c, it->items[OLD], it->items[NEW]);
}

/* ---- Verdicts ------------------------------------------------------------------------------ */

static const char *field(cdlab_pool *pool, const json_t *claim, const char *name)
{
    const json_t *value = json_object_get(claim, name);
    return value ? markup_plain(pool, value_show(pool, value)) : "";
}

static void compare_verdict(comparison *c, const json_t *old, const json_t *fresh)
{
    const json_t *claim = fresh ? fresh : old;
    const bool same =
        json_equal(json_object_get(old, "verdict"), json_object_get(fresh, "verdict"));
    const size_t state = !old ? ONLY_NEW : !fresh ? ONLY_OLD : same ? SAME : CHANGED;
    c->verdicts[state]++;
    if (state == SAME)
        return;
    const char *what = pool_format(c->pool, "claim %s, \"%s\"", field(c->pool, claim, "where"),
                                   field(c->pool, claim, "says"));
    if (state == CHANGED)
        report_line(c, "%s: %s -> %s (measured %s -> %s)", what, field(c->pool, old, "verdict"),
                    field(c->pool, fresh, "verdict"), field(c->pool, old, "measured"),
                    field(c->pool, fresh, "measured"));
    else
        report_line(c, "%s: %s, only in %s", what, field(c->pool, claim, "verdict"),
                    old ? "the old" : "the new");
}

/* What a claim is about, with its wording or with its measure in case the other was edited. */
static json_t *claim_key(const json_t *claim, const char *first, const char *second)
{
    return json_pack("[O?O?O?O?O?O?]", json_object_get(claim, "where"),
                     json_object_get(claim, "selector"), json_object_get(claim, "panel"),
                     json_object_get(claim, "curve"), json_object_get(claim, first),
                     json_object_get(claim, second));
}

static void compare_claims(comparison *c, const json_t *const claims[SIDES])
{
    pairing all =
        pairing_create(c->pool, json_array_size(claims[OLD]) + json_array_size(claims[NEW]));
    for (size_t side = OLD; side < SIDES; side++)
        for (member claim = {claims[side]}; member_next(&claim);)
            pairing_add(&all, side, claim.value,
                        json_pack("[ooo]", claim_key(claim.value, "says", "measure"),
                                  claim_key(claim.value, "says", "says"),
                                  claim_key(claim.value, "id", "measure")));
    for (const pair *it = pairing_finish(&all); it; it = it->next)
        compare_verdict(c, it->items[OLD], it->items[NEW]);
}

/* ---- Folders ------------------------------------------------------------------------------- */

/* Verdicts are read as they were written, not judged again. */
static bool load_side(cdlab_pool *pool, const char *out, const spec_plan *plan, summary *results,
                      const json_t **claims, cdlab_error *error)
{
    const char *path = pool_format(pool, "%s/%s/claims.json", out, plan->folder);
    json_t *file = json_load_file(path, 0, NULL);
    *claims = file ? json_object_get(pool_json(pool, file), "claims") : NULL;
    if (!json_is_array(*claims) && file_exists(path))
        return cdlab_fail(error, CDLAB_SYSTEM, "%s is damaged; `cdlab plot` writes it again", path);
    const summary *loaded = summary_load(pool, plan, out, error);
    if (loaded)
        *results = *loaded;
    return loaded || cdlab_blame(error, "%s/%s", out, plan->folder);
}

static bool compare_plans(comparison *c, const char *const outs[SIDES], const pair *plans,
                          cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const spec_plan *old = plans->items[OLD], *fresh = plans->items[NEW];
    summary results[SIDES] = {0};
    const json_t *claims[SIDES] = {0};
    for (size_t side = OLD; side < SIDES; side++)
        if (plans->items[side] &&
            !load_side(pool, outs[side], plans->items[side], &results[side], &claims[side], error))
            return false;
    c->pool = pool;
    c->heading = results[fresh ? NEW : OLD].plan.folder;
    if (old && fresh) {
        c->same_code = json_equal(json_object_get(old->provenance, "numerical_code"),
                                  json_object_get(fresh->provenance, "numerical_code"));
        compare_values(c, "the", circumstances(pool, old), circumstances(pool, fresh));
    }
    compare_summaries(c, results);
    compare_claims(c, claims);
    return cdlab_pool_ok(pool, error);
}

/* An experiment's folder may have been renamed. It is then known by its title, or by being the only
 * one; and so is the only spec. */
static void add_plans(pairing *all, size_t side, const spec_plan *plans)
{
    bool is_only = true;
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        is_only &=
            plan->experiment && cdlab_text_is(plans->document, "experiment", plan->experiment);
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        pairing_add(all, side, plan,
                    json_pack("[s [sO?] s s]", plan->folder, plan->name,
                              json_object_get(plan->chapter, "title"),
                              is_only ? plan->name : plan->folder,
                              plans->next ? plan->folder : ""));
}

static size_t count_plans(const spec_plan *plans)
{
    return plans ? 1 + count_plans(plans->next) : 0;
}

static void print_counts(const char *what, const size_t counts[STATES])
{
    printf("%s: %zu the same, %zu changed, %zu only in the old, %zu only in the new.\n", what,
           counts[SAME], counts[CHANGED], counts[ONLY_OLD], counts[ONLY_NEW]);
}

bool command_compare(invocation *call, cdlab_error *error)
{
    const char *outs[SIDES] = {call->operands[OLD], call->operands[NEW]};
    const spec_plan *old = plans_find(call->pool, &outs[OLD], error);
    const spec_plan *fresh = old ? plans_find(call->pool, &outs[NEW], error) : NULL;
    if (!fresh)
        return false;
    pairing plans = pairing_create(call->pool, count_plans(old) + count_plans(fresh));
    add_plans(&plans, OLD, old);
    add_plans(&plans, NEW, fresh);
    comparison c = {0};
    for (const pair *it = pairing_finish(&plans); it; it = it->next)
        if (!compare_plans(&c, outs, it, error))
            return false;
    print_counts("Runs", c.runs);
    print_counts("Verdicts", c.verdicts);
    for (size_t state = CHANGED; state < STATES; state++)
        c.others += c.runs[state] + c.verdicts[state];
    worsen(call, call->strict && c.others ? EXIT_FAILED : EXIT_DONE);
    return cdlab_pool_ok(call->pool, error);
}
