/* A file that is being read, and how a reader refuses it. A place in it is a pointer, whose line is
 * counted only for a message. */
#ifndef CDLAB_FORMATS_INPUT_READING_H
#define CDLAB_FORMATS_INPUT_READING_H

#include "base/files.h"
#include "base/spelling.h"
#include "base/values.h"
#include "formats/input/text.h"

/* `size` writable bytes with a NUL after them. */
typedef struct {
    char *bytes;
    size_t size;
} buffer;

typedef struct {
    const char *path;
    const char *text, *end; /* as input_decode leaves it, and its NUL */
    const cdlab_values *options;
    cdlab_pool *pool, *scratch; /* for the result, and for all else */
    cdlab_source *source;
    cdlab_error *error;
    buffer content; /* as input_unpack leaves it, for the formats that are no text */
    bool was_packed;
    double most_unpacked; /* bytes */
} reading;

static inline bool has_option(const reading *file, const char *name)
{
    return json_object_get(file->options, name);
}

static inline bool check_scratch(const reading *file)
{
    return cdlab_pool_ok(file->scratch, file->error);
}

/* A note beside the results. The first %s of its format is the file's name. */
#define NOTE(file, format, ...)                                                                    \
    cdlab_add_note((file)->source->facts, format, path_name((file)->path), __VA_ARGS__)

size_t line_of(const reading *file, const char *at);
/* Fails with "path:line: cause", or with "path: cause" if `at` is NULL. */
bool refuse(const reading *file, const char *at, const char *format, ...) CDLAB_PRINTF(3);
/* Adds to the end of a refusal. */
bool advise(const reading *file, const char *format, ...) CDLAB_PRINTF(2);
/* Why `piece` is no number, and a refusal that says so. */
excerpt number_fault(span piece);
bool refuse_number(const reading *file, span piece);

/* A text whose last line has no ending may have been cut there. Refuses it if the lines from `body`
 * on show that; otherwise adds a note. */
bool check_last_line(const reading *file, const char *body, char decimal_mark);

/* The widest public LIBSVM sets have 5.5e7 features, and the longest 1.5e8 rows. */
#define LARGEST_SIDE 500000000.0
#define MOST_ENTRIES 20000000000.0

/* Refuses sizes past the limits, or past what this computer's memory can read and then solve. */
bool check_capacity(const reading *file, const char *at, double rows, double columns,
                    double entries);

/* A data set of which this holds is stored dense, whatever its file's format. */
static inline bool is_mostly_nonzero(double nonzeros, size_t rows, size_t columns)
{
    return 2 * nonzeros > (double)rows * (double)columns;
}

#endif
