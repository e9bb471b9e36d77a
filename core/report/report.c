#include "report/report.h"
#include "base/files.h"
#include "base/places.h"
#include "base/provenance.h"
#include "plan/edits.h"
#include "plan/labels.h"
#include "report/expressions/expression.h"
#include "report/pages/chapter.h"
#include "report/pages/page.h"
#include "report/pages/scoreboard.h"
#include "report/stale.h"
#include "report/tables/curves_csv.h"
#include "report/tables/write.h"
#include "report/typeset/markup.h"
#include "report/typeset/wording.h"
#include "spec/spec.h"
#include "store/ownership.h"
#include "store/store.h"

#include <string.h>

struct report {
    cdlab_pool *pool;
    const char *out, *home;
    size_t jobs;
    const json_t *styles;
    json_t *looks;    /* of the methods of the last chapter */
    json_t *chapters; /* see pages/chapter.h */
    json_t *claims, *warnings, *drawings;
    json_t *index_warnings; /* those that belong on the page of the whole too */
    cdlab_error unmade;     /* of the first figure that could not be made; its fault is 0 if none */
};

/* What is left before anything has run must be a fact. */
static void warn_of_placeholders(cdlab_pool *pool, const summary *outline, const char *text)
{
    size_t length;
    cdlab_error ignored;
    for (; text && (text = placeholder_next(text, &length)); text += length) {
        const char *name = or_empty(pool_format(pool, "%.*s", (int)length - 2, text + 1));
        const expression *formula = expression_parse(pool, name, &ignored);
        if (formula)
            expression_warn_unknown(formula, outline, NULL,
                                    pool_format(pool, "a label has {%s}", name));
    }
}

static void warn_of_misread_formulas(cdlab_pool *pool, const summary *outline, const json_t *part)
{
    const char *misread =
        json_is_string(part) ? markup_misread(pool, json_string_value(part)) : NULL;
    const char *key;
    json_t *inner;
    size_t index;
    if (misread)
        summary_warn(outline,
                     "%s is shown as plain text: docs/figures.md lists the mathematics "
                     "that a label may hold",
                     misread);
    warn_of_placeholders(pool, outline, cdlab_get_text(part, "title"));
    warn_of_placeholders(pool, outline, cdlab_get_text(part, "label"));
    json_array_foreach (part, index, inner)
        warn_of_misread_formulas(pool, outline, inner);
    json_object_foreach ((json_t *)part, key, inner)
        if (strcmp(key, "latex") != 0 && strcmp(key, "command") != 0)
            warn_of_misread_formulas(pool, outline, inner);
}

static bool check_curves_name(cdlab_pool *pool, const summary *outline, cdlab_error *error)
{
    const json_t *given;
    size_t t;
    json_array_foreach (json_object_get(outline->plan.spec, "tables"), t, given) {
        const char *file = pool_format(pool, "%s.csv", cdlab_get_text(given, "name"));
        if (file && strcmp(file, curves_csv_name(outline)) == 0)
            return cdlab_fail(error, CDLAB_BAD_INPUT,
                              "tables[%zu].name: %s is the file of the recorded points", t, file);
    }
    return true;
}

bool report_check(const summary *outline, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *claims = claims_judge(pool, outline, error);
    const bool ok = claims && tables_check(pool, outline, claims, error) &&
                    check_curves_name(pool, outline, error) &&
                    notes_check(json_object_get(outline->plan.spec, "notes"), error) &&
                    figures_check(pool, outline, error);
    warn_of_misread_formulas(pool, outline, outline->plan.spec);
    return ok;
}

report *report_create(cdlab_pool *pool, const char *out, const char *home, size_t jobs,
                      const json_t *styles)
{
    report *whole = cdlab_take(pool, 1, sizeof *whole);
    if (!whole)
        return NULL;
    *whole = (report){pool,   pool_format(pool, "%s", out),  pool_format(pool, "%s", home), jobs,
                      styles, pool_json(pool, json_object())};
    json_t **lists[] = {&whole->chapters, &whole->claims, &whole->warnings, &whole->drawings,
                        &whole->index_warnings};
    for (size_t l = 0; l < LENGTH(lists); l++)
        *lists[l] = pool_json(pool, json_array());
    return cdlab_pool_ok(pool, &whole->unmade) ? whole : NULL;
}

void report_chapter(report *whole, const char *name, const json_t *experiment)
{
    json_array_append_new(whole->chapters, chapter_create(name, experiment));
    json_object_clear(whole->looks);
}

/* ---- One spec ------------------------------------------------------------------------------- */

/* A spec that belongs to no experiment is a chapter of its own. */
static json_t *open_section(report *whole, const summary *results, const char *folder)
{
    if (!results->plan.experiment || !json_array_size(whole->chapters))
        report_chapter(whole, NULL, NULL);
    json_t *section = section_create(results, folder);
    json_t *chapter = json_array_get(whole->chapters, json_array_size(whole->chapters) - 1);
    return json_array_append_new(json_object_get(chapter, "sections"), section) ? NULL : section;
}

