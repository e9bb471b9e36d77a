#include "formats/input/input.h"

#include <string.h>

typedef struct {
    size_t width; /* bytes in a code unit */
    bool big_endian;
} encoding;

static uint32_t unit_at(const char *bytes, encoding code)
{
    uint32_t unit = 0;
    for (size_t k = 0; k < code.width; k++)
        unit = unit << 8 | (unsigned char)bytes[code.big_endian ? k : code.width - 1 - k];
    return unit;
}

/* A wide encoding shows itself by a byte-order mark or by two ASCII characters. */
static encoding encoding_of(buffer content)
{
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t k = 0; k < LENGTH(wide); k++) {
        const size_t units = content.size / wide[k].width;
        const uint32_t first = units > 0 ? unit_at(content.bytes, wide[k]) : 0;
        const uint32_t second = units > 1 ? unit_at(content.bytes + wide[k].width, wide[k]) : 0;
        if (first == 0xfeff || (first && first < 0x80 && second && second < 0x80))
            return wide[k];
    }
    return (encoding){1, false};
}

static char *put_utf8(char *out, uint32_t character)
{
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *out++ = (char)(lead[following] | character >> 6 * following);
    while (following--)
        *out++ = (char)(0x80 | (character >> 6 * following & 0x3f));
    return out;
}

static bool is_surrogate(uint32_t unit, uint32_t half)
{
    return unit >= half && unit < half + 0x400;
}

static bool narrow(cdlab_pool *pool, buffer *content, encoding code, cdlab_error *error)
{
    enum { HIGH = 0xd800, LOW = 0xdc00 };
    if (content->size % code.width)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "it is truncated within a UTF-%zu character",
                          8 * code.width);
    char *const text = cdlab_take(pool, content->size / 2 + 1, 3), *out = text;
    if (!cdlab_pool_ok(pool, error))
        return false;
    for (size_t at = 0; at < content->size; at += code.width) {
        uint32_t character = unit_at(content->bytes + at, code);
        if (code.width == 2 && is_surrogate(character, HIGH) && at + 2 < content->size &&
            is_surrogate(unit_at(content->bytes + at + 2, code), LOW)) {
            at += 2;
            character =
                0x10000 + ((character - HIGH) << 10) + unit_at(content->bytes + at, code) - LOW;
        }
        if (character > 0x10ffff || is_surrogate(character, HIGH) || is_surrogate(character, LOW))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "byte %zu is not valid UTF-%zu", at + 1,
                              8 * code.width);
        out = put_utf8(out, character);
    }
    *content = (buffer){text, (size_t)(out - text)};
    return true;
}

/* `out` is the first CR, or the end. */
static void unify_line_endings(buffer *content, char *out)
{
    const char *const end = content->bytes + content->size;
    for (const char *in = out; in < end;) {
        in += 1 + (in[1] == '\n');
        *out++ = '\n';
        const size_t length = strcspn(in, "\r");
        memmove(out, in, length);
        in += length;
        out += length;
    }
    *out = '\0';
    content->size = (size_t)(out - content->bytes);
}

bool input_decode(cdlab_pool *pool, buffer *content, cdlab_error *error)
{
    enum { DOS_END_OF_FILE = 0x1a };
    const encoding code = encoding_of(*content);
    if (code.width > 1 && !narrow(pool, content, code, error))
        return false;
    while (strncmp(content->bytes, "\xef\xbb\xbf", 3) == 0)
        *content = (buffer){content->bytes + 3, content->size - 3};
    if (content->size && content->bytes[content->size - 1] == DOS_END_OF_FILE)
        content->bytes[--content->size] = '\0';
    char *const first_return = content->bytes + strcspn(content->bytes, "\r");
    const size_t length = (size_t)(first_return - content->bytes) + strlen(first_return);
    if (length < content->size)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "it is damaged or no text file: byte %zu of it is zero", length + 1);
    unify_line_endings(content, first_return);
    return true;
}
