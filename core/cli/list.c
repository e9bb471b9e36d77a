/* list: the catalogue, from the tables that also validate specs. */
#include "base/canonical_json.h"
#include "base/files.h"
#include "base/places.h"
#include "cli/command.h"
#include "cli/experiments.h"
#include "formats/formats.h"
#include "methods/picks/picks.h"
#include "methods/steps/steps.h"
#include "problems/problem.h"
#include "spec/locate.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const invocation *call;
    const char *wanted; /* an entry's name or a section's, or NULL for the overview */
    const char *section, *section_shown;
    spelling guess;
} listing;

static void print_parameter(cdlab_pool *pool, const cdlab_parameter *p)
{
    const bool optional = same_text(p->fallback, "null");
    printf("      %-16s %s\n      %-16s (%s; %s%s)\n", p->name, or_empty(p->help), "",
           parameter_allowed(pool, p),
           optional      ? "optional"
           : p->fallback ? "default "
                         : "required",
           optional || !p->fallback ? "" : p->fallback);
}

/* Returns whether the entry was shown in detail. */
static bool print_entry(listing *page, const char *name, const char *help, const char *scope,
                        const cdlab_parameter *parameters)
{
    const bool is_named = same_text(page->wanted, name);
    const bool is_detailed = is_named || page->call->all;
    if (page->wanted && !is_named && strcasecmp(page->wanted, page->section) != 0) {
        spelling_offer(&page->guess, name);
        return false;
    }
    if (page->section != page->section_shown)
        printf("%s%s\n", page->section_shown ? "\n" : "", page->section);
    page->section_shown = page->section;
    printf("  %-19s  %s", name, or_empty(help));
    printf(scope ? " [%s]\n" : "\n", scope);
    for (const cdlab_parameter *p = parameters; is_detailed && p && p->name; p++)
        print_parameter(page->call->pool, p);
    return is_detailed;
}

/* The facts that only this generator, analysis or method gives. */
static void print_facts(const listing *page, const char *name)
{
    const fact_names *const lists[] = {catalogue_facts, page->call->papers_facts};
    for (size_t k = 0; k < LENGTH(lists); k++)
        for (const fact_names *it = lists[k]; it && it->names; it++)
            if (word_among(name, or_empty(it->generator)) ||
                word_among(name, or_empty(it->analysis)) || word_among(name, or_empty(it->methods)))
                printf("      facts: %s\n", it->names);
}

static void list_experiments(listing *page)
{
    cdlab_pool *pool = page->call->pool;
    const char *shipped = shipped_folder(pool);
    page->section = "Experiments";
    for (member folder = {experiments_below(pool, shipped, SHIPPED_LEVELS)};
         member_next(&folder);) {
        const char *name = path_within(shipped, folder.text);
        const json_t *experiment = experiment_read(pool, folder.text, IGNORE_ERROR);
        if (!experiment ||
            !print_entry(page, name, cdlab_get_text(experiment, "title"), NULL, NULL))
            continue;
        for (member spec = members_at(experiment, "specs"); member_next(&spec);)
            printf("      %s/%s\n", name, path_stem(pool, value_show(pool, spec.value)));
    }
}

static void list_components(listing *page, const char *section, const component_list *list)
{
    const void *descriptor;
    page->section = section;
    for (size_t k = 0; (descriptor = list->at(page->call->drivers, k)); k++) {
        const component it = component_of(descriptor);
        print_entry(page, it.name, it.help, NULL, it.parameters);
    }
}

static void list_problems(listing *page)
{
    const problem_kind *kind;
    page->section = "Problems";
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        print_entry(page, kind->name, kind->help, problem_source_key(kind->role), kind->parameters);
    list_components(page, "Losses", &every_loss);
    list_components(page, "Penalties", &every_penalty);
    page->section = "Files";
    for (cdlab_role role = CDLAB_ROLE_MATRIX; role <= CDLAB_ROLE_DATA; role++)
        print_entry(page, problem_source_key(role), "the options beside \"file\"", NULL,
                    formats_parameters(role));
}

static void list_catalogue(listing *page)
{
    catalogue drivers = page->call->drivers;
    cdlab_pool *pool = page->call->pool;
    const cdlab_generator *g;
    const cdlab_analysis *a;
    const cdlab_method *m;
    page->section = "Generators";
    for (size_t k = 0; (g = catalogue_generator_at(drivers, k)); k++)
        if (print_entry(page, g->name, g->help, problem_source_key(g->role), g->parameters))
            print_facts(page, g->name);
    page->section = "Analyses";
    for (size_t k = 0; (a = catalogue_analysis_at(drivers, k)); k++)
        if (print_entry(page, a->name, a->help, catalogue_kind_names(pool, a->kinds), NULL))
            print_facts(page, a->name);
    page->section = "Methods";
    for (size_t k = 0; (m = catalogue_method_at(drivers, k)); k++)
        if (print_entry(page, m->name, m->help, catalogue_kind_names(pool, m->kinds),
                        m->parameters))
            print_facts(page, m->name);
    list_components(page, "Picks", &every_pick);
    list_components(page, "Steps", &every_step);
}

bool command_list(invocation *call, cdlab_error *error)
{
    if (call->schema) {
        value_print(stdout, schema_of_specs(call->pool, call->drivers));
        return true;
    }
    for (size_t k = 0; k == 0 || k < call->operand_count; k++) {
        listing page = {call, .wanted = call->operands[k], .guess.typed = call->operands[k]};
        list_experiments(&page);
        list_problems(&page);
        list_catalogue(&page);
        if (!page.section_shown)
            return spelling_refuse(&page.guess, "name", error);
    }
    if (!call->operand_count && !call->all)
        puts("\n`cdlab list NAME` gives the settings of one entry, and `cdlab list --all` of every "
             "one.");
    return true;
}