static void say_once(json_t *sentences, const char *place, const char *sentence)
{
    sentences_add_new(sentences, json_sprintf("%s: %s", place, sentence));
}

static void gather_warnings(cdlab_pool *pool, report *whole, const summary *results,
                            const json_t *items, const char *place)
{
    caveats found = caveats_create(pool);
    for (size_t c = 0; c < results->case_count; c++)
        caveats_include(&found, &results->cases[c], NULL);
    json_t *sentences = caveats_warnings(&found, false), *item;
    size_t index;
    json_array_foreach (items, index, item) {
        const json_t *own = json_object_get(item, "warnings");
        for (size_t w = 0; w < json_array_size(own); w++)
            if (strncmp(json_string_value(json_array_get(own, w)), STAND_IN, strlen(STAND_IN)) != 0)
                json_array_append(sentences, json_array_get(own, w));
    }
    json_array_foreach (sentences, index, item) {
        say_once(whole->warnings, place, json_string_value(item));
        say_once(whole->index_warnings, place, json_string_value(item));
    }
    const char *note;
    json_object_foreach (found.notes, note, item)
        say_once(whole->warnings, set_listed(pool, item, "; "), note);
}

/* One sentence on the claims that an edit put out of reach, by their places in the paper. */
static void say_what_lapsed(cdlab_pool *pool, report *whole, const spec_plan *plan,
                            const json_t *claims)
{
    json_t *places = pool_json(pool, json_object()), *claim;
    size_t index, count = 0;
    json_array_foreach (*plan_changes(plan) ? claims : NULL, index, claim) {
        if (!cdlab_text_is(claim, "verdict", "not run"))
            continue;
        count++;
        if (!cdlab_text_is(claim, "where", ""))
            cdlab_set_flag(places, cdlab_get_text(claim, "where"), true);
    }
    if (count)
        sentences_add(whole->warnings,
                      "%s (changed: %s): %zu of its %zu claims no longer apply%s%s.", plan->name,
                      plan_changes(plan), count, json_array_size(claims),
                      json_object_size(places) ? ", in " : "", set_listed(pool, places, "; "));
}

static bool write_claims(cdlab_pool *pool, const char *folder, json_t *claims, cdlab_error *error)
{
    const json_t *file = pool_json(pool, json_pack("{sisO}", "format", FORMAT, "claims", claims));
    return cdlab_pool_ok(pool, error) &&
           file_write_json(path_join(pool, folder, "claims.json"), file, error);
}

static const char *page_style(cdlab_pool *pool, const report *whole, cdlab_error *error)
{
    return file_read(pool, path_join(pool, whole->home, "plots/report.css"), NULL, error);
}

static bool write_section_page(cdlab_pool *pool, const report *whole, const json_t *section,
                               const char *folder, cdlab_error *error)
{
    const char *style = page_style(pool, whole, error);
    draft *page = style ? draft_create(pool, error) : NULL;
    if (page)
        page_of_section(pool, json_array_get(whole->chapters, json_array_size(whole->chapters) - 1),
                        section, style, page->stream);
    return page && draft_save(page, path_join(pool, folder, "index.html"), error);
}

/* The first failure is kept for report_draw. */
static bool write_figures(report *whole, const summary *results, const json_t *claims,
                          const char *folder, json_t *items)
{
    const figure_destination to = {whole->home,     folder,        items,
                                   whole->drawings, whole->styles, whole->looks};
    cdlab_error cause;
    /* The agreement of an experiment's specs is drawn for the page of the whole. */
    const bool ok = figures_write(results, &to, &cause) &&
                    (results->plan.experiment || figures_write_agreement(claims, &to, &cause));
    json_t *item;
    size_t index;
    json_array_foreach (ok ? NULL : items, index, item) /* the cause may name a file */
        json_object_set_new(item, "warnings",
                            value_veiled(json_object_get(item, "warnings"), NULL));
    if (!ok && !whole->unmade.fault) {
        cdlab_blame(&cause, "%s", results->plan.path);
        whole->unmade = cause;
    }
    return ok;
}

/* The section is kept for the index of a later command, which then need not load the runs. Its
 * keys are those of one build. */
#define KEPT_SECTION ".section"

static bool keep_section(cdlab_pool *pool, const report *whole, json_t *section, size_t warned,
                         const char *folder, cdlab_error *error)
{
    json_t *kept = pool_json(pool, json_pack("{ss sO s[]}", "commit", this_build.commit, "section",
                                             section, "warnings"));
    for (size_t w = warned; w < json_array_size(whole->index_warnings); w++)
        json_array_append(json_object_get(kept, "warnings"),
                          json_array_get(whole->index_warnings, w));
    return cdlab_pool_ok(pool, error) &&
           store_write(path_join(pool, folder, KEPT_SECTION), kept, error);
}

