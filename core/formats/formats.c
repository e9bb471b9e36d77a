#include "formats/formats.h"

#include "base/os/machine.h"
#include "base/parameters.h"
#include "base/places.h"
#include "formats/readers.h"

#include <sys/stat.h>

static const cdlab_parameter matrix_parameters[] = {
    {"variable", CDLAB_TEXT, "null", "NumPy, MATLAB: the matrix's name, if not A, Problem.A or X"},
    {0}};

static const cdlab_parameter data_parameters[] = {
    {"format", CDLAB_WORD, "null", "of a text file, if its content does not show it",
     .words = "libsvm|csv"},
    {"features", CDLAB_INTEGER, "null", "LIBSVM: the width, if it is above the largest index", 1,
     LARGEST_SIDE},
    {"base", CDLAB_INTEGER, "null", "LIBSVM: the index of the first feature; 1 if left out", 0, 1},
    {"label", CDLAB_INTEGER | CDLAB_TEXT, "null",
     "CSV, NumPy, MATLAB: the labels' column or variable, by name or position (1 is the first, -1 "
     "the last)",
     -LARGEST_SIDE, LARGEST_SIDE},
    {"ignore", CDLAB_LIST, "null", "CSV: columns that are no features, by name or position"},
    {"header", CDLAB_FLAG, "null", "CSV: whether the first row names the columns"},
    {"skip", CDLAB_INTEGER, "null", "CSV: lines to pass over at the top", 0, LARGEST_SIDE},
    {"delimiter", CDLAB_TEXT, "null", "CSV: the character between fields; \" \" for any blanks"},
    {"decimal", CDLAB_WORD, "null", "CSV: the decimal mark", .words = ".|,"},
    {"row_names", CDLAB_FLAG, "null", "CSV: whether the first field of each row is its name"},
    {"totals", CDLAB_FLAG, "null",
     "CSV: whether the last row sums up the others, and is no sample"},
    {"indicators", CDLAB_FLAG | CDLAB_LIST, "null",
     "CSV: gives each value of a column its own column of 0 and 1: true for every column of text, "
     "or a list of names or positions"},
    {"missing", CDLAB_WORD, "null",
     "CSV: drop a row with a missing value, or put the column's mean or zero in its place",
     .words = "drop|mean|zero"},
    {"variable", CDLAB_TEXT, "null", "NumPy, MATLAB: the name of the features, if not X"},
    {"label_file", CDLAB_TEXT, "null",
     "NumPy, MATLAB: a file with the labels, such as y.npy, from the folder of \"file\""},
    {0}};

/* A format of text has `read`, and one of arrays has `open`. */
typedef struct {
    const char *title;
    const char *options; /* those that apply */
    bool (*read)(const reading *file);
    bool (*open)(variable_set *set);
} file_format;

static const char array_options[] = "variable|label|label_file";
static const file_format matrix_market = {"Matrix Market", "", matrix_market_read};
static const file_format libsvm = {"LIBSVM", "format|features|base", libsvm_read};
static const file_format csv = {
    "CSV", "format|label|ignore|header|skip|delimiter|decimal|row_names|totals|indicators|missing",
    csv_read};
static const file_format npy = {"NumPy", array_options, .open = npy_open};
static const file_format npz = {"NumPy", array_options, .open = npz_open};
static const file_format mat4 = {"MATLAB", array_options, .open = mat4_open};
static const file_format mat = {"MATLAB", array_options, .open = mat_open};

const cdlab_parameter *formats_parameters(cdlab_role role)
{
    return role == CDLAB_ROLE_MATRIX ? matrix_parameters : data_parameters;
}

static bool check_options_apply(const reading *file, const file_format *format)
{
    for (const cdlab_parameter *option = data_parameters; option->name; option++)
        if (has_option(file, option->name) && !word_among(option->name, format->options))
            return refuse(file, NULL, "the option \"%s\" does not apply to a %s file", option->name,
                          format->title);
    return true;
}

static bool check_options(reading *file, cdlab_role role)
{
    file->options = parameters_resolve(file->scratch, formats_parameters(role), NULL, file->options,
                                       file->error);
    return file->options || cdlab_blame(file->error, "%s", file->path);
}

/* ---- From a path to content ---------------------------------------------------------------- */

static bool load(reading *file)
{
    struct stat status = {.st_mode = S_IFREG};
    stat(file->path, &status); /* file_read tells why it fails */
    if (!S_ISREG(status.st_mode))
        return refuse(file, NULL, "is %s, not a file",
                      S_ISDIR(status.st_mode) ? "a folder" : "a pipe or a device");
    if (!machine_has_room(2 * (double)status.st_size, "reading it", file->error))
        return cdlab_blame(file->error, "%s", file->path);
    buffer *content = &file->content;
    const char *stored = content->bytes =
        file_read(file->scratch, file->path, &content->size, file->error);
    if (!stored) {
        file->error->fault = CDLAB_BAD_INPUT;
        return false;
    }
    if (!input_unpack(file))
        return false;
    file->was_packed = content->bytes != stored;
    const char *foreign = foreign_bytes(content->bytes, content->size);
    return !foreign || refuse(file, NULL, "it is %s", foreign);
}

