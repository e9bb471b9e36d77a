#include "formats/input/text.h"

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

span line_at(const char *at)
{
    return (span){at, at + strcspn(at, "\n")};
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
    return is_capital(c) ? c - 'A' + 'a' : (unsigned char)c;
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

double span_value(span piece, char mark)
{
    double value;
    if (*piece.end == mark && !memchr(piece.start, mark, span_length(piece)))
        mark = mark == '.' ? ',' : '.'; /* a comma after the piece is a delimiter */
    return number_read(piece.start, piece.end, mark, &value) == piece.end ? value : NAN;
}

bool span_is_whole(span piece)
{
    return span_length(piece) && strspn(piece.start, "0123456789") >= span_length(piece);
}

bool span_is_digits_and(span piece, const char *others)
{
    bool digits = false;
    for (const char *at = piece.start; at < piece.end; at++) {
        if (!is_digit(*at) && !strchr(others, *at))
            return false;
        digits |= is_digit(*at);
    }
    return digits;
}

bool span_is_formatted_number(span piece)
{
    piece.start += *piece.start == '-';
    return span_is_digits_and(piece, ".,' %$()\u00a0\u202f\u00a3\u20ac");
}

bool span_is_missing(span piece, bool among_numbers)
{
    static const char anywhere[] = "na|nan|-nan|n/a|#n/a|<na>|null|?";
    static const char unless_classes[] = ".|-|none|missing";
    if (!span_length(piece) || is_digit(*piece.start))
        return !span_length(piece);
    return span_among(piece, anywhere) || (among_numbers && span_among(piece, unless_classes));
}

bool span_is_infinite(span piece)
{
    piece.start += span_length(piece) && strchr("+-", *piece.start);
    return span_among(piece, "inf|infinity");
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
