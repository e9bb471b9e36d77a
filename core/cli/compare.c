/* compare: which runs and verdicts differ between two folders of results. Seconds always do, and
 * are left out. */
#include "base/digest.h"
#include "base/files.h"
#include "base/places.h"
#include "base/spelling.h"
#include "cli/stored_plans.h"
#include "report/typeset/markup.h"
#include "store/summary.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* Two numbers are the same if they differ by no more than rounding: this share of themselves, or
 * that share of the optimum from which they are measured. */
#define SAME_SHARE 1e-6
#define SAME_SHARE_OF_OPTIMUM 1e-13

enum { OLD, NEW, SIDES };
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
        print_plain(stdout, pool_format(c->pool, "%s\n", c->heading));
    c->heading = NULL;
    print_plain(stdout, pool_format(c->pool, "  %s\n", line));
}

/* ---- Pairing ------------------------------------------------------------------------------- */

/* An item has several keys, from the surest sign that it is the same to the weakest. */
static void match_level(json_t *const keys[SIDES], size_t level, size_t *partner, bool *taken)
{
    json_t *waiting = json_object(), *item;
    for (size_t o = json_array_size(keys[OLD]); o-- > 0;) {
        const digest key = digest_json(json_array_get(json_array_get(keys[OLD], o), level));
        if (!taken[o])
            json_array_append_new(value_member(waiting, key.text, json_array),
                                  json_integer((json_int_t)o));
    }
    size_t n;
    json_array_foreach (keys[NEW], n, item) {
        json_t *stack = json_object_get(waiting, digest_json(json_array_get(item, level)).text);
        const size_t size = json_array_size(stack);
        if (partner[n] != SIZE_MAX || !size)
            continue;
        partner[n] = (size_t)json_integer_value(json_array_get(stack, size - 1));
        taken[partner[n]] = true;
        json_array_remove(stack, size - 1);
    }
    json_decref(waiting);
}

typedef struct {
    size_t count;
    size_t (*places)[SIDES]; /* SIZE_MAX on the side that lacks it */
} pairing;

/* Takes over `keys`. The pairs are in the new order, followed by what is only old. */
static pairing pair_up(cdlab_pool *pool, json_t *const keys[SIDES])
{
    const size_t olds = json_array_size(pool_json(pool, keys[OLD]));
    const size_t news = json_array_size(pool_json(pool, keys[NEW]));
    size_t *partner = cdlab_take(pool, news, sizeof *partner);
    bool *taken = cdlab_take(pool, olds, sizeof *taken);
    pairing pairs = {0, cdlab_take(pool, olds + news, sizeof *pairs.places)};
    if (!partner || !taken || !pairs.places)
        return pairs;
    for (size_t n = 0; n < news; n++)
        partner[n] = SIZE_MAX;
    for (size_t level = 0; news && level < json_array_size(json_array_get(keys[NEW], 0)); level++)
        match_level(keys, level, partner, taken);
    for (size_t k = 0; k < news + olds; k++) {
        if (k >= news && taken[k - news])
            continue;
        pairs.places[pairs.count][OLD] = k < news ? partner[k] : k - news;
        pairs.places[pairs.count++][NEW] = k < news ? k : SIZE_MAX;
    }
    return pairs;
}

static void add_keys(json_t *keys, const char *name, const char *label, const json_t *settings)
{
    json_array_append_new(keys, json_pack("[[ssO?] [sO?] [ss] [s]]", name, label, settings, name,
                                          settings, name, label, name));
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
    for (size_t w = 0; same && w < json_array_size(old); w++) {
        const char *a = json_string_value(json_array_get(old, w));
        const char *b = json_string_value(json_array_get(fresh, w));
        same = a && b ? strcmp(path_name(path_in_word(a)), path_name(path_in_word(b))) == 0
                      : json_equal(json_array_get(old, w), json_array_get(fresh, w));
    }
    return same;
}

