/* open_memstream will not do: when memory runs out, glibc's drops text and shows no error. */
#include "base/draft.h"
#include "base/os/system.h"

#include <stdlib.h>
#include <string.h>

char *draft_reserve(draft *text, size_t more)
{
    if (text->size + more >= text->capacity) {
        const size_t capacity = 2 * (text->size + more) + 1;
        char *larger = realloc(text->bytes, capacity);
        if (!larger)
            return NULL;
        text->bytes = larger;
        text->capacity = capacity;
    }
    return text->bytes + text->size;
}

void draft_append(void *text, const char *bytes, size_t size)
{
    draft *to = text;
    char *end = draft_reserve(to, size);
    if (!end) {
        pool_exhausted(to->pool);
        return;
    }
    memcpy(end, bytes, size);
    end[size] = '\0';
    to->size += size;
}

static void release(void *object)
{
    draft *text = object;
    fclose(text->stream);
    free(text->bytes);
}

draft *draft_create(cdlab_pool *pool, cdlab_error *error)
{
    draft *text = pool_keep(pool, &(draft){pool}, sizeof *text);
    if (text)
        text->stream = system_stream(text);
    text = text && text->stream ? cdlab_adopt(pool, text, release) : pool_exhausted(pool);
    return cdlab_pool_ok(pool, error) ? text : NULL;
}

const char *draft_text(draft *text)
{
    fflush(text->stream);
    return !pool_is_ok(text->pool) ? NULL : text->bytes ? text->bytes : "";
}
