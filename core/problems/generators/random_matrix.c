/* The random data of most papers: A_ij = r_i c_j scale (e_ij + shift) for independent e_ij, and
 * labels from a planted model w. Each part has its own stream, so a setting changes only its part.
 */
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

#include <float.h>

enum { ENTRIES = 1, PLACES, ROW_SCALES, COLUMN_SCALES, MODEL, NOISE, FLIPS };

static cdlab_random stream_of(const cdlab_values *settings, uint64_t part)
{
    cdlab_random mixer = {cdlab_get_count(settings, "seed") ^ part << 56};
    return (cdlab_random){cdlab_random_bits(&mixer)};
}

/* From the distribution that the setting names; or its number; or its list, over and over. */
static void fill(const cdlab_values *settings, const char *key, cdlab_random *random, size_t count,
                 double *v)
{
    const size_t listed = cdlab_get_length(settings, key);
    const bool named = cdlab_get_text(settings, key);
    const bool uniform = cdlab_text_is(settings, key, "uniform");
    const bool signs = cdlab_text_is(settings, key, "signs");
    const bool lognormal = cdlab_text_is(settings, key, "lognormal");
    const double number = cdlab_get_number(settings, key);
    for (size_t k = 0; k < count; k++) {
        if (!named)
            v[k] = listed ? cdlab_get_item(settings, key, k % listed) : number;
        else if (uniform || signs)
            v[k] = uniform ? cdlab_random_uniform(random) : cdlab_random_index(random, 2) ? 1 : -1;
        else
            v[k] = lognormal ? exp(cdlab_random_normal(random)) : cdlab_random_normal(random);
    }
}

/* Leaves exactly that share of v as it is, at random places, and sets the rest (Knuth's Algorithm
 * S). */
static void keep_share(double share, double rest, cdlab_random *random, size_t count, double *v)
{
    size_t wanted = (size_t)round(share * (double)count);
    for (size_t k = 0; k < count; k++) {
        const bool kept = cdlab_random_index(random, count - k) < wanted;
        wanted -= kept;
        v[k] = kept ? v[k] : rest;
    }
}

/* Also adds up the squares of each row and of each column. */
static void draw_entries(const cdlab_values *settings, cdlab_reader *reader, double *of_rows,
                         double *of_columns)
{
    cdlab_random random = stream_of(settings, ENTRIES);
    const double shift = cdlab_get_number(settings, "shift");
    for (size_t j = 0, count; j < reader->matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        double *entries = matrix_copied_column(reader->matrix, j, &count);
        fill(settings, "entries", &random, count, entries);
        for (size_t k = 0; k < count; k++) {
            entries[k] += shift;
            of_rows[column_row(&column, k)] += entries[k] * entries[k];
            of_columns[j] += entries[k] * entries[k];
        }
    }
}

static void draw_scales(const cdlab_values *settings, bool of_rows, const double *squares,
                        size_t count, double *scales)
{
    cdlab_random random = stream_of(settings, of_rows ? ROW_SCALES : COLUMN_SCALES);
    const double share = cdlab_get_number(settings, of_rows ? "scaled_rows" : "scaled_columns");
    const bool normalizes = cdlab_text_is(settings, "normalize", of_rows ? "rows" : "columns");
    fill(settings, of_rows ? "row_scales" : "column_scales", &random, count, scales);
    keep_share(share, 1, &random, count, scales);
    for (size_t k = 0; normalizes && k < count; k++)
        scales[k] /= squares[k] > 0 ? sqrt(squares[k]) : 1;
}

static void rescale(cdlab_reader *reader, double scale, const double *of_rows,
                    const double *of_columns)
{
    for (size_t j = 0, count; j < reader->matrix->columns; j++) {
        const cdlab_column column = cdlab_read_column(reader, j);
        double *entries = matrix_copied_column(reader->matrix, j, &count);
        for (size_t k = 0; k < count; k++)
            entries[k] *= scale * of_rows[column_row(&column, k)] * of_columns[j];
    }
}

