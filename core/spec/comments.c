#include "spec/comments.h"

#include <string.h>

size_t string_length(const char *quote)
{
    const char *at = quote + 1;
    for (; *at && *at != '"'; at++)
        at += at[0] == '\\' && at[1];
    return (size_t)(at - quote) + (*at == '"');
}

/* The first byte after the comment that starts at `at`. */
static char *end_of_comment(char *at)
{
    if (at[1] == '/')
        return at + strcspn(at, "\n");
    char *closing = at[1] == '*' ? strstr(at + 2, "*/") : NULL;
    return closing ? closing + 2 : NULL;
}

char *without_comments(cdlab_pool *pool, const char *text, size_t size)
{
    char *copy = cdlab_take(pool, size + 1, 1);
    if (!copy)
        return NULL;
    memcpy(copy, text, size);
    for (char *at = strpbrk(copy, "\"/"); at; at = strpbrk(at, "\"/")) {
        if (*at == '"') {
            at += string_length(at);
            continue;
        }
        const char *end = end_of_comment(at);
        if (!end)
            break;
        for (; at < end; at++)
            *at = *at == '\n' ? '\n' : ' ';
    }
    return copy;
}
