/* A row is "label [qid:n] index:value ... [# comment]". */
#include "formats/readers.h"
#include "formats/samples.h"

#include <stdlib.h>
#include <strings.h>

typedef struct {
    samples data;
    size_t base;
    size_t declared; /* the option `features`, or 0 */
    size_t allowed;  /* features that an index may address */
    size_t width;    /* features seen */
} libsvm_reader;

static bool ends_row(const char *at)
{
    return ends_line(at) || *at == '#';
}

static bool is_query(const char *at)
{
    return strncasecmp(at, "qid:", 4) == 0;
}

/* A CSV row that starts with a date and a time, "2024-01-31 12:30,7", is not one of these. */
static bool starts_with_label_and_pair(span label, span pair)
{
    const char *colon = pair.start + strspn(pair.start, "0123456789");
    if (colon == pair.start || *colon != ':')
        return is_query(pair.start);
    return !isnan(span_value(label, '.')) || !isnan(span_value((span){colon + 1, pair.end}, '.'));
}

/* Rows may have no features, and a title above them should be refused as LIBSVM's. */
bool libsvm_recognise(const char *text)
{
    enum { MOST_OTHER_LINES = 10 };
    size_t others = 0;
    for (const char *at = next_content(text, '#'); *at && others < MOST_OTHER_LINES;) {
        const span first = word_at(at), second = word_at(skip_blanks(first.end));
        if (starts_with_label_and_pair(first, second))
            return true;
        others += !ends_row(second.start) || isnan(span_value(first, '.'));
        at = next_content(next_line(at), '#');
    }
    return others == 0;
}

static void refuse_index(const libsvm_reader *reader, const char *at)
{
    const reading *file = reader->data.file;
    const size_t digits = strspn(at, "0123456789");
    const excerpt index = excerpt_of((span){at, at + digits});
    if (!digits || at[digits] != ':')
        refuse(file, at, "\"%s\" is not index:value", excerpt_of(word_at(at)).text);
    else if (strspn(at, "0") == digits)
        refuse(file, at,
               "index 0, but indices start at 1; if this file's start at 0, set \"base\": 0");
    else if (reader->declared)
        refuse(file, at, "index %s is past the %zu features that \"features\" declares", index.text,
               reader->declared);
    else
        refuse(file, at, "index %s is too large: the limit is %zu features", index.text,
               reader->allowed);
}

/* Returns the end of the pair, or NULL. */
static const char *read_pair(libsvm_reader *reader, const char *start, size_t *feature)
{
    enum { DIGITS_THAT_FIT = 19 };
    const char *limit = reader->data.file->end;
    uint64_t index = 0;
    const char *at = digits_read(start, limit, &index);
    *feature = index - reader->base;
    if (*at != ':' || at == start || at - start > DIGITS_THAT_FIT || *feature >= reader->allowed) {
        refuse_index(reader, start);
        return NULL;
    }
    double value;
    const char *end = number_read(at + 1, limit, '.', &value);
    if (!end || !(blank_length(end) || ends_row(end))) {
        refuse_number(reader->data.file, word_at(at + 1));
        return NULL;
    }
    samples_add(&reader->data, *feature, value);
    return end;
}

static int compare_features(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* Indices may come in any order, but tools disagree on what a repeated one means. */
static bool check_distinct(const reading *file, span pairs)
{
    const size_t count = span_count(pairs, ':');
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    int32_t *sorted = cdlab_take(pool, count, sizeof *sorted);
    if (!sorted)
        return cdlab_pool_ok(pool, file->error);
    for (size_t k = 0; k < count; k++, pairs.start = skip_blanks(word_at(pairs.start).end))
        sorted[k] = (int32_t)strtol(pairs.start, NULL, 10);
    qsort(sorted, count, sizeof *sorted, compare_features);
    for (size_t k = 1; k < count; k++)
        if (sorted[k] == sorted[k - 1])
            return refuse(file, pairs.end, "index %d appears twice", sorted[k]);
    return true;
}

/* Returns the end of the row, or NULL. */
static const char *read_row(libsvm_reader *reader, const char *row)
{
    span label = word_at(row);
    const char *comment = memchr(row, '#', span_length(label));
    label.end = comment ? comment : label.end;
    if (memchr(row, ':', span_length(label))) {
        refuse(reader->data.file, row, "the row starts with \"%s\", not with a label",
               excerpt_of(label).text);
        return NULL;
    }
    const char *at = skip_blanks(label.end);
    if (is_query(at))
        at = skip_blanks(word_at(at).end);

    const char *first = at;
    size_t width = 0, feature;
    bool ascending = true;
    for (; !ends_row(at); at = skip_blanks(at)) {
        at = read_pair(reader, at, &feature);
        if (!at)
            return NULL;
        ascending &= feature >= width;
        width = feature >= width ? feature + 1 : width;
    }
    reader->width = width > reader->width ? width : reader->width;
    const bool ok = (ascending || check_distinct(reader->data.file, (span){first, at})) &&
                    samples_end_row(&reader->data, label, span_value(label, '.'));
    return ok ? at : NULL;
}

bool libsvm_read(const reading *file)
{
    libsvm_reader reader = {.base = cdlab_get_number(file->options, "base") == 0 ? 0 : 1,
                            .declared = cdlab_get_count(file->options, "features")};
    reader.allowed = reader.declared ? reader.declared : (size_t)LARGEST_SIDE;
    const span text = {file->text, file->end};
    if (!samples_open(&reader.data, file, span_count(text, '\n') + 1, span_count(text, ':')))
        return false;

    const char *body = next_content(file->text, '#');
    for (const char *at = body; *at; at = next_content(at, '#')) {
        at = read_row(&reader, at);
        if (!at)
            return false;
    }
    return check_last_line(file, body, '.') && samples_map_words(&reader.data) &&
           samples_finish(&reader.data, reader.declared ? reader.declared : reader.width);
}
