#include "report/claims/hypotheses.h"

#include <math.h>
#include <string.h>

/* Up to the first && outside any bracket, or else all of it. */
static size_t first_condition(const char *text)
{
    size_t length = 0;
    for (int open = 0; text[length] && (open || text[length] != '&'); length++)
        open += (strchr("([", text[length]) != NULL) - (strchr(")]", text[length]) != NULL);
    return length;
}

const hypothesis *hypotheses_read(cdlab_pool *pool, const char *text, cdlab_error *error)
{
    text += strspn(text, " ");
    hypothesis *first = cdlab_take(pool, 1, sizeof *first);
    const expression *whole = expression_parse(pool, text, error);
    if (!whole || !cdlab_pool_ok(pool, error))
        return NULL;
    first->condition = whole;
    size_t length = first_condition(text);
    if (whole->kind != NODE_AND || !text[length])
        return first;
    first->next = hypotheses_read(pool, text + length + 2, error);
    while (text[length - 1] == ' ')
        length--;
    text = pool_format(pool, "%.*s", (int)length, text);
    first->condition = cdlab_pool_ok(pool, error) ? expression_parse(pool, text, error) : NULL;
    return first->next && first->condition ? first : NULL;
}

const char *hypotheses_unmet(cdlab_pool *pool, const hypothesis *first, scope at)
{
    for (const hypothesis *it = first; it; it = it->next) {
        const char *text = it->condition->source;
        for (size_t d = 0; d < at.instance->plan.instances; d++) {
            double truth;
            dependencies seen = {0};
            cdlab_error error = {.text = "it reads something that is not a number"};
            at.subset = (run_subset){ONE_DRAW, d};
            expression_value(it->condition, &at, &truth, NULL, &seen, &error);
            if (seen.incomplete)
                return NULL;
            if (truth == 0)
                return pool_format(pool, "the hypothesis %s does not hold", text);
            if (isnan(truth))
                return pool_format(pool, "the hypothesis %s cannot be tested (%s)", text,
                                   error.text);
        }
    }
    return NULL;
}
