#include "formats/input/input.h"

#include <iconv.h>

/* Two bytes of UTF-16 become at most three of UTF-8. */
static bool from_utf16(const reading *file, buffer *content)
{
    size_t unread = content->size, room = content->size / 2 * 3;
    char *const text = cdlab_take(file->scratch, room + 1, 1), *in = content->bytes, *out = text;
    if (!check_scratch(file))
        return false;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return refuse(file, NULL, "iconv cannot read UTF-16; save it as UTF-8");
    iconv(converter, &in, &unread, &out, &room);
    iconv_close(converter);
    if (unread)
        return refuse(file, NULL, "it is truncated or damaged: byte %zu is not valid UTF-16",
                      content->size - unread + 1);
    *content = (buffer){text, (size_t)(out - text)};
    return true;
}

static void unify_line_endings(buffer *content)
{
    char *out = strchr(content->bytes, '\r');
    for (const char *in = out; in && *in;) {
        in += 1 + (in[1] == '\n');
        *out++ = '\n';
        const size_t length = strcspn(in, "\r");
        memmove(out, in, length);
        in += length;
        out += length;
    }
    content->size = out ? (size_t)(out - content->bytes) : content->size;
    content->bytes[content->size] = '\0';
}

bool input_decode(reading *file)
{
    enum { DOS_END_OF_FILE = 0x1a };
    buffer *content = &file->content;
    const bool wide = buffer_has(*content, 0, "\xff\xfe") || buffer_has(*content, 0, "\xfe\xff");
    if (wide && !from_utf16(file, content))
        return false;
    while (strncmp(content->bytes, "\xef\xbb\xbf", 3) == 0)
        *content = (buffer){content->bytes + 3, content->size - 3};
    if (content->size && content->bytes[content->size - 1] == DOS_END_OF_FILE)
        content->bytes[--content->size] = '\0';
    const size_t length = strlen(content->bytes);
    if (length < content->size)
        return refuse(file, NULL,
                      "it is damaged or no text file: byte %zu of it is zero; "
                      "if it is text, save it as UTF-8",
                      length + 1);
    unify_line_endings(content);
    file->text = content->bytes;
    file->end = content->bytes + content->size;
    return true;
}
