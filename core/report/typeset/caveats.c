#include "report/typeset/caveats.h"

#include <string.h>

static const cdlab_parameter note_parameters[] = {
    {"assumption", CDLAB_TEXT, "null", "a choice of ours"},
    {"misprint", CDLAB_TEXT, "null", "a slip in the paper"},
    {NULL},
};

bool notes_check(const json_t *notes, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    for (member note = {notes}; member_next(&note);) {
        const json_t *keys =
            json_is_object(note.value)
                ? parameters_resolve(pool, note_parameters, NULL, note.value, error)
                : note.value;
        if (json_is_string(note.value) || json_object_size(keys) == 1)
            continue;
        if (keys)
            bad_input(error, "must be a sentence, {\"assumption\": ...} or {\"misprint\": ...}");
        return parameters_blame_item(error, "notes", note.index);
    }
    return true;
}

/* ---- Gathering ------------------------------------------------------------------------------ */

caveats caveats_create(cdlab_pool *pool)
{
    caveats found = {pool, .rounds = {SIZE_MAX}, .repeats = {SIZE_MAX}};
    json_t **sets[] = {&found.stand_ins,   &found.processors, &found.instance_counts,
                       &found.orders,      &found.shapes,     &found.notes,
                       &found.uncertified, &found.stalled,    &found.told};
    for (size_t s = 0; s < LENGTH(sets); s++)
        *sets[s] = pool_object(pool);
    return found;
}

static void widen(count_range *range, size_t count)
{
    range->fewest = count < range->fewest ? count : range->fewest;
    range->most = count > range->most ? count : range->most;
}

/* The first that any of its runs has. */
static const char *text_fact(const summary_method *method, const char *name)
{
    const char *text = NULL;
    for (size_t r = 0; r < method->run_count && !text; r++)
        text = cdlab_get_text(method->runs[r].facts, name);
    return text;
}

static void include_case(caveats *found, const planned_case *it, const json_t *notes)
{
    const size_t columns = it->coordinates - cdlab_get_flag(it->draws->settings, "intercept");
    const double area = (double)it->rows * (double)it->coordinates;
    if (word_among(it->kind, "eigen|quadratic"))
        cdlab_set_number(found->orders, phrase(found->pool, "%zu", columns), area);
    else
        cdlab_set_number(found->shapes, phrase(found->pool, "%zu × %zu", it->rows, columns), area);
    if (it->instances > 1)
        cdlab_set_flag(found->instance_counts, phrase(found->pool, "%zu", it->instances), true);
    cdlab_set_flag(found->stand_ins, it->stand_in, true);
    for (size_t n = 0; n < json_array_size(notes); n++)
        set_add(found->notes, json_string_value(json_array_get(notes, n)), it->label);
}

void caveats_include(caveats *found, const summary_case *instance, const summary_method *method)
{
    include_case(found, &instance->plan, json_object_get(instance->facts, "notes"));
    if (!method)
        return;
    const size_t draws = instance->plan.instances;
    const bool once_a_draw = draws > 1 && method->plan.repeats == draws;
    found->any_method = true;
    found->lacks_runs |= method->run_count < method->plan.repeats;
    if (method->plan.random && !once_a_draw)
        widen(&found->repeats, method->run_count);
    if (!seconds_are_rough(method))
        widen(&found->rounds, method->rounds);
    for (size_t r = 0; r < method->run_count; r++)
        cdlab_set_flag(found->processors, method->runs[r].processor, true);
    set_add(found->uncertified, text_fact(method, "uncertified"), instance->plan.label);
    const char *why = text_fact(method, "why_stalled");
    if (remark_is_new(found->pool, found->told, method->plan.label, why))
        set_add(found->stalled, why, method->plan.label);
}

bool remark_is_new(cdlab_pool *pool, json_t *told, const char *label, const char *remark)
{
    char *key = remark ? pool_format(pool, "%s\n%s", label, remark) : NULL;
    if (!key)
        return false;
    char *end = key + strlen(label);
    for (const char *c = end; *c; c++)
        if (!strchr("0123456789.e+-", *c))
            *end++ = *c;
    *end = '\0';
    return !json_object_get(told, key) && json_object_set_new_nocheck(told, key, json_null()) == 0;
}

/* ---- In words ------------------------------------------------------------------------------- */