/* Returns how many differ. A setting that only one of two versions has is no difference. */
static size_t compare_values(comparison *c, const char *what, const json_t *old,
                             const json_t *fresh)
{
    json_t *keys = pool_json(c->pool, json_object()), *value;
    json_object_update(keys, (json_t *)old);
    json_object_update(keys, (json_t *)fresh);
    size_t count = 0;
    const char *key;
    json_object_foreach (keys, key, value) {
        const json_t *before = json_object_get(old, key), *after = json_object_get(fresh, key);
        if (is_same_setting(key, before, after) || (!c->same_code && !(before && after)))
            continue;
        report_line(c, "%s %s changed from %s to %s", what, key, shown(c->pool, before),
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
                        counts[state] > 1 ? "s" : "", state == ONLY_OLD ? "the old" : "the new");
}

static void compare_cases(comparison *c, const summary_case *const cases[SIDES])
{
    const summary_case *old = cases[OLD], *fresh = cases[NEW];
    const char *place =
        both_labels(c->pool, old ? old->plan.label : NULL, fresh ? fresh->plan.label : NULL);
    const double before = old ? cdlab_get_number(old->facts, "optimum") : NAN;
    const double after = fresh ? cdlab_get_number(fresh->facts, "optimum") : NAN;
    if (old && fresh)
        compare_problems(c, place, &old->plan, &fresh->plan);
    if (!isnan(before + after) && !is_same_number(before, after, 1e-10, 1)) {
        report_line(c, "%s: the optimum changed from %.12g to %.12g", place, before, after);
        c->others++;
    }

    json_t *const keys[SIDES] = {json_array(), json_array()};
    for (size_t side = OLD; side < SIDES; side++)
        for (size_t m = 0; cases[side] && m < cases[side]->method_count; m++) {
            const summary_method *method = &cases[side]->methods[m];
            add_keys(keys[side], method->plan.name, method->plan.label, method->plan.settings);
        }
    const pairing pairs = pair_up(c->pool, keys);
    for (size_t p = 0; p < pairs.count; p++) {
        const size_t *at = pairs.places[p];
        compare_runs(c, place, old && at[OLD] != SIZE_MAX ? &old->methods[at[OLD]] : NULL,
                     fresh && at[NEW] != SIZE_MAX ? &fresh->methods[at[NEW]] : NULL);
    }
}

static void compare_summaries(comparison *c, const summary *const results[SIDES])
{
    json_t *const keys[SIDES] = {json_array(), json_array()};
    for (size_t side = OLD; side < SIDES; side++)
        for (size_t k = 0; results[side] && k < results[side]->case_count; k++) {
            const summary_case *it = &results[side]->cases[k];
            add_keys(keys[side], it->plan.kind, it->plan.label, it->plan.settings);
        }
    const pairing pairs = pair_up(c->pool, keys);
    for (size_t p = 0; p < pairs.count; p++) {
        const summary_case *cases[SIDES] = {0};
        for (size_t side = OLD; side < SIDES; side++)
            if (results[side] && pairs.places[p][side] != SIZE_MAX)
                cases[side] = &results[side]->cases[pairs.places[p][side]];
        compare_cases(c, cases);
    }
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
    json_t *const keys[SIDES] = {json_array(), json_array()}, *claim;
    size_t k;
    for (size_t side = OLD; side < SIDES; side++)
        json_array_foreach (claims[side], k, claim)
            json_array_append_new(keys[side],
                                  json_pack("[ooo]", claim_key(claim, "says", "measure"),
                                            claim_key(claim, "says", "says"),
                                            claim_key(claim, "id", "measure")));
    const pairing pairs = pair_up(c->pool, keys);
    for (size_t p = 0; p < pairs.count; p++)
        compare_verdict(c, json_array_get(claims[OLD], pairs.places[p][OLD]),
                        json_array_get(claims[NEW], pairs.places[p][NEW]));
}

/* ---- Folders ------------------------------------------------------------------------------- */

/* Either plan may be NULL. Verdicts are read as they were written, not judged again. */
static bool compare_plans(comparison *c, const char *const outs[SIDES],
                          const spec_plan *const plans[SIDES], cdlab_error *error)
{
    const summary *results[SIDES] = {0};
    const json_t *claims[SIDES] = {0};
    for (size_t side = OLD; side < SIDES; side++) {
        if (!plans[side])
            continue;
        c->heading = plans[side]->folder;
        const char *path = pool_format(c->pool, "%s/%s/claims.json", outs[side], c->heading);
        json_t *file = path ? json_load_file(path, 0, NULL) : NULL;
        claims[side] = file ? json_object_get(pool_json(c->pool, file), "claims") : NULL;
        if (!json_is_array(claims[side]) && file_exists(path))
            return cdlab_fail(error, CDLAB_SYSTEM, "%s is damaged; `cdlab plot` writes it again",
                              path);
        results[side] = summary_load(c->pool, plans[side], outs[side], error);
        if (!results[side])
            return cdlab_blame(error, "%s/%s", outs[side], c->heading);
    }
    if (plans[OLD] && plans[NEW]) {
        c->same_code = json_equal(json_object_get(plans[OLD]->provenance, "numerical_code"),
                                  json_object_get(plans[NEW]->provenance, "numerical_code"));
        compare_values(c, "the", circumstances(c->pool, plans[OLD]),
                       circumstances(c->pool, plans[NEW]));
    }
    compare_summaries(c, results);
    compare_claims(c, claims);
    return cdlab_pool_ok(c->pool, error);
}

/* NULL past the last. */
static const spec_plan *plan_at(const spec_plan *plan, size_t index)
{
    for (; plan && index > 0; index--)
        plan = plan->next;
    return plan;
}

/* An experiment's folder may have been renamed. It is then known by its title, or by being the only
 * one; and so is the only spec. */
static void add_plan_keys(json_t *keys, const spec_plan *plans)
{
    const spec_plan *last = plans;
    while (last->next)
        last = last->next;
    const bool is_only = json_equal(json_object_get(plans->document, "experiment"),
                                    json_object_get(last->document, "experiment"));
    for (const spec_plan *plan = plans; plan; plan = plan->next)
        json_array_append_new(keys, json_pack("[s [sO?] s s]", plan->folder, plan->name,
                                              json_object_get(plan->chapter, "title"),
                                              is_only ? plan->name : plan->folder,
                                              plans->next ? plan->folder : ""));
}

static void print_counts(const char *what, const size_t counts[STATES])
{
    printf("%s: %zu the same, %zu changed, %zu only in the old, %zu only in the new.\n", what,
           counts[SAME], counts[CHANGED], counts[ONLY_OLD], counts[ONLY_NEW]);
}

int command_compare(const invocation *call)
{
    cdlab_error error;
    const char *outs[SIDES] = {call->operands[OLD], call->operands[NEW]};
    const spec_plan *plans[SIDES];
    for (size_t side = OLD; side < SIDES; side++)
        if (!(plans[side] = plans_find(call->pool, &outs[side], &error)))
            return complain(&error);

    json_t *const keys[SIDES] = {json_array(), json_array()};
    for (size_t side = OLD; side < SIDES; side++)
        add_plan_keys(keys[side], plans[side]);
    const pairing pairs = pair_up(call->pool, keys);
    comparison c = {0};
    bool ok = cdlab_pool_ok(call->pool, &error);
    for (size_t p = 0; ok && p < pairs.count; p++) {
        const spec_plan *const pair[SIDES] = {plan_at(plans[OLD], pairs.places[p][OLD]),
                                              plan_at(plans[NEW], pairs.places[p][NEW])};
        c.pool = cdlab_pool_create();
        ok = compare_plans(&c, outs, pair, &error);
        cdlab_pool_destroy(c.pool);
    }
    if (!ok)
        return complain(&error);
    print_counts("Runs", c.runs);
    print_counts("Verdicts", c.verdicts);
    for (size_t state = CHANGED; state < STATES; state++)
        c.others += c.runs[state] + c.verdicts[state];
    return call->strict && c.others ? EXIT_FAILED : EXIT_DONE;
}