bool report_recall(report *whole, const char *name)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    cdlab_error damaged;
    json_t *kept = NULL;
    const char *path = path_join(pool, path_join(pool, whole->out, name), KEPT_SECTION);
    if (store_read(path, &kept, &damaged) != STORE_WHOLE || !pool_json(pool, kept))
        return false;
    json_t *section = json_object_get(kept, "section");
    if (!cdlab_text_is(kept, "commit", this_build.commit) ||
        !cdlab_text_is(section, "folder", name))
        return false;
    json_t *chapter = json_array_get(whole->chapters, json_array_size(whole->chapters) - 1);
    json_array_append(json_object_get(chapter, "sections"), section);
    json_array_extend(whole->claims, json_object_get(section, "claims"));
    json_array_extend(whole->index_warnings, json_object_get(kept, "warnings"));
    return true;
}

bool report_add(report *whole, const summary *results, const char *folder, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *name = results->plan.folder;
    if (!cdlab_pool_ok(pool, error) ||
        !summary_write(results, path_join(pool, folder, "summary.json"), error) ||
        !file_write_json(path_join(pool, folder, "spec.json"), results->plan.spec, error))
        return false;
    json_t *claims = claims_judge(pool, results, error);
    if (!claims || !write_claims(pool, folder, claims, error))
        return false;
    json_array_extend(whole->claims, claims);
    say_what_lapsed(pool, whole, &results->plan, claims);

    json_t *section = open_section(whole, results, name);
    json_t *items = json_object_get(section, "items");
    json_object_set(section, "claims", claims);
    const bool drawable = write_figures(whole, results, claims, folder, items);
    const bool tabled = tables_write(pool, results, claims, folder, items, error);
    if (drawable && tabled)
        stale_remove(results, folder, items);
    const size_t warned = json_array_size(whole->index_warnings);
    gather_warnings(pool, whole, results, items,
                    json_string_value(pool_json(pool, value_from_text(name))));
    cdlab_error later, *first = tabled ? error : &later;
    return curves_csv_write(results, folder, first) &&
           (!results->plan.experiment ||
            keep_section(pool, whole, section, warned, folder, first)) &&
           write_section_page(pool, whole, section, folder, first) && tabled;
}

bool report_mention(report *whole, const summary *results, const char *folder, cdlab_error *error)
{
    report quiet = *whole;
    quiet.styles = NULL;
    quiet.warnings = pool_json(whole->pool, json_array());
    quiet.drawings = pool_json(whole->pool, json_array());
    return report_add(&quiet, results, folder, error);
}

/* ---- The whole ------------------------------------------------------------------------------ */

static bool write_chapter_pages(cdlab_pool *pool, const report *whole, const char *style,
                                cdlab_error *error)
{
    const json_t *chapter;
    size_t c;
    json_array_foreach (whole->chapters, c, chapter) {
        const char *name = cdlab_get_text(chapter, "name");
        const char *folder = name ? path_join(pool, whole->out, name) : NULL;
        /* A user's spec of the same name keeps the page that it has there. */
        if (!folder || !cdlab_get_length(chapter, "sections") || folder_has_results(pool, folder))
            continue;
        draft *page = draft_create(pool, error);
        if (page)
            page_of_chapter(pool, chapter, style, page->stream);
        if (!page || !draft_save(page, path_join(pool, folder, "index.html"), error))
            return false;
    }
    return true;
}

bool report_write_index(report *whole, const char *command, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *items = pool_json(pool, json_array());
    const figure_destination to = {whole->home, whole->out, items, whole->drawings, whole->styles};
    const index_contents all = {whole->chapters, whole->claims, whole->index_warnings, items,
                                command};
    const char *style =
        figures_write_agreement(whole->claims, &to, error) ? page_style(pool, whole, error) : NULL;
    draft *page = style ? draft_create(pool, error) : NULL;
    draft *board = page ? draft_create(pool, error) : NULL;
    if (board) {
        page_of_index(pool, &all, style, page->stream);
        scoreboard_write(pool, whole->chapters, whole->claims, board->stream);
    }
    return board && write_claims(pool, whole->out, whole->claims, error) &&
           write_chapter_pages(pool, whole, style, error) &&
           draft_save(page, path_join(pool, whole->out, "index.html"), error) &&
           draft_save(board, path_join(pool, whole->out, "scoreboard.md"), error);
}

bool report_draw(report *whole, cdlab_error *error)
{
    const bool drawn = folders_draw(whole->drawings, whole->jobs, error);
    const bool made = !whole->unmade.fault;
    if (!made)
        *error = whole->unmade;
    json_array_clear(whole->drawings);
    whole->unmade = (cdlab_error){0};
    return drawn && made;
}

const json_t *report_claims(const report *whole)
{
    return whole->claims;
}

const json_t *report_warnings(const report *whole)
{
    return whole->warnings;
}
