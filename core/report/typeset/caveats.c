#include "report/typeset/caveats.h"
#include "base/parameters.h"
#include "report/typeset/markup.h"
#include "report/typeset/wording.h"

#include <string.h>

static const cdlab_parameter note_parameters[] = {
    {"assumption", CDLAB_TEXT, "null", "a choice of ours"},
    {"misprint", CDLAB_TEXT, "null", "a slip in the paper"},
    {NULL},
};

static bool check_note(const json_t *note, cdlab_error *error)
{
    if (json_is_string(note))
        return true;
    if (json_object_size(note) != 1 ||
        json_is_null(json_object_iter_value(json_object_iter((json_t *)note))))
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "must be a sentence, {\"assumption\": ...} or {\"misprint\": ...}");
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    return parameters_resolve(pool, note_parameters, NULL, note, error);
}

bool notes_check(const json_t *notes, cdlab_error *error)
{
    for (size_t n = 0; n < json_array_size(notes); n++)
        if (!check_note(json_array_get(notes, n), error))
            return parameters_blame_item(error, "notes", n);
    return true;
}

caveats caveats_create(cdlab_pool *pool)
{
    caveats found = {pool, .fewest_rounds = SIZE_MAX};
    json_t **sets[] = {&found.stand_ins,   &found.processors, &found.notes,
                       &found.uncertified, &found.stalled,    &found.told};
    for (size_t s = 0; s < LENGTH(sets); s++)
        *sets[s] = pool_json(pool, json_object());
    return found;
}

static void insert(json_t *set, const char *text)
{
    json_t *valid = value_from_text(text);
    json_object_set_new(set, json_string_value(valid), json_null());
    json_decref(valid);
}

static void insert_under(json_t *sets, const char *key, const char *text)
{
    insert(value_member(sets, key, json_object), text);
}

/* The first that any of its runs has. */
static const char *text_fact(const summary_method *method, const char *name)
{
    const char *text = NULL;
    for (size_t r = 0; r < method->run_count && !text; r++)
        text = cdlab_get_text(method->runs[r].facts, name);
    return text;
}

void caveats_include(caveats *found, const summary_case *instance, const summary_method *method)
{
    const json_t *notes = json_object_get(instance->facts, "notes");
    insert(found->stand_ins, instance->plan.stand_in);
    for (size_t n = 0; n < json_array_size(notes); n++)
        insert_under(found->notes, json_string_value(json_array_get(notes, n)),
                     instance->plan.label);
    if (!method)
        return;
    for (size_t r = 0; r < method->run_count; r++)
        insert(found->processors, method->runs[r].processor);
    if (!seconds_are_rough(method) && method->rounds < found->fewest_rounds)
        found->fewest_rounds = method->rounds;
    if (!seconds_are_rough(method) && method->rounds > found->most_rounds)
        found->most_rounds = method->rounds;
    insert_under(found->uncertified, text_fact(method, "uncertified"), instance->plan.label);
    const char *why = text_fact(method, "why_stalled");
    if (remark_is_new(found->pool, found->told, method->plan.label, why))
        insert_under(found->stalled, why, method->plan.label);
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

const char *set_listed(cdlab_pool *pool, const json_t *set, const char *separator)
{
    enum { MOST_NAMED = 6 };
    const char *text = "", *key;
    json_t *value;
    size_t named = 0;
    json_object_foreach ((json_t *)set, key, value) {
        if (named == MOST_NAMED)
            return pool_format(pool, "%s and %zu more", text, json_object_size(set) - named);
        text = pool_format(pool, "%s%s%s", text, named++ ? separator : "", key);
    }
    return text;
}

/* A sentence for each of the first reasons; the rest are only named. */
static void explain(cdlab_pool *pool, const char *what, json_t *reasons, json_t *sentences)
{
    enum { MOST_REASONS = 2 };
    json_t *others = pool_json(pool, json_object()), *names;
    const char *reason;
    size_t count = 0;
    json_object_foreach (reasons, reason, names) {
        const bool ended = !*reason || reason[strlen(reason) - 1] == '.';
        if (count++ < MOST_REASONS)
            json_array_append_new(sentences,
                                  json_sprintf("%s (%s): %s%s", what, set_listed(pool, names, "; "),
                                               reason, ended ? "" : "."));
        else
            json_object_update(others, names);
    }
    if (json_object_size(others))
        json_array_append_new(sentences, json_sprintf("%s too (%s): see summary.json.", what,
                                                      set_listed(pool, others, "; ")));
}

const char *caveats_timing(const caveats *found, bool rough)
{
    cdlab_pool *pool = found->pool;
    const char *on = or_empty(set_listed(pool, found->processors, "; "));
    const char *rounds =
        found->fewest_rounds < found->most_rounds
            ? pool_format(pool, "%zu to %zu", found->fewest_rounds, found->most_rounds)
            : pool_format(pool, "%zu", found->most_rounds);
    if (!found->most_rounds)
        return or_empty(pool_format(
            pool, "Seconds are rough: the CPU time of a run was taken only once, on %s.", on));
    return or_empty(pool_format(
        pool,
        "Seconds are CPU time on one thread of %s, from %s rounds after a warm-up, in each of "
        "which every method ran once, with its set-up, in a shuffled order.%s",
        on, or_empty(rounds), rough ? " Some are rough: they were taken only once." : ""));
}

void float_begin(FILE *out, const char *kind, bool wide, const char *places)
{
    if (wide)
        fprintf(out,
                "\\ifcsname %s*\\endcsname\\else\\newenvironment{%s*}{\\%s}{\\end%s}\\fi %% for "
                "beamer\n",
                kind, kind, kind, kind);
    fprintf(out, "\\begin{%s%s}[%s]\n  \\centering\n", kind, wide ? "*" : "", places);
}

void caption_write(FILE *out, const char *title, const char *sentences)
{
    markup_latex(out, title);
    if (*title && *sentences)
        fputs(strchr(".?!", title[strlen(title) - 1]) ? " " : ". ", out);
    markup_latex(out, sentences);
}

json_t *caveats_stalls(const caveats *found)
{
    json_t *sentences = pool_json(found->pool, json_array());
    explain(found->pool, "Stalled", found->stalled, sentences);
    return sentences;
}

json_t *caveats_warnings(const caveats *found, bool timed)
{
    cdlab_pool *pool = found->pool;
    json_t *warnings = pool_json(pool, json_array());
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
