/* Functions that return JSON give a new reference, and those that take JSON take it over. */
#include "cli/command.h"
#include "formats/formats.h"
#include "methods/picks/picks.h"
#include "methods/steps/steps.h"
#include "problems/problem.h"
#include "report/claims/claims.h"
#include "report/claims/published.h"
#include "report/report.h"

#include <float.h>
#include <math.h>
#include <string.h>

static json_t *reference(const char *name)
{
    return json_pack("{so}", "$ref", json_sprintf("#/definitions/%s", name));
}

static json_t *of_type(const char *type)
{
    return json_pack("{ss}", "type", type);
}

static json_t *list_of(json_t *item)
{
    return json_pack("{ss so}", "type", "array", "items", item);
}

static json_t *either(json_t *one, json_t *other)
{
    return json_pack("{s[oo]}", "anyOf", one, other);
}

static json_t *or_sweep(json_t *schema)
{
    return either(schema, reference("sweep"));
}

static json_t *number_schema(const cdlab_parameter *p, bool whole)
{
    json_t *schema = of_type(whole ? "integer" : "number");
    const bool bounded = p->least != 0 || p->most != 0;
    if (bounded && isfinite(p->least))
        cdlab_set_number(schema, p->least == DBL_MIN ? "exclusiveMinimum" : "minimum",
                         p->least == DBL_MIN ? 0 : p->least);
    if (bounded && isfinite(p->most))
        cdlab_set_number(schema, "maximum", p->most);
    return schema;
}

static json_t *form_schema(cdlab_pool *pool, const cdlab_parameter *p, unsigned form)
{
    if (form & (CDLAB_NUMBER | CDLAB_INTEGER))
        return number_schema(p, form == CDLAB_INTEGER);
    if (form & (CDLAB_NUMBERS | CDLAB_INTEGERS))
        return list_of(or_sweep(number_schema(p, form == CDLAB_INTEGERS)));
    if (form == CDLAB_WORD)
        return json_pack("{sO}", "enum", parameter_words(pool, p));
    if (form == CDLAB_TEXT)
        return reference("text");
    return of_type(form == CDLAB_FLAG ? "boolean" : form == CDLAB_LIST ? "array" : "object");
}

/* Keys that hold one of the definitions. */
static json_t *nested_schema(const cdlab_parameter *p)
{
    const char *key = p->name;
    if (strcmp(key, "methods") == 0)
        return either(list_of(reference("method")), reference("method"));
    if (p->forms == CDLAB_LIST && word_among(key, "figures|tables|claims"))
        return list_of(reference(key));
    if (p->forms == CDLAB_OBJECT && word_among(key, "problem|stop|record|differs|curves"))
        return reference(key);
    return strcmp(key, "timing") == 0 ? reference(key) : NULL;
}

static json_t *parameter_schema(cdlab_pool *pool, const cdlab_parameter *p)
{
    json_t *forms = json_array(), *nested = nested_schema(p);
    for (unsigned form = 1; !nested && form <= CDLAB_OBJECT; form *= 2)
        if (p->forms & form)
            json_array_append_new(forms, form_schema(pool, p, form));
    json_array_append_new(forms, nested ? nested : reference("sweep"));
    if (p->fallback)
        json_array_append_new(forms, of_type("null"));
    return json_pack("{ss* sO* so}", "description", p->help, "default", parameter_default(pool, p),
                     "anyOf", forms);
}

/* An object with these keys and no other. Those of `shared` are described where it is used. */
static json_t *object_schema(cdlab_pool *pool, const cdlab_parameter *parameters,
                             const cdlab_parameter *shared)
{
    json_t *properties = json_object();
    for (const cdlab_parameter *p = shared; p && p->name; p++)
        json_object_set_new(properties, p->name, json_true());
    for (const cdlab_parameter *p = parameters; p && p->name; p++)
        json_object_set_new(properties, p->name, parameter_schema(pool, p));
    return json_pack("{ss so sb}", "type", "object", "properties", properties,
                     "additionalProperties", false);
}

/* The alternative in which `key` is `name`. */
static json_t *named_schema(cdlab_pool *pool, const char *key, const char *name, const char *help,
                            const cdlab_parameter *parameters, const cdlab_parameter *shared)
{
    json_t *schema = object_schema(pool, parameters, shared);
    json_object_set_new(json_object_get(schema, "properties"), key,
                        or_sweep(json_pack("{ss ss*}", "const", name, "description", help)));
    json_object_set_new(schema, "required", json_pack("[s]", key));
    return schema;
}

/* One of the alternatives, or a sweep of this same definition, or of parts that share the rest. */
static json_t *definition(cdlab_pool *pool, const char *name, json_t *alternatives,
                          const cdlab_parameter *shared)
{
    json_array_append_new(alternatives,
                          json_pack("{ss s[s] s{so}}", "type", "object", "required", "each",
                                    "properties", "each", list_of(reference(name))));
    json_array_append_new(alternatives, json_pack("{ss s[s] si}", "type", "object", "required",
                                                  "each", "minProperties", 2));
    const json_t *common = pool_json(pool, object_schema(pool, shared, NULL));
    return json_pack("{so sO}", "anyOf", alternatives, "properties",
                     json_object_get(common, "properties"));
}

static json_t *source_definition(cdlab_pool *pool, catalogue drivers, cdlab_role role)
{
    json_t *alternatives =
        json_pack("[{ss}o]", "type", "string",
                  object_schema(pool, formats_parameters(role), file_parameters));
    const cdlab_generator *g;
    for (size_t k = 0; (g = catalogue_generator_at(drivers, k)); k++)
        if (g->role == role)
            json_array_append_new(alternatives, named_schema(pool, "generator", g->name, g->help,
                                                             g->parameters, NULL));
    return definition(pool, problem_source_key(role), alternatives, file_parameters);
}

