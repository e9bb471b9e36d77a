#include "formats/formats.h"

#include "base/files.h"
#include "base/machine.h"
#include "formats/capacity.h"
#include "formats/input.h"
#include "formats/readers.h"

#include <string.h>
#include <sys/stat.h>

static const cdlab_parameter matrix_parameters[] = {{0}};

static const cdlab_parameter data_parameters[] = {
    {"format", CDLAB_WORD, "null", "if the content does not show it", .words = "libsvm|csv"},
    {"features", CDLAB_INTEGER, "null", "LIBSVM: the width, if it is above the largest index", 1,
     LARGEST_SIDE},
    {"base", CDLAB_INTEGER, "null", "LIBSVM: the index of the first feature; 1 if left out", 0, 1},
    {"label", CDLAB_INTEGER | CDLAB_TEXT, "null",
     "CSV: the label's column, by name or position (1 is the first, -1 the last)", -LARGEST_SIDE,
     LARGEST_SIDE},
    {"ignore", CDLAB_LIST, "null", "CSV: columns that are no features, by name or position"},
    {"header", CDLAB_FLAG, "null", "CSV: whether the first row names the columns"},
    {"skip", CDLAB_INTEGER, "null", "CSV: lines to pass over at the top", 0, LARGEST_SIDE},
    {"delimiter", CDLAB_TEXT, "null", "CSV: the character between fields; \" \" for any blanks"},
    {"decimal", CDLAB_WORD, "null", "CSV: the decimal mark", .words = ".|,"},
    {0}};

typedef struct {
    const char *name, *title;
    bool (*read)(const reading *file);
    const char *options; /* those that apply, "format" among them */
} data_format;

static const data_format libsvm = {"libsvm", "LIBSVM", libsvm_read, "format|features|base"};
static const data_format csv = {"csv", "CSV", csv_read,
                                "format|label|ignore|header|skip|delimiter|decimal"};

const cdlab_parameter *formats_parameters(cdlab_role role)
{
    return role == CDLAB_ROLE_MATRIX ? matrix_parameters : data_parameters;
}

static bool read_bytes(cdlab_pool *pool, const char *path, buffer *content, cdlab_error *error)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        if (!S_ISREG(status.st_mode))
            return cdlab_fail(error, CDLAB_BAD_INPUT, "%s: is %s, not a file", path,
                              S_ISDIR(status.st_mode) ? "a folder" : "a pipe or a device");
        if (!machine_has_room(2 * (double)status.st_size, "reading it", error))
            return cdlab_blame(error, "%s", path);
    }
    content->bytes = file_read(pool, path, &content->size, error);
    if (!content->bytes)
        error->fault = CDLAB_BAD_INPUT;
    return content->bytes;
}

const char *formats_text(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error)
{
    buffer content = {0};
    if (!read_bytes(pool, path, &content, error))
        return NULL;
    if (!input_unpack(pool, &content, error) || !input_decode(pool, &content, error)) {
        cdlab_blame(error, "%s", path);
        return NULL;
    }
    if (size)
        *size = content.size;
    return content.bytes;
}

cdlab_role formats_role_of(const char *text)
{
    return matrix_market_recognise(text) ? CDLAB_ROLE_MATRIX : CDLAB_ROLE_DATA;
}

static const data_format *format_of(const reading *file)
{
    if (cdlab_get_text(file->options, "format"))
        return cdlab_text_is(file->options, "format", csv.name) ? &csv : &libsvm;
    return libsvm_recognise(file->text) ? &libsvm : &csv;
}

static bool read_data(const reading *file)
{
    if (matrix_market_recognise(file->text))
        return refuse(
            file, NULL,
            "it is a Matrix Market file, which has no labels; data must be LIBSVM or CSV");
    const data_format *format = format_of(file);
    for (const cdlab_parameter *option = data_parameters; option->name; option++)
        if (json_object_get(file->options, option->name) &&
            !span_among(span_of(option->name), format->options))
            return refuse(file, NULL, "the option \"%s\" does not apply to a %s file", option->name,
                          format->title);
    return format->read(file);
}

bool formats_parse(cdlab_pool *pool, const char *path, const char *text, cdlab_role role,
                   const cdlab_values *options, cdlab_source *source, cdlab_error *error)
{
    const reading file = {path,   text, text + strlen(text), options, pool, cdlab_pool_create(),
                          source, error};
    const bool ok = !*next_content(text, '\n')  ? refuse(&file, NULL, "it is empty")
                    : role == CDLAB_ROLE_MATRIX ? matrix_market_read(&file)
                                                : read_data(&file);
    cdlab_pool_destroy(file.scratch);
    return ok;
}

bool formats_read(cdlab_pool *pool, const char *path, cdlab_role role, const cdlab_values *options,
                  cdlab_source *source, cdlab_error *error)
{
    cdlab_pool *scratch = cdlab_pool_create();
    const char *text = formats_text(scratch, path, NULL, error);
    const bool ok = text && formats_parse(pool, path, text, role, options, source, error);
    cdlab_pool_destroy(scratch);
    return ok;
}
