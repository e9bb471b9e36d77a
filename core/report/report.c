#include "report/report.h"
#include "base/files.h"
#include "base/places.h"
#include "base/provenance.h"
#include "plan/labels.h"
#include "report/expressions/expression.h"
#include "report/pages/site.h"
#include "report/typeset/item.h"
#include "report/typeset/markup.h"
#include "spec/spec.h"
#include "store/ownership.h"
#include "store/store.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

struct report {
    cdlab_pool *pool;
    const char *out, *home;
    size_t jobs;
    const json_t *styles;
    json_t *looks; /* of the methods of the last chapter */
    json_t *site;  /* see pages/site.h */
    json_t *warnings, *drawings;
    cdlab_error unmade; /* of the first figure that could not be made; its fault is 0 if none */
};

/* What is left before anything has run must be a fact. */
static void warn_of_placeholders(cdlab_pool *pool, const summary *outline, const char *text)
{
    size_t length;
    for (; text && (text = placeholder_next(text, &length)); text += length) {
        const char *name = phrase(pool, "%.*s", (int)length - 2, text + 1);
        const expression *formula = expression_parse(pool, name, IGNORE_ERROR);
        if (formula)
            expression_warn_unknown(formula, outline, NULL,
                                    pool_format(pool, "a label has {%s}", name));
    }
}

static void warn_of_misread_formulas(cdlab_pool *pool, const summary *outline, const json_t *part)
{
    const char *misread =
        json_is_string(part) ? markup_misread(pool, json_string_value(part)) : NULL;
    if (misread)
        summary_warn(outline,
                     "%s is shown as plain text: docs/figures.md lists the mathematics "
                     "that a label may hold",
                     misread);
    warn_of_placeholders(pool, outline, cdlab_get_text(part, "title"));
    warn_of_placeholders(pool, outline, cdlab_get_text(part, "label"));
    for (member it = {part}; member_next(&it);)
        if (!word_among(it.key, "latex|command"))
            warn_of_misread_formulas(pool, outline, it.value);
}

bool report_check(const summary *outline, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const json_t *claims = claims_judge(pool, outline, error);
    const bool ok = claims && tables_build(pool, outline, claims, true, &(size_t){0}, error) &&
                    notes_check(json_object_get(outline->plan.spec, "notes"), error) &&
                    figures_check(pool, outline, error);
    warn_of_misread_formulas(pool, outline, outline->plan.spec);
    return ok;
}

report *report_create(cdlab_pool *pool, const char *out, const char *home, size_t jobs,
                      const json_t *styles)
{
    report whole = {pool, pool_format(pool, "%s", out), pool_format(pool, "%s", home), jobs,
                    styles};
    whole.looks = pool_object(pool);
    whole.site = site_create(pool);
    whole.warnings = pool_list(pool);
    whole.drawings = pool_list(pool);
    return pool_keep(pool, &whole, sizeof whole);
}

void report_chapter(report *whole, const char *name, const json_t *experiment)
{
    site_add_chapter(whole->site, name, experiment);
    json_object_clear(whole->looks);
}

/* ---- Files of figures and tables that the spec no longer has -------------------------------- */

