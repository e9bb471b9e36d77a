#include "spec/pieces.h"
#include "base/files.h"
#include "base/spelling.h"
#include "spec/expression.h"

#include <string.h>

static bool holds_text(const char *key)
{
    return is_expression_key(key) ||
           word_among(key,
                      "title|caption|label|x_label|y_label|where|says|why|reason|published|credit|"
                      "otherwise|assumption|misprint|for|only|pinned|paper|finding");
}

/* A new reference: to the text, or to the value itself if it is no list of texts. */
static json_t *joined(json_t *value)
{
    cdlab_error ignored; /* the list then stays, and is refused */
    cdlab_pool *scratch = json_array_size(value) ? cdlab_pool_create() : NULL;
    draft *text = scratch ? draft_create(scratch, &ignored) : NULL;
    for (size_t i = 0; text && i < json_array_size(value); i++) {
        const char *piece = json_string_value(json_array_get(value, i));
        if (piece)
            fprintf(text->stream, "%s%s", i ? " " : "", piece);
        else
            text = NULL;
    }
    json_t *whole = text ? json_string(draft_text(text)) : NULL;
    cdlab_pool_destroy(scratch);
    return whole ? whole : json_incref(value);
}

/* `all_text`: each member or item of the value is a text, or a note. */
static void join_within(json_t *value, bool all_text)
{
    const char *key;
    size_t index;
    json_t *item;
    json_object_foreach (value, key, item) {
        if (strcmp(key, "settings") != 0) /* a solver's are its own */
            join_within(item, word_among(key, "let|notes|bibtex"));
        if (all_text || holds_text(key))
            json_object_set_new(value, key, joined(item));
    }
    json_array_foreach (value, index, item) {
        join_within(item, false);
        if (all_text)
            json_array_set_new(value, index, joined(item));
    }
}

void pieces_join(json_t *document)
{
    join_within(document, false);
    join_within(json_object_get(document, "data"), true); /* an experiment's citations */
}