/* A sentence for each of the first reasons; the rest are only named. */
static void explain(cdlab_pool *pool, const char *what, json_t *reasons, json_t *sentences)
{
    enum { MOST_REASONS = 2 };
    json_t *others = pool_object(pool);
    for (member reason = {reasons}; member_next(&reason);) {
        const bool ended = !*reason.key || reason.key[strlen(reason.key) - 1] == '.';
        if (reason.index < MOST_REASONS)
            json_array_append_new(sentences, json_sprintf("%s (%s): %s%s", what,
                                                          set_listed(pool, reason.value, "; "),
                                                          reason.key, ended ? "" : "."));
        else
            json_object_update(others, reason.value);
    }
    if (json_object_size(others))
        json_array_append_new(sentences, json_sprintf("%s too (%s): see summary.json.", what,
                                                      set_listed(pool, others, "; ")));
}

json_t *caveats_stalls(const caveats *found)
{
    json_t *sentences = pool_list(found->pool);
    explain(found->pool, "Stalled", found->stalled, sentences);
    return sentences;
}

json_t *caveats_warnings(const caveats *found, bool timed)
{
    cdlab_pool *pool = found->pool;
    json_t *warnings = pool_list(pool);
    if (json_object_size(found->stand_ins))
        json_array_append_new(warnings,
                              json_sprintf(STAND_IN ": generated in place of the missing %s.",
                                           set_listed(pool, found->stand_ins, ", ")));
    if (timed && json_object_size(found->processors) > 1)
        json_array_append_new(warnings,
                              json_sprintf("Seconds from different processors are mixed: %s.",
                                           set_listed(pool, found->processors, "; ")));
    explain(pool, "Optimum uncertified", found->uncertified, warnings);
    return warnings;
}

static const char *range_shown(cdlab_pool *pool, count_range range)
{
    return range.fewest < range.most ? phrase(pool, "%zu to %zu", range.fewest, range.most)
                                     : phrase(pool, "%zu", range.most);
}

const char *caveats_timing(const caveats *found, bool rough)
{
    cdlab_pool *pool = found->pool;
    const char *on = set_listed(pool, found->processors, "; ");
    if (!found->rounds.most)
        return phrase(pool, "Seconds are rough: the CPU time of a run was taken only once, on %s.",
                      on);
    return phrase(
        pool,
        "Seconds are CPU time on one thread of %s, from %s rounds after a warm-up, in each of "
        "which every method ran once, with its set-up, in a shuffled order.%s",
        on, range_shown(pool, found->rounds),
        rough ? " Some are rough: they were taken only once." : "");
}

/* A few are listed, and of more the least and the greatest are named. */
static const char *sizes_shown(cdlab_pool *pool, json_t *sizes)
{
    enum { MOST_LISTED = 4 };
    const char *least = NULL, *most = NULL;
    if (json_object_size(sizes) <= MOST_LISTED)
        return set_listed(pool, sizes, ", ");
    for (member size = {sizes}; member_next(&size);) {
        least = cdlab_get_number(sizes, least) <= json_number_value(size.value) ? least : size.key;
        most = cdlab_get_number(sizes, most) >= json_number_value(size.value) ? most : size.key;
    }
    return phrase(pool, "%s to %s", least, most);
}

static const char *repeats_shown(const caveats *found)
{
    const count_range runs = found->repeats;
    const char *count =
        found->any_method && !json_object_size(found->instance_counts) ? "1 run each" : "";
    if (runs.fewest <= runs.most)
        count =
            phrase(found->pool, "%s repeat%s", range_shown(found->pool, runs), plural(runs.most));
    return texts_joined(found->pool, count, ", ", found->lacks_runs ? "some runs missing" : "");
}

const char *caveats_made_with(const caveats *found, const spec_plan *plan, bool with_stand_ins)
{
    cdlab_pool *pool = found->pool;
    const json_t *profile = json_object_get(json_object_get(plan->spec, "profiles"), plan->profile);
    const char *const parts[][3] = {
        {"changed: ", or_empty(plan->differences), ""},
        {"generated stand-in for ", with_stand_ins ? set_listed(pool, found->stand_ins, ", ") : "",
         ""},
        {"n = ", sizes_shown(pool, found->orders), ""},
        {"data ", sizes_shown(pool, found->shapes), ""},
        {"", set_listed(pool, found->instance_counts, ", "), " random instances"},
        {"", repeats_shown(found), ""},
        {"", profile ? plan->profile : "", " profile"}};
    const char *text = "";
    for (size_t k = 0; k < LENGTH(parts); k++)
        if (*parts[k][1])
            text = texts_joined(pool, text, "; ",
                                phrase(pool, "%s%s%s", parts[k][0], parts[k][1], parts[k][2]));
    return text;
}