const char *formats_text(cdlab_pool *pool, const char *path, size_t *size, cdlab_error *error)
{
    reading file = {path, .scratch = pool, .error = error};
    if (!load(&file) || !input_decode(&file))
        return NULL;
    if (size)
        *size = file.content.size;
    return file.text;
}

/* ---- Text ---------------------------------------------------------------------------------- */

static const file_format *text_format_of(const reading *file, cdlab_role role)
{
    if (role == CDLAB_ROLE_MATRIX)
        return &matrix_market;
    if (cdlab_get_text(file->options, "format"))
        return cdlab_text_is(file->options, "format", "csv") ? &csv : &libsvm;
    return libsvm_recognise(file->text) ? &libsvm : &csv;
}

static bool read_text(reading *file, cdlab_role role)
{
    if (role == ANY_ROLE) {
        role = matrix_market_banner(file->text) ? CDLAB_ROLE_MATRIX : CDLAB_ROLE_DATA;
        return check_options(file, role) && read_text(file, role);
    }
    if (!*next_content(file->text, '\n'))
        return refuse(file, NULL, "it is empty");
    const char *foreign = foreign_text(file->text, role);
    if (foreign)
        return refuse(file, NULL, "it is %s", foreign);
    if (role == CDLAB_ROLE_DATA && matrix_market_banner(file->text))
        return refuse(file, NULL,
                      "it is a Matrix Market file, which has no labels; data must be LIBSVM, CSV, "
                      "NumPy or MATLAB");
    const file_format *format = text_format_of(file, role);
    return check_options_apply(file, format) && format->read(file);
}

bool formats_parse(cdlab_pool *pool, const char *path, const char *text, cdlab_role role,
                   const cdlab_values *options, cdlab_source *source, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    reading file = {path, text, text + strlen(text), options, pool, scratch, source, error};
    return read_text(&file, role);
}

/* ---- Arrays -------------------------------------------------------------------------------- */

/* NULL for text. */
static const file_format *array_format_of(buffer content)
{
    return npy_recognise(content)      ? &npy
           : input_is_archive(content) ? &npz
           : mat_version(content)      ? &mat
           : mat4_recognise(content)   ? &mat4
                                       : NULL;
}

static bool open_arrays(const reading *file, variable_set *set)
{
    const file_format *format = array_format_of(file->content);
    *set = (variable_set){file, pool_object(file->scratch)};
    if (!format)
        return refuse(file, NULL, "\"label_file\" must be a NumPy or a MATLAB file");
    return check_options_apply(file, format) && format->open(set) && check_scratch(file);
}

static const char *label_path(cdlab_pool *pool, const char *path, const cdlab_values *options)
{
    const char *name = cdlab_get_text(options, "label_file");
    return name ? path_from(pool, path_folder(pool, path), name) : NULL;
}

static bool read_arrays(reading *file, cdlab_role role)
{
    variable_set set, label_set;
    if ((role == ANY_ROLE && !check_options(file, CDLAB_ROLE_DATA)) || !open_arrays(file, &set))
        return false;
    if ((role == ANY_ROLE ? variables_role(&set) : role) == CDLAB_ROLE_MATRIX)
        return variables_read_matrix(&set);
    reading labels = *file;
    labels.path = label_path(file->scratch, file->path, file->options);
    if (!labels.path)
        return variables_read_data(&set, &set);
    return load(&labels) && open_arrays(&labels, &label_set) &&
           variables_read_data(&set, &label_set);
}

/* ---- Either -------------------------------------------------------------------------------- */

bool formats_read(cdlab_pool *pool, const char *path, cdlab_role role, const cdlab_values *options,
                  cdlab_source *source, cdlab_error *error)
{
    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    reading file = {path, .options = options, pool, scratch, source, error};
    if (!load(&file))
        return false;
    if (array_format_of(file.content))
        return read_arrays(&file, role);
    return input_decode(&file) && read_text(&file, role);
}

bool formats_digest(const char *path, const cdlab_values *options, digest *result,
                    cdlab_error *error)
{
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    const char *second = label_path(pool, path, options);
    digest labels;
    if (!cdlab_pool_ok(pool, error) || !digest_file(path, result, error) ||
        (second && !digest_file(second, &labels, error)))
        return false;
    if (second)
        *result = digest_format("%s %s", result->text, labels.text);
    return true;
}