static void draw_labels(const cdlab_values *settings, cdlab_reader *reader, double *w,
                        double *signs, double *labels)
{
    const size_t rows = reader->matrix->rows, columns = reader->matrix->columns;
    const double noise = cdlab_get_number(settings, "noise");
    const bool classes = cdlab_text_is(settings, "response", "sign");
    cdlab_random of_model = stream_of(settings, MODEL), of_noise = stream_of(settings, NOISE),
                 of_flips = stream_of(settings, FLIPS);
    fill(settings, "model", &of_model, columns, w);
    keep_share(cdlab_get_number(settings, "model_density"), 0, &of_model, columns, w);
    cdlab_multiply(reader, w, labels);
    for (size_t i = 0; i < rows; i++)
        signs[i] = -1;
    keep_share(cdlab_get_number(settings, "flipped"), 1, &of_flips, rows, signs);
    for (size_t i = 0; i < rows; i++) {
        const double response = labels[i] + noise * cdlab_random_normal(&of_noise);
        labels[i] = signs[i] * (classes ? copysign(1, response) : response);
    }
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    entry_law ones = {1, 0, stream_of(settings, PLACES)};
    if (!matrix_by_density(settings, &ones, pool, &source->matrix, error))
        return false;
    const size_t rows = source->matrix.rows, columns = source->matrix.columns;
    cdlab_reader *reader = cdlab_reader_create(pool, &source->matrix);
    double *squares = cdlab_vector(pool, rows + columns), *labels = cdlab_vector(pool, rows);
    double *of_rows = cdlab_vector(pool, rows), *of_columns = cdlab_vector(pool, columns);
    if (!cdlab_pool_ok(pool, error))
        return false;
    draw_entries(settings, reader, squares, squares + rows);
    draw_scales(settings, true, squares, rows, of_rows);
    draw_scales(settings, false, squares + rows, columns, of_columns);
    rescale(reader, cdlab_get_number(settings, "scale"), of_rows, of_columns);
    draw_labels(settings, reader, of_columns, of_rows, labels); /* both are spent */
    source->labels = labels;
    return true;
}

/* clang-format off */
#define DRAWN (CDLAB_WORD | CDLAB_NUMBER | CDLAB_NUMBERS)
#define DISTRIBUTIONS -1e30, 1e30, "normal|uniform|signs|lognormal"

static const cdlab_parameter parameters[] = {
    {"rows", CDLAB_INTEGER, NULL, "samples", 1, MATRIX_LARGEST_SIDE},
    {"columns", CDLAB_INTEGER, NULL, "features", 1, MATRIX_LARGEST_SIDE},
    {"entries", CDLAB_WORD | CDLAB_NUMBER, "\"normal\"", "their distribution; uniform is on [0, 1]",
     DISTRIBUTIONS},
    {"shift", CDLAB_NUMBER, "0", "added to each entry that is filled", -1e30, 1e30},
    {"density", CDLAB_NUMBER, "1", "the chance that an entry is filled", DBL_MIN, 1},
    {"normalize", CDLAB_WORD, "null", "gives these norm 1, before any scale", .words = "rows|columns"},
    {"scale", CDLAB_NUMBER, "1", "multiplies every entry", -1e30, 1e30},
    {"row_scales", DRAWN, "1", "a factor for each row; a list is repeated", DISTRIBUTIONS},
    {"column_scales", DRAWN, "1", "the same for the columns", DISTRIBUTIONS},
    {"scaled_rows", CDLAB_NUMBER, "1", "the share of the rows that get their factor", 0, 1},
    {"scaled_columns", CDLAB_NUMBER, "1", "the same for the columns", 0, 1},
    {"model", DRAWN, "\"normal\"", "the entries of the planted w", DISTRIBUTIONS},
    {"model_density", CDLAB_NUMBER, "1", "the share of them that is not 0", 0, 1},
    {"noise", CDLAB_NUMBER, "0", "the standard deviation of the normal noise on Aw", 0, 1e30},
    {"response", CDLAB_WORD, "\"linear\"", "the labels are Aw + noise, or its sign",
     .words = "linear|sign"},
    {"flipped", CDLAB_NUMBER, "0", "the share of the labels that then change sign", 0, 1},
    {"seed", CDLAB_INTEGER, "null", "by default the spec's", 0, 0x1p53},
    {0}};
/* clang-format on */

const cdlab_generator random_matrix_generator = {
    .name = "random",
    .help = "independent entries with scaled rows and columns, and labels from a planted model",
    .role = CDLAB_ROLE_DATA,
    .parameters = parameters,
    .shape = shape_by_density,
    .build = build};
