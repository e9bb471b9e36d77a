#include "formats/text.h"

#include "base/files.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

const char *next_line(const char *at)
{
    const char *end = strchr(at, '\n');
    return end ? end + 1 : at + strlen(at);
}

const char *next_content(const char *at, char comment)
{
    for (at = skip_blanks(at); *at == '\n' || *at == comment;)
        at = skip_blanks(*at == '\n' ? at + 1 : next_line(at));
    return at;
}

span word_at(const char *at)
{
    const char *end = at;
    while (!ends_line(end) && !blank_length(end))
        end++;
    return (span){at, end};
}

/* Blocks of a fixed length let the compiler compare a vector at a time. */
size_t span_count(span piece, char wanted)
{
    enum { BLOCK = 128 };
    const char *text = piece.start;
    size_t count = 0, left = span_length(piece);
    for (; left >= BLOCK; left -= BLOCK, text += BLOCK) {
        unsigned char found = 0;
        for (size_t k = 0; k < BLOCK; k++)
            found += text[k] == wanted;
        count += found;
    }
    while (left--)
        count += text[left] == wanted;
    return count;
}

span span_of(const char *text)
{
    return (span){text, text + strlen(text)};
}

int span_order(span a, span b)
{
    const size_t m = span_length(a), n = span_length(b);
    const int order = memcmp(a.start, b.start, m < n ? m : n);
    return order ? order : (m > n) - (m < n);
}

static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

int span_compare(span a, span b)
{
    for (; a.start < a.end && b.start < b.end; a.start++, b.start++)
        if (folded(*a.start) != folded(*b.start))
            return folded(*a.start) - folded(*b.start);
    return (a.start < a.end) - (b.start < b.end);
}

bool span_is(span piece, const char *word)
{
    return span_compare(piece, span_of(word)) == 0;
}

bool span_among(span piece, const char *words)
{
    for (const char *rest = words; *rest; rest += *rest == '|') {
        const span word = {rest, rest + strcspn(rest, "|")};
        if (span_compare(piece, word) == 0)
            return true;
        rest = word.end;
    }
    return false;
}

bool span_number(span piece, char mark, double *value)
{
    if (*piece.end == mark && !memchr(piece.start, mark, span_length(piece)))
        mark = mark == '.' ? ',' : '.'; /* a comma after the piece is a delimiter */
    return piece.start < piece.end && number_read(piece.start, piece.end, mark, value) == piece.end;
}

bool span_is_formatted_number(span piece)
{
    bool digits = false;
    for (const char *at = piece.start + (*piece.start == '-'); at < piece.end; at++) {
        if (!is_digit(*at) && !strchr(".,' %$()\u00a0\u202f\u00a3\u20ac", *at))
            return false;
        digits |= is_digit(*at);
    }
    return digits;
}

bool span_is_missing(span piece)
{
    if (span_length(piece) > 1 && (*piece.start == '-' || *piece.start == '+'))
        piece.start++;
    return !span_length(piece) || span_among(piece, "nan|inf|infinity|na|n/a|#n/a|<na>|null|?");
}

excerpt excerpt_of(span piece)
{
    enum { LONGEST = 48 };
    excerpt shown = {0};
    size_t length = span_length(piece) < LONGEST ? span_length(piece) : LONGEST;
    while (length && length < span_length(piece) && (piece.start[length] & 0xc0) == 0x80)
        length--; /* not within a UTF-8 character */
    for (size_t k = 0; k < length; k++)
        shown.text[k] = (unsigned char)piece.start[k] < ' ' ? '?' : piece.start[k];
    if (length < span_length(piece))
        memcpy(shown.text + length, "...", sizeof "...");
    return shown;
}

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
    if (!strchr(at, '\n')) {
        const cdlab_error cause = *file->error;
        cdlab_fail(file->error, cause.fault, "%s (this line has no ending: is the file truncated?)",
                   cause.text);
    }
    return cdlab_blame(file->error, "%s:%zu", file->path, line_of(file, at));
}

excerpt number_fault(span piece)
{
    excerpt fault = {"a number is missing"};
    double value = 0;
    const char *cause = "is not a number";
    if (span_is_missing(piece))
        cause = "is a missing or infinite value; each must be a finite number";
    else if (span_number(piece, ',', &value))
        cause = "has a comma, where a number needs a decimal point";
    else if (isinf(value))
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
