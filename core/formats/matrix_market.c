/* Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats", NISTIR 5935: a banner, a line
 * of sizes, then either "row column value" lines or all values by columns. */
#include "formats/readers.h"
#include "linalg/matrix.h"

typedef struct {
    const reading *file;
    const char *at;
    bool coordinate, pattern;
    double mirror; /* A_ji = mirror A_ij where only a triangle is stored; otherwise 0 */
    size_t rows, columns, entries;
    size_t added;      /* nonzeros, with their mirror images */
    bool above, below; /* the sides of the diagonal on which they were given */
} market_reader;

const char *matrix_market_banner(const char *text)
{
    for (const char *at = next_content(text, '#'); *at == '%';
         at = next_content(next_line(at), '#')) {
        const span name = word_at(skip_blanks(at + strspn(at, "%")));
        if (span_is(name, "MatrixMarket"))
            return name.end;
    }
    return NULL;
}

static bool read_keyword(market_reader *reader, const char *what, const char *known, span *word)
{
    *word = word_at(skip_blanks(reader->at));
    reader->at = word->end;
    return span_among(*word, known) ||
           refuse(reader->file, word->start, "the banner's %s must be %s, not \"%s\"", what, known,
                  excerpt_of(*word).text);
}

static bool read_banner(market_reader *reader)
{
    span object, layout, field, symmetry;
    if (!read_keyword(reader, "object", "matrix", &object) ||
        !read_keyword(reader, "format", "coordinate|array", &layout) ||
        !read_keyword(reader, "field", "real|double|integer|unsigned-integer|pattern|complex",
                      &field) ||
        !read_keyword(reader, "symmetry", "general|symmetric|skew-symmetric|hermitian", &symmetry))
        return false;
    reader->coordinate = span_is(layout, "coordinate");
    reader->pattern = span_is(field, "pattern");
    reader->mirror = span_is(symmetry, "general")          ? 0
                     : span_is(symmetry, "skew-symmetric") ? -1
                                                           : 1;
    reader->at = next_line(reader->at);
    if (span_is(field, "complex"))
        return refuse(reader->file, field.start,
                      "the matrix is complex, and the methods are defined for real ones only");
    return reader->coordinate || !reader->pattern ||
           refuse(reader->file, field.start, "an array cannot be a pattern");
}

static bool read_value(market_reader *reader, double *value)
{
    const char *start = skip_blanks(reader->at);
    reader->at = number_read(start, reader->file->end, '.', value);
    return (reader->at &&
            (blank_length(reader->at) || ends_line(reader->at) || *reader->at == '%')) ||
           refuse_number(reader->file, word_at(start));
}

static bool read_whole(market_reader *reader, const char *what, double least, double most,
                       double *value)
{
    if (!read_value(reader, value))
        return false;
    if (*value >= least && *value <= most && *value == floor(*value))
        return true;
    if (isinf(most))
        return refuse(reader->file, reader->at,
                      "%s must be a whole number of at least %.0f, not %.15g", what, least, *value);
    return refuse(reader->file, reader->at,
                  "%s must be a whole number from %.0f to %.0f, not %.15g", what, least, most,
                  *value);
}

static bool end_line(market_reader *reader)
{
    const char *at = skip_blanks(reader->at);
    return ends_line(at) || *at == '%' ||
           refuse(reader->file, at, "\"%s\" is one number more than the banner allows on this line",
                  excerpt_of(word_at(at)).text);
}

static bool read_sizes(market_reader *reader)
{
    const reading *file = reader->file;
    const char *line = reader->at = next_content(reader->at, '%');
    double rows, columns, entries = 0;
    if (!*line)
        return refuse(file, NULL, "it is truncated: the line of sizes is missing");
    if (!read_whole(reader, "the count of rows", 1, INFINITY, &rows) ||
        !read_whole(reader, "the count of columns", 1, INFINITY, &columns) ||
        (reader->coordinate &&
         !read_whole(reader, "the count of entries", 0, INFINITY, &entries)) ||
        !end_line(reader))
        return false;
    if (reader->mirror && rows != columns)
        return refuse(file, line, "a matrix with a symmetry must be square, not %.15g x %.15g",
                      rows, columns);
    if (!reader->coordinate)
        entries = reader->mirror ? rows * (rows + reader->mirror) / 2 : rows * columns;
    if (!check_capacity(file, line, rows, columns, entries))
        return false;
    if (2 * entries > (double)(file->end - reader->at))
        return refuse(file, line, "the file is truncated: it is too short for its %.0f entries",
                      entries);
    reader->rows = (size_t)rows;
    reader->columns = (size_t)columns;
    reader->entries = (size_t)entries;
    return true;
}

