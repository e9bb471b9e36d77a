#include "formats/input/reading.h"

#include "base/os/machine.h"

size_t line_of(const reading *file, const char *at)
{
    return 1 + span_count((span){file->text, at}, '\n');
}

bool refuse(const reading *file, const char *at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    file->error->fault = CDLAB_BAD_INPUT;
    vsnprintf(file->error->text, sizeof file->error->text, format, arguments);
    va_end(arguments);
    if (!at)
        return cdlab_blame(file->error, "%s", file->path);
    if (!strchr(at, '\n'))
        advise(file, " (this line has no ending: is the file truncated?)");
    return cdlab_blame(file->error, "%s:%zu", file->path, line_of(file, at));
}

bool advise(const reading *file, const char *format, ...)
{
    const size_t used = strlen(file->error->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(file->error->text + used, sizeof file->error->text - used, format, arguments);
    va_end(arguments);
    return false;
}

excerpt number_fault(span piece)
{
    excerpt fault = {"a number is missing"};
    double value = 0;
    const char *cause = "is not a number";
    if (span_is_missing(piece, true) || span_is_infinite(piece))
        cause = "is a missing or infinite value; each must be a finite number";
    else if (!isnan(span_value(piece, ',')))
        cause = "has a comma, where a number needs a decimal point";
    else if (!number_read(piece.start, piece.end, '.', &value) && isinf(value))
        cause = "is too large for double precision";
    else if (span_is_formatted_number(piece))
        cause = "is not a number; write it without thousands separators or a format";
    if (span_length(piece))
        snprintf(fault.text, sizeof fault.text, "\"%.60s\" %s", excerpt_of(piece).text, cause);
    return fault;
}

bool refuse_number(const reading *file, span piece)
{
    return refuse(file, piece.start, "%s", number_fault(piece).text);
}

static const char *line_start(const char *body, const char *at)
{
    while (at > body && at[-1] != '\n')
        at--;
    return at;
}

/* What follows the decimal point in the number that ends at `end`; empty if it has no point. */
static span fraction_before(const char *body, const char *end, char mark)
{
    const char *at = end;
    while (at > body && (is_digit(at[-1]) || strchr("eEdD+-", at[-1])))
        at--;
    return (span){at > body && at[-1] == mark ? at - 1 : end, end};
}

/* The width, from the point on, that the last numbers of the lines before `line` share, or 0. A
 * final zero or an exponent shows that they share it by their format and not by chance. */
static size_t fixed_width_before(const char *body, const char *line, char mark)
{
    enum { FEWEST = 3, MOST = 200 };
    size_t width = 0, lines = 0;
    bool padded = false;
    for (const char *end = line; end > body && lines < MOST; lines++) {
        while (end > body && strchr(" \t\n", end[-1]))
            end--;
        const span fraction = fraction_before(body, end, mark);
        if (!span_length(fraction) || (lines && span_length(fraction) != width))
            return 0;
        width = span_length(fraction);
        padded |= end[-1] == '0' || strspn(fraction.start + 1, "0123456789") + 1 < width;
        end = line_start(body, end);
    }
    return lines >= FEWEST && padded ? width : 0;
}

bool check_last_line(const reading *file, const char *body, char mark)
{
    const char *end = file->end, *line = line_start(body, end);
    if (end == body || (!is_digit(end[-1]) && end[-1] != mark))
        return true;
    if (line > body && !strpbrk(line, "#%") &&
        span_length(fraction_before(body, end, mark)) < fixed_width_before(body, line, mark))
        return refuse(file, line, "the last number is shorter than those above it");
    cdlab_add_note(file->source->facts,
                   "The last line of %s has no ending: check that the file is not cut short.",
                   path_name(file->path));
    return true;
}

/* An entry is held twice while it is sorted into its column. A problem and one run of a method keep
 * about a dozen vectors, however few the entries are. */
static const double bytes_an_entry = 24, vectors = 12;

bool check_capacity(const reading *file, const char *at, double rows, double columns,
                    double entries)
{
    char what[128];
    snprintf(what, sizeof what, "a %.15g x %.15g matrix of %.15g entries", rows, columns, entries);
    if (rows > LARGEST_SIDE || columns > LARGEST_SIDE || entries > MOST_ENTRIES)
        return refuse(file, at, "%s is too large: the limits are %.0f a side and %.0f entries",
                      what, LARGEST_SIDE, MOST_ENTRIES);
    cdlab_error cause;
    const double bytes = bytes_an_entry * entries + vectors * sizeof(double) * (rows + columns);
    return machine_has_room(bytes, what, &cause) || refuse(file, at, "%s", cause.text);
}