/* A name, or an object with the name and its settings. */
static json_t *component_definition(cdlab_pool *pool, catalogue drivers, const component_list *list)
{
    json_t *words = json_array();
    json_t *alternatives = json_pack("[{so}{ss}]", "enum", words, "type", "null");
    const void *descriptor;
    for (size_t k = 0; (descriptor = list->at(drivers, k)); k++) {
        const component it = component_of(descriptor);
        if (component_named(list, drivers, it.name) != descriptor) /* the program's own hides it */
            continue;
        json_array_append_new(words, json_string(it.name));
        json_array_append_new(alternatives,
                              named_schema(pool, "name", it.name, it.help, it.parameters, NULL));
    }
    return definition(pool, list->key, alternatives, NULL);
}

/* If the schema has this key, it holds the definition of the same name. */
static void refer(json_t *schema, const char *key)
{
    json_t *properties = json_object_get(schema, "properties");
    if (json_object_get(properties, key))
        json_object_set_new(properties, key, reference(key));
}

static json_t *problem_definition(cdlab_pool *pool)
{
    json_t *alternatives = json_array();
    const problem_kind *kind;
    for (size_t k = 0; (kind = problem_kind_at(k)); k++) {
        const char *source = problem_source_key(kind->role);
        json_t *schema =
            named_schema(pool, "kind", kind->name, kind->help, kind->parameters, case_parameters);
        json_object_set_new(json_object_get(schema, "properties"), source, reference(source));
        refer(schema, every_loss.key);
        refer(schema, every_penalty.key);
        json_array_append_new(alternatives, schema);
    }
    return definition(pool, "problem", alternatives, case_parameters);
}

static json_t *method_definition(cdlab_pool *pool, catalogue drivers)
{
    const char *everything = "every method that can run on the case";
    json_t *words = json_pack("[s]", "all");
    json_t *alternatives =
        json_pack("[{so}o]", "enum", words,
                  named_schema(pool, "name", "all", everything, NULL, entry_parameters));
    const cdlab_method *m;
    for (size_t k = 0; (m = catalogue_method_at(drivers, k)); k++) {
        sentences_add(words, "%s", m->name); /* once, though two kinds may share a name */
        json_t *schema =
            named_schema(pool, "name", m->name, m->help, m->parameters, entry_parameters);
        if (strcmp(m->name, "cd") == 0 && !catalogue_owner(drivers, m)) {
            refer(schema, every_pick.key);
            refer(schema, every_step.key);
        }
        json_array_append_new(alternatives, schema);
    }
    return definition(pool, "method", alternatives, entry_parameters);
}

/* {"each": a list, or a range} */
static json_t *sweep_definition(cdlab_pool *pool)
{
    return json_pack("{ss s[s] s{s{s[{ss si}o]}} sb}", "type", "object", "required", "each",
                     "properties", "each", "anyOf", "type", "array", "minItems", 1,
                     object_schema(pool, range_parameters, NULL), "additionalProperties", false);
}

json_t *schema_of_specs(cdlab_pool *pool, catalogue drivers)
{
    static const cdlab_parameter let[] = {{"let"}, {0}};
    const struct {
        const char *name;
        json_t *schema;
    } parts[] = {
        {"sweep", sweep_definition(pool)},
        {"text", json_pack("{s[ss] s{ss}}", "type", "string", "array", "items", "type", "string")},
        {"problem", problem_definition(pool)},
        {"matrix", source_definition(pool, drivers, CDLAB_ROLE_MATRIX)},
        {"data", source_definition(pool, drivers, CDLAB_ROLE_DATA)},
        {"loss", component_definition(pool, drivers, &every_loss)},
        {"penalty", component_definition(pool, drivers, &every_penalty)},
        {"pick", component_definition(pool, drivers, &every_pick)},
        {"step", component_definition(pool, drivers, &every_step)},
        {"method", method_definition(pool, drivers)},
        {"stop", or_sweep(object_schema(pool, stop_parameters, NULL))},
        {"record", or_sweep(object_schema(pool, record_parameters, NULL))},
        {"timing", either(of_type("boolean"), object_schema(pool, timing_parameters, NULL))},
        {"figures", object_schema(pool, figure_parameters, let)},
        {"tables", object_schema(pool, table_parameters, let)},
        {"claims", object_schema(pool, claim_parameters, let)},
        {"differs", object_schema(pool, differs_parameters, NULL)},
        {"curves", object_schema(pool, curves_parameters, NULL)}};
    json_t *definitions = json_object();
    for (size_t p = 0; p < LENGTH(parts); p++)
        json_object_set_new(definitions, parts[p].name, parts[p].schema);
    /* Any other key of a variation is a path. */
    json_t *whole = object_schema(pool, spec_parameters, NULL),
           *variation = object_schema(pool, variation_parameters, NULL);
    json_object_set_new(whole, "required",
                        json_pack("[s]", "problem")); /* `fit` needs no methods */
    json_object_del(variation, "additionalProperties");
    json_t *schema = json_pack("{ss ss s{s[s]} so so}", "$schema",
                               "http://json-schema.org/draft-07/schema#", "title", "A cdlab spec",
                               "if", "required", "extends", "then", variation, "else", whole);
    json_object_set_new(schema, "definitions", definitions);
    return pool_json(pool, schema);
}
