/* list: the catalogue, from the tables that also validate specs. */
#include "base/canonical_json.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "cli/experiments.h"
#include "cli/schema.h"
#include "formats/formats.h"
#include "methods/picks/picks.h"
#include "methods/steps/steps.h"
#include "problems/problem.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const invocation *call;
    const char *wanted; /* an entry's name or a section's, or NULL for the overview */
    const char *section;
    bool section_shown;
    spelling guess;
    size_t shown;
} listing;

static void print_parameter(cdlab_pool *pool, const cdlab_parameter *p)
{
    const bool optional = p->fallback && strcmp(p->fallback, "null") == 0;
    printf("      %-16s %s\n      %-16s (%s; %s%s)\n", p->name, p->help ? p->help : "", "",
           parameter_allowed(pool, p),
           optional      ? "optional"
           : p->fallback ? "default "
                         : "required",
           optional || !p->fallback ? "" : p->fallback);
}

static void begin_section(listing *page, const char *name)
{
    page->section = name;
    page->section_shown = false;
}

static bool is_detailed(const listing *page, const char *name)
{
    return page->call->all || (page->wanted && strcmp(page->wanted, name) == 0);
}

/* Returns whether the entry was shown in detail. */
static bool print_entry(listing *page, const char *name, const char *help, const char *scope,
                        const cdlab_parameter *parameters)
{
    if (page->wanted && strcmp(page->wanted, name) != 0 &&
        strcasecmp(page->wanted, page->section) != 0) {
        spelling_offer(&page->guess, name);
        return false;
    }
    if (!page->section_shown)
        printf("%s%s\n", page->shown ? "\n" : "", page->section);
    page->section_shown = true;
    page->shown++;
    printf("  %-19s  %s", name, help ? help : "");
    printf(scope ? " [%s]\n" : "\n", scope);
    for (const cdlab_parameter *p = parameters; is_detailed(page, name) && p && p->name; p++)
        print_parameter(page->call->pool, p);
    return is_detailed(page, name);
}

static void list_experiments(listing *page)
{
    const json_t *names = experiments_shipped(page->call->pool);
    begin_section(page, "Experiments");
    for (size_t e = 0; e < json_array_size(names); e++) {
        cdlab_error ignored;
        const char *name = json_string_value(json_array_get(names, e));
        const json_t *experiment = experiment_read(page->call, name, &ignored), *spec;
        if (!experiment ||
            !print_entry(page, name, cdlab_get_text(experiment, "title"), NULL, NULL))
            continue;
        size_t index;
        json_array_foreach (json_object_get(experiment, "specs"), index, spec)
            printf("      %s/%s\n", name, experiment_spec_name(page->call->pool, spec));
    }
}

static void list_components(listing *page, const char *section, const component_list *list)
{
    const void *descriptor;
    begin_section(page, section);
    for (size_t k = 0; (descriptor = list->at(page->call->drivers, k)); k++) {
        const component it = component_of(descriptor);
        print_entry(page, it.name, it.help, NULL, it.parameters);
    }
}

static void list_problems(listing *page)
{
    const problem_kind *kind;
    begin_section(page, "Problems");
    for (size_t k = 0; (kind = problem_kind_at(k)); k++)
        print_entry(page, kind->name, kind->help, problem_source_key(kind->role), kind->parameters);
    list_components(page, "Losses", &every_loss);
    list_components(page, "Penalties", &every_penalty);
    begin_section(page, "Files");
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
    begin_section(page, "Generators");
    for (size_t k = 0; (g = catalogue_generator_at(drivers, k)); k++)
        print_entry(page, g->name, g->help, problem_source_key(g->role), g->parameters);
    begin_section(page, "Analyses");
    for (size_t k = 0; (a = catalogue_analysis_at(drivers, k)); k++)
        print_entry(page, a->name, a->help, catalogue_kind_names(pool, a->kinds), NULL);
    begin_section(page, "Methods");
    for (size_t k = 0; (m = catalogue_method_at(drivers, k)); k++)
        print_entry(page, m->name, m->help, catalogue_kind_names(pool, m->kinds), m->parameters);
    list_components(page, "Picks", &every_pick);
    list_components(page, "Steps", &every_step);
}

int command_list(const invocation *call)
{
    if (call->schema) {
        value_print(stdout, schema_of_specs(call->pool, call->drivers));
        return EXIT_DONE;
    }
    for (size_t k = 0; k == 0 || k < call->operand_count; k++) {
        listing page = {call, .wanted = call->operands[k], .guess.typed = call->operands[k]};
        list_experiments(&page);
        list_problems(&page);
        list_catalogue(&page);
        cdlab_error error;
        if (!page.shown && !spelling_refuse(&page.guess, "name", &error))
            return complain(&error);
    }
    if (!call->operand_count && !call->all)
        puts("\n`cdlab list NAME` gives the settings of one entry, and `cdlab list --all` of every "
             "one.");
    return EXIT_DONE;
}
