#include "base/spelling.h"
#include "base/members.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 48 };

bool word_among(const char *word, const char *words)
{
    const size_t length = strlen(word);
    for (const char *rest = words;; rest++) {
        const size_t known = strcspn(rest, "|");
        if (known == length && strncmp(rest, word, length) == 0)
            return true;
        rest += known;
        if (!*rest)
            return false;
    }
}

size_t name_index(const char *const *names, size_t count, const char *name)
{
    for (size_t k = 0; k < count; k++)
        if (*names[k] == *name && strcmp(names[k], name) == 0)
            return k;
    return SIZE_MAX;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits from a to b, where swapping two neighbours is one edit and letter case is none. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t m = strnlen(a, LONGEST), n = strnlen(b, LONGEST);
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[m][n];
}

void spelling_offer(spelling *guess, const char *known)
{
    const size_t used = strlen(guess->known);
    const char *comma = strrchr(guess->known, ',');
    if (used && strcmp(comma ? comma + 1 + (comma[1] == ' ') : guess->known, known) == 0)
        return; /* several descriptors may share a name */
    snprintf(guess->known + used, sizeof guess->known - used, "%s%s", used ? ", " : "", known);

    const size_t distance = edit_distance(guess->typed, known);
    if (!*guess->nearest || distance < guess->distance) {
        guess->distance = distance;
        snprintf(guess->nearest, sizeof guess->nearest, "%s", known);
    }
}

bool spelling_offer_all(spelling *guess, const char *words)
{
    for (const char *rest = words; rest && *rest; rest += *rest == '|') {
        char word[sizeof guess->nearest];
        const int length = (int)strcspn(rest, "|");
        snprintf(word, sizeof word, "%.*s", length, rest);
        spelling_offer(guess, word);
        rest += length;
    }
    return words && word_among(guess->typed, words);
}

bool spelling_refuse(const spelling *guess, const char *what, cdlab_error *error)
{
    const size_t length = strlen(guess->typed);
    if (*guess->nearest && guess->distance <= 1 + length / 4 && guess->distance < length)
        return bad_input(error, "unknown %s \"%.80s\"; did you mean \"%s\"?", what, guess->typed,
                         guess->nearest);
    return bad_input(error, "unknown %s \"%.80s\"; known here: %s", what, guess->typed,
                     *guess->known ? guess->known : "none");
}

void keys_offer(spelling *guess, const json_t *object)
{
    for (member it = {object}; member_next(&it);)
        if (*it.key)
            spelling_offer(guess, it.key);
}

bool key_is_known(const json_t *object, const char *typed, const char *what, cdlab_error *error)
{
    if (json_object_get(object, typed))
        return true;
    spelling guess = {.typed = typed};
    keys_offer(&guess, object);
    return spelling_refuse(&guess, what, error);
}

bool items_offer(spelling *guess, const json_t *list, const char *key)
{
    for (member it = {list}; member_next(&it);) {
        if (cdlab_text_is(it.value, key, guess->typed) ||
            items_offer(guess, json_object_get(it.value, "rows"), key))
            return true;
        if (cdlab_get_text(it.value, key))
            spelling_offer(guess, cdlab_get_text(it.value, key));
    }
    return false;
}