/* A file system may not tell capitals apart. */
static const char *folded(cdlab_pool *pool, const char *name, const char *ending)
{
    char *file = pool_format(pool, "%s%s", or_empty(name), ending);
    for (char *c = file; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return or_empty(file);
}

/* A figure has a folder, and so have its copies and its companion. A table has its LaTeX. */
static void add_names(cdlab_pool *pool, json_t *names, const json_t *item)
{
    const char *ending = cdlab_get_text(item, "table") ? ".tex" : "";
    cdlab_set_flag(names, folded(pool, cdlab_get_text(item, "name"), ending), true);
    for (member copy = members_at(item, "copies"); member_next(&copy);)
        cdlab_set_flag(names, folded(pool, copy.key, ""), true);
    if (json_object_get(item, "companion"))
        add_names(pool, names, json_object_get(item, "companion"));
}

static void remove_table(cdlab_pool *pool, const summary *results, const char *folder,
                         const char *name)
{
    static const char *const endings[] = {".md", ".csv", ".tex"};
    const char *stem = path_join(pool, folder, name), *path = pool_format(pool, "%s.tex", stem);
    const char *label = pool_format(pool, "{%s}", label_for_latex(pool, "tab", results, name));
    const char *text = path && label ? file_read(pool, path, NULL, IGNORE_ERROR) : NULL;
    if (!text || strncmp(text, LATEX_TABLE_HEADER, strlen(LATEX_TABLE_HEADER)) != 0 ||
        !strstr(text, label))
        return;
    for (size_t e = 0; e < LENGTH(endings); e++)
        if ((path = pool_format(pool, "%s%s", stem, endings[e])))
            unlink(path);
}

/* A user's files stay, and so does a figure's folder that was copied under another name. */
static void remove_stale(const summary *results, const char *folder, const json_t *items)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *listed = pool_object(pool), *entries = folder_entries(pool, folder);
    for (member it = {items}; member_next(&it);)
        add_names(pool, listed, it.value);
    for (member it = {entries}; member_next(&it);) {
        const char *name = it.text, *dot = strrchr(name, '.');
        if (json_object_get(listed, folded(pool, name, "")) || !pool_is_ok(pool))
            continue;
        if (!dot)
            folder_remove_figure(pool, path_join(pool, folder, name), name);
        else if (strcmp(dot, ".tex") == 0)
            remove_table(pool, results, folder, path_stem(pool, name));
    }
}

/* ---- One spec ------------------------------------------------------------------------------- */

static void say_once(cdlab_pool *pool, json_t *sentences, const char *place, const char *sentence)
{
    sentences_add_new(sentences, value_from_text(phrase(pool, "%s: %s", place, sentence)));
}

/* The section keeps its warnings for the front page. Notes are only for the terminal. */
static void gather_warnings(cdlab_pool *pool, report *whole, const summary *results,
                            json_t *section)
{
    caveats found = caveats_create(pool);
    for (size_t c = 0; c < results->case_count; c++)
        caveats_include(&found, &results->cases[c], NULL);
    json_t *sentences = caveats_warnings(&found, false);
    for (member item = members_at(section, "items"); member_next(&item);)
        for (member own = members_at(item.value, "warnings"); member_next(&own);)
            if (strncmp(own.text, STAND_IN, strlen(STAND_IN)) != 0)
                json_array_append(sentences, own.value);
    json_t *warnings = value_member(section, "warnings", json_array);
    for (member item = {sentences}; member_next(&item);)
        say_once(pool, warnings, results->plan.folder, item.text);
    json_array_extend(whole->warnings, warnings);
    for (member note = {found.notes}; member_next(&note);)
        say_once(pool, whole->warnings, set_listed(pool, note.value, "; "), note.key);
}

/* One sentence on the claims that an edit put out of reach, by their places in the paper. */
static void say_what_lapsed(cdlab_pool *pool, report *whole, const spec_plan *plan,
                            const json_t *claims)
{
    json_t *places = pool_object(pool);
    size_t count = 0;
    for (member claim = {plan->differences ? claims : NULL}; member_next(&claim);) {
        if (!cdlab_text_is(claim.value, "verdict", "not run"))
            continue;
        count++;
        if (!cdlab_text_is(claim.value, "where", ""))
            cdlab_set_flag(places, cdlab_get_text(claim.value, "where"), true);
    }
    if (count)
        sentences_add(whole->warnings,
                      "%s (changed: %s): %zu of its %zu claims no longer apply%s%s.", plan->name,
                      plan->differences, count, json_array_size(claims),
                      json_object_size(places) ? ", in " : "", set_listed(pool, places, "; "));
}

static bool write_claims(cdlab_pool *pool, const char *folder, json_t *claims, cdlab_error *error)
{
    const json_t *file = pool_json(pool, json_pack("{sisO}", "format", FORMAT, "claims", claims));
    return cdlab_pool_ok(pool, error) &&
           file_write_json(path_join(pool, folder, "claims.json"), file, error);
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
    for (member item = {ok ? NULL : items}; member_next(&item);) /* the cause may name a file */
        json_object_set_new(item.value, "warnings",
                            value_veiled(json_object_get(item.value, "warnings"), NULL));
    if (!ok && !whole->unmade.fault) {
        cdlab_blame(&cause, "%s", results->plan.path);
        whole->unmade = cause;
    }
    return ok;
}