static bool find_entry(market_reader *reader, size_t done)
{
    reader->at = next_content(reader->at, '%');
    return *reader->at ||
           refuse(reader->file, NULL, "it is truncated: it has %zu of the %zu entries it declares",
                  done, reader->entries);
}

/* One value a line: a table typed row by row would be read as its transpose. */
static bool read_array(market_reader *reader)
{
    const reading *file = reader->file;
    const size_t m = reader->rows;
    double *a = matrix_create_dense(file->pool, m, reader->columns, &file->source->matrix);
    if (!cdlab_pool_ok(file->pool, file->error))
        return false;
    for (size_t j = 0, done = 0; j < reader->columns; j++) {
        for (size_t i = reader->mirror ? j + (reader->mirror < 0) : 0; i < m; i++) {
            if (!find_entry(reader, done++) || !read_value(reader, &a[i + m * j]) ||
                !end_line(reader))
                return false;
            if (reader->mirror)
                a[j + m * i] = reader->mirror * a[i + m * j];
        }
    }
    return true;
}

static bool read_entry(market_reader *reader, cdlab_builder *builder)
{
    double row, column, value = 1;
    if (!read_whole(reader, "the row", 1, (double)reader->rows, &row) ||
        !read_whole(reader, "the column", 1, (double)reader->columns, &column) ||
        (!reader->pattern && !read_value(reader, &value)) || !end_line(reader))
        return false;
    if (value == 0)
        return true;
    const size_t i = (size_t)row - 1, j = (size_t)column - 1;
    const bool mirrored = reader->mirror && i != j;
    if (reader->mirror < 0 && i == j)
        return refuse(reader->file, reader->at,
                      "a skew-symmetric matrix has zeros on its diagonal");
    cdlab_builder_add(builder, i, j, value);
    if (mirrored)
        cdlab_builder_add(builder, j, i, reader->mirror * value);
    reader->added += 1 + mirrored;
    reader->above |= i < j;
    reader->below |= i > j;
    return true;
}

/* Repeats are summed, as in an assembled finite-element matrix. But a symmetric file that gives
 * both triangles would be doubled by that, and a pattern would not be all ones. */
static bool check_repeats(const market_reader *reader)
{
    const reading *file = reader->file;
    const cdlab_matrix *matrix = &file->source->matrix;
    const size_t stored = (size_t)matrix->starts[matrix->columns];
    if (stored == reader->added)
        return true;
    if (reader->mirror && reader->above && reader->below)
        return refuse(file, NULL,
                      "an entry is given twice, and entries lie on both sides of the diagonal; "
                      "keep one triangle, or make the banner's symmetry \"general\"");
    if (reader->pattern)
        return refuse(file, NULL, "an entry of the pattern is given twice");
    for (size_t k = 0; k < stored; k++)
        if (!isfinite(matrix->values[k]))
            return refuse(file, NULL,
                          "a sum of repeated entries is too large for double precision");
    cdlab_add_note(file->source->facts, "Entries that %s gives more than once were summed.",
                   path_name(file->path));
    return true;
}

static bool read_coordinates(market_reader *reader)
{
    const reading *file = reader->file;
    cdlab_builder *builder = cdlab_builder_create(file->pool, reader->rows, reader->columns);
    for (size_t k = 0; k < reader->entries; k++)
        if (!find_entry(reader, k) || !read_entry(reader, builder))
            return false;
    return cdlab_builder_finish(builder, &file->source->matrix, file->error) &&
           check_repeats(reader);
}

bool matrix_market_read(const reading *file)
{
    market_reader reader = {.file = file, .at = matrix_market_banner(file->text)};
    if (!reader.at)
        return refuse(file, NULL,
                      "a matrix must be a NumPy or MATLAB file, or a Matrix Market file, which "
                      "starts with a banner such as "
                      "\"%%%%MatrixMarket matrix coordinate real general\"");
    if (!read_banner(&reader) || !read_sizes(&reader))
        return false;
    const char *body = next_content(reader.at, '%');
    if (!(reader.coordinate ? read_coordinates(&reader) : read_array(&reader)))
        return false;
    const char *more = next_content(reader.at, '%');
    if (*more)
        return refuse(file, more, "there is more than the %zu entries that are declared",
                      reader.entries);
    return check_last_line(file, body, '.');
}
