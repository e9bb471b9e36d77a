#include "model/component.h"
#include "base/parameters.h"
#include "base/spelling.h"
#include "model/losses/losses.h"
#include "model/penalties/penalties.h"

#include <string.h>

static const void *loss_at(const cdlab_extension *extension, size_t index)
{
    for (size_t k = 0; extension && extension->losses && extension->losses[k]; k++)
        if (index-- == 0)
            return extension->losses[k];
    return loss_built_in(index);
}

static const void *penalty_at(const cdlab_extension *extension, size_t index)
{
    for (size_t k = 0; extension && extension->penalties && extension->penalties[k]; k++)
        if (index-- == 0)
            return extension->penalties[k];
    return penalty_built_in(index);
}

const component_list every_loss = {"loss", loss_at}, every_penalty = {"penalty", penalty_at};

component component_of(const void *descriptor)
{
    component head;
    memcpy(&head, descriptor, sizeof head);
    return head;
}

const char *component_name(const component_list *list, const cdlab_values *settings)
{
    const json_t *value = json_object_get(settings, list->key);
    return json_string_value(json_is_object(value) ? json_object_get(value, "name") : value);
}

const void *component_named(const component_list *list, const cdlab_extension *extension,
                            const char *name)
{
    const void *descriptor = NULL;
    for (size_t k = 0; name && (descriptor = list->at(extension, k)); k++)
        if (strcmp(component_of(descriptor).name, name) == 0)
            break;
    return descriptor;
}

const void *component_find(const component_list *list, const cdlab_extension *extension,
                           const cdlab_values *settings, cdlab_error *error)
{
    spelling guess = {.typed = component_name(list, settings)};
    if (!guess.typed) {
        cdlab_fail(error, CDLAB_BAD_INPUT, "%s: must be a name, or an object with a \"name\"",
                   list->key);
        return NULL;
    }
    const void *descriptor = component_named(list, extension, guess.typed);
    if (descriptor)
        return descriptor;
    for (size_t k = 0; (descriptor = list->at(extension, k)); k++)
        spelling_offer(&guess, component_of(descriptor).name);
    spelling_refuse(&guess, list->key, error);
    cdlab_blame(error, "%s", list->key);
    return NULL;
}

json_t *component_resolve(cdlab_pool *pool, const component_list *list, const void *descriptor,
                          const cdlab_values *settings, cdlab_error *error)
{
    static const cdlab_parameter named[] = {{"name", CDLAB_TEXT, NULL, "which one"}, {0}};
    const json_t *value = json_object_get(settings, list->key);
    if (!json_is_object(value))
        value = pool_json(pool, json_pack("{sO}", "name", value));
    json_t *resolved =
        parameters_resolve(pool, named, component_of(descriptor).parameters, value, error);
    if (!resolved)
        parameters_blame(error, list->key);
    return resolved;
}

double *component_numbers(cdlab_pool *pool, const cdlab_parameter *parameters,
                          const cdlab_values *settings)
{
    size_t count = 0;
    while (parameters && parameters[count].name)
        count++;
    double *numbers = cdlab_vector(pool, count);
    for (size_t k = 0; numbers && k < count; k++) {
        const json_t *value = json_object_get(settings, parameters[k].name);
        if (!value && parameters[k].fallback)
            value = pool_json(pool, json_loads(parameters[k].fallback, JSON_DECODE_ANY, NULL));
        numbers[k] = json_is_object(value) ? 1 : value_as_number(value);
    }
    return numbers;
}