/* The section is kept for the index of a later command, which then need not load the runs. Its
 * keys are those of one build. */
#define KEPT_SECTION ".section"

static bool keep_section(cdlab_pool *pool, const report *whole, json_t *section, const char *folder,
                         cdlab_error *error)
{
    cdlab_set_text(section, "commit", this_build.commit);
    json_object_set(section, "looks", whole->looks); /* which a later spec's figures go on from */
    return store_write(path_join(pool, folder, KEPT_SECTION), section, error);
}

bool report_recall(report *whole, const char *name)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *section = NULL;
    const char *path = path_join(pool, path_join(pool, whole->out, name), KEPT_SECTION);
    if (store_read(path, &section, IGNORE_ERROR) != STORE_WHOLE || !pool_json(pool, section) ||
        !cdlab_text_is(section, "commit", this_build.commit) ||
        !cdlab_text_is(section, "folder", name))
        return false;
    json_object_update(whole->looks, json_object_get(section, "looks"));
    site_add_section(whole->site, section);
    return true;
}

bool report_add(report *whole, const summary *results, const char *folder, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    if (!cdlab_pool_ok(pool, error) ||
        !summary_write(results, path_join(pool, folder, "summary.json"), error) ||
        !file_write_json(path_join(pool, folder, "spec.json"), results->plan.spec, error))
        return false;
    json_t *claims = claims_judge(pool, results, error);
    if (!claims || !write_claims(pool, folder, claims, error))
        return false;
    say_what_lapsed(pool, whole, &results->plan, claims);

    /* A spec that belongs to no experiment is a chapter of its own. */
    if (!results->plan.experiment || !cdlab_get_length(whole->site, "chapters"))
        report_chapter(whole, NULL, NULL);
    json_t *section = section_create(pool, results, claims);
    json_t *items = json_object_get(section, "items");
    const bool drawable = write_figures(whole, results, claims, folder, items);
    const bool tabled = tables_write(pool, results, claims, folder, items, error);
    if (drawable && tabled)
        remove_stale(results, folder, items);
    gather_warnings(pool, whole, results, section);
    site_add_section(whole->site, section);
    cdlab_error later, *first = tabled ? error : &later;
    return curves_csv_write(results, folder, first) &&
           (!results->plan.experiment || keep_section(pool, whole, section, folder, first)) &&
           page_write(page_of_section, section, whole->home, folder, first) && tabled;
}

bool report_mention(report *whole, const summary *results, const char *folder, cdlab_error *error)
{
    report quiet = *whole;
    quiet.styles = NULL;
    quiet.warnings = pool_list(whole->pool);
    quiet.drawings = pool_list(whole->pool);
    return report_add(&quiet, results, folder, error);
}

/* ---- The whole ------------------------------------------------------------------------------ */

static bool write_chapter_page(cdlab_pool *pool, const report *whole, const json_t *chapter,
                               cdlab_error *error)
{
    if (!cdlab_get_text(chapter, "name") || !cdlab_get_length(chapter, "sections"))
        return true;
    /* A user's spec of the same name keeps the page that it has there. */
    const char *folder = path_join(pool, whole->out, cdlab_get_text(chapter, "name"));
    return folder_has_results(pool, folder) ||
           page_write(page_of_chapter, chapter, whole->home, folder, error);
}

bool report_write_index(report *whole, const char *command, cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    json_t *site = whole->site, *claims = json_object_get(site, "claims");
    json_t *items = value_member(site, "items", json_array);
    const figure_destination to = {whole->home, whole->out, items, whole->drawings, whole->styles};
    cdlab_set_text(site, "command", command);
    draft *board = draft_create(pool, error);
    if (!board || !figures_write_agreement(claims, &to, error) ||
        !write_claims(pool, whole->out, claims, error))
        return false;
    for (member chapter = members_at(site, "chapters"); member_next(&chapter);)
        if (!write_chapter_page(pool, whole, chapter.value, error))
            return false;
    scoreboard_write(pool, site, board->stream);
    return page_write(page_of_site, site, whole->home, whole->out, error) &&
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
    return json_object_get(whole->site, "claims");
}

const json_t *report_warnings(const report *whole)
{
    return whole->warnings;
}
