/* Files that NumPy, SciPy and Octave wrote (see tests/files/write.py), and damaged copies. */
#include "support/fixtures.h"
#include "unit/written.h"

#include "base/files.h"
#include "base/parameters.h"
#include "formats/formats.h"
#include "linalg/matrix.h"

#include <string.h>

#ifdef HAVE_MATIO
#include <matio.h>
#endif

#define MATRIX "1 0 2 0;0 3 0 0;4 5 0 -7;0 0 6 0;8 0 0 0;0 0 0 9;"
#define UNSIGNED "1 0 2 0;0 3 0 0;4 5 0 7;0 0 6 0;8 0 0 0;0 0 0 9;"
#define PATTERN "1 0 1 0;0 1 0 0;1 1 0 1;0 0 1 0;1 0 0 0;0 0 0 1;"
#define DATA "1|1 0 2 0;-1|0 3 0 0;-1|4 5 0 -7;1|0 0 6 0;1|8 0 0 0;-1|0 0 0 9;"
#define SECOND_AS_LABEL "0|1 2 0;3|0 0 0;5|4 0 -7;0|0 6 0;0|8 0 0;0|0 0 9;"
#define NAMED(name) "{\"variable\": \"" name "\"}"

typedef struct {
    const char *file;
    const char *outcome; /* as written_out gives it, or "!" and a part of the message */
    const char *options;
} example;

/* What is read, or "!" and the message. */
static const char *outcome_of(cdlab_pool *pool, const char *path, cdlab_role role, const char *text)
{
    cdlab_error error;
    const json_t *options = parameters_parse(pool, formats_parameters(role), text, &error);
    assert_ok(options, &error);
    cdlab_source source = {.facts = pool_object(pool)};
    if (formats_read(pool, path, role, options, &source, &error))
        return written_out(pool, &source);
    assert_int_equal(error.fault, CDLAB_BAD_INPUT);
    return pool_format(pool, "!%s", error.text);
}

static void check_outcome(cdlab_pool *pool, const char *path, cdlab_role role, example e)
{
    const char *outcome = outcome_of(pool, path, role, e.options);
    if (*e.outcome == '!' ? *outcome != '!' || !strstr(outcome, e.outcome + 1)
                          : strcmp(outcome, e.outcome) != 0)
        fail_msg("%s with %s\ngives %s\nnot %s", path, e.options ? e.options : "{}", outcome,
                 e.outcome);
}

static void check_examples(cdlab_pool *pool, cdlab_role role, const example *examples, size_t count)
{
    for (size_t k = 0; k < count; k++)
        check_outcome(pool, path_join(pool, "tests/files", examples[k].file), role, examples[k]);
}

static void numpy_matrices(void **state)
{
    static const example examples[] = {
        {"numpy/rows.npy", MATRIX},
        {"numpy/columns.npy", MATRIX},
        {"numpy/version3.npy", MATRIX},
        {"numpy/plain.npz", MATRIX},
        {"numpy/csr.npz", MATRIX},
        {"numpy/csc.npz", MATRIX},
        {"numpy/coo.npz", MATRIX},
        {"numpy/bsr.npz", MATRIX},
        {"numpy/dia.npz", MATRIX},
        {"numpy/true-twice.npz", PATTERN},
        {"matlab/scipy-v4-kinds.mat", MATRIX},
        {"matlab/scipy-v4-kinds.mat", "!sparse is complex", NAMED("sparse")},
        {"matlab/scipy-v4-kinds.mat", "!dense is complex", NAMED("dense")},
        {"matlab/scipy-v4-kinds.mat", "!is text", NAMED("text")},
        {"numpy/types.npz", PATTERN, NAMED("b1")},
        {"numpy/types.npz", "5.96046e-08 -65504 0.333252;", NAMED("half_extremes")},
        {"numpy/types.npz", "1.84467e+19 9.22337e+18 255;", NAMED("whole_extremes")},

        {"numpy/types.npz", "!set \"variable\" to the matrix's name (it holds b1, little_f2"},
        {"numpy/types.npz", "!did you mean \"half_extremes\"", NAMED("half_extreme")},
        {"numpy/rows.npy", "!one array, which has no name", NAMED("X")},
        {"numpy/long-names.npz", "!set \"variable\""},
        {"numpy/long-names.npz", "1;",
         NAMED("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa_train")},
        {"numpy/refused.npz", "!nan has NaN in row 3, column 2", NAMED("nan")},
        {"numpy/refused.npz", "!is complex", NAMED("complex")},
        {"numpy/refused.npz", "!has 3 dimensions", NAMED("cube")},
        {"numpy/refused.npz", "!is empty", NAMED("empty")},
        {"numpy/refused.npz", "!structured", NAMED("records")},
        {"numpy/refused.npz", "!pickled Python objects", NAMED("objects")},
        {"numpy/pickled.pkl", "!a Python pickle"},
        {"numpy/bad-index.npz", "!an index lies outside its shape"},
        {"numpy/bad-pointer.npz", "!go past its values"},
        {"numpy/bad-shape.npz", "!is too large"},
        {"matlab/octave-binary.mat", "!Octave's own binary format"}};
    check_examples(*state, CDLAB_ROLE_MATRIX, examples, LENGTH(examples));
}

static void numpy_data_sets(void **state)
{
    static const example examples[] = {
        {"numpy/plain.npz", DATA},
        {"numpy/unnamed.npz", DATA},
        {"numpy/folders.npz", DATA, "{\"variable\": \"train/X\", \"label\": \"train/größe\"}"},
        {"numpy/one-folder.npz", DATA},
        {"numpy/one-folder.npz", DATA, "{\"variable\": \"données/X\", \"label\": \"données/y\"}"},
        {"numpy/csr-with-y.npz", DATA},
        {"numpy/rows.npy", DATA, "{\"label_file\": \"y.npy\"}"},
        {"numpy/coo.npz", DATA, "{\"label_file\": \"plain.npz\"}"},
        {"numpy/columns.npy", SECOND_AS_LABEL, "{\"label\": 2}"},
        {"numpy/coo.npz", SECOND_AS_LABEL, "{\"label\": -3}"},

        {"numpy/csr.npz", "!no labels y; set \"label_file\""},
        {"numpy/refused.npz", "!no variable named y; set \"label\""},
        {"numpy/refused.npz", "!save its transpose", "{\"label\": \"four\"}"},
        {"numpy/refused.npz", "!words holds text", "{\"label\": \"words\"}"},
        {"numpy/refused.npz", "!one row or one column", "{\"label\": \"nan\"}"},
        {"numpy/rows.npy", "!from 1 to 4", "{\"label\": 5}"},
        {"numpy/y.npy", "!no features", "{\"label\": 1}"},
        {"numpy/rows.npy", "!numpy/z.npy: cannot read", "{\"label_file\": \"z.npy\"}"},
        {"numpy/plain.npz", "!\"header\" does not apply to a NumPy file", "{\"header\": true}"}};
    check_examples(*state, CDLAB_ROLE_DATA, examples, LENGTH(examples));
}

static void every_type_in_both_orders(void **state)
{
    static const char *const types[] = {"f2", "f4", "f8", "i1", "i2", "i4",
                                        "i8", "u1", "u2", "u4", "u8"};
    for (size_t k = 0; k < 2 * LENGTH(types); k++) {
        const char *type = types[k / 2];
        const example e = {"numpy/types.npz", *type == 'u' ? UNSIGNED : MATRIX,
                           pool_format(*state, NAMED("%s_%s"), k % 2 ? "big" : "little", type)};
        check_examples(*state, CDLAB_ROLE_MATRIX, &e, 1);
    }
}

static const char *saved(cdlab_pool *pool, const char *folder, const char *bytes, size_t size)
{
    cdlab_error error;
    const char *path = path_join(pool, folder, "file");
    assert_ok(file_write(path, bytes, size, &error), &error);
    return path;
}

static void check_cuts(cdlab_pool *pool, const char *name)
{
    enum { SIGNATURE = 24 };
    cdlab_error error;
    size_t size;
    const char *folder = scratch_folder(pool);
    const char *bytes = file_read(pool, path_join(pool, "tests/files", name), &size, &error);
    assert_ok(bytes, &error);
    const char *options = strstr(name, ".npy") ? "{\"label\": 1}" : NULL;
    for (size_t length = SIGNATURE; length < size; length += 3)
        check_outcome(pool, saved(pool, folder, bytes, length), CDLAB_ROLE_DATA,
                      (example){name, "!", options});
}

/* For files with checksums. */
static void check_flips(cdlab_pool *pool, const char *name)
{
    cdlab_error error;
    size_t size;
    const char *folder = scratch_folder(pool);
    char *bytes = file_read(pool, path_join(pool, "tests/files", name), &size, &error);
    assert_ok(bytes, &error);
    for (size_t at = 0; at < size; at++) {
        bytes[at] ^= (char)(1 << at % 8);
        const char *outcome =
            outcome_of(pool, saved(pool, folder, bytes, size), CDLAB_ROLE_DATA, NULL);
        assert_string_equal(*outcome == '!' ? DATA : outcome, DATA);
        bytes[at] ^= (char)(1 << at % 8);
    }
}

static void damage_to_numpy_files_gives_no_other_numbers(void **state)
{
    check_cuts(*state, "numpy/rows.npy");
    check_cuts(*state, "numpy/plain.npz");
    check_flips(*state, "numpy/plain.npz");
    check_flips(*state, "numpy/unnamed.npz");
}

static void a_header_cannot_ask_for_too_much(void **state)
{
    static const struct {
        size_t rows, columns;
        const char *outcome;
    } sizes[] = {{1000000, 1000000, "!is too large"},
                 {SIZE_MAX, 2, "!is too large"},
                 {(size_t)1 << 32, (size_t)1 << 32, "!is too large"},
                 {1000, 1000, "!truncated: it has 0 of its 8000000 bytes"}};
    const char *folder = scratch_folder(*state);
    for (size_t k = 0; k < LENGTH(sizes); k++) {
        char header[128] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, 118, 0};
        snprintf(header + 10, 118, "{'descr': '<f8', 'fortran_order': True, 'shape': (%zu,%zu)}",
                 sizes[k].rows, sizes[k].columns);
        check_outcome(*state, saved(*state, folder, header, sizeof header), CDLAB_ROLE_MATRIX,
                      (example){.outcome = sizes[k].outcome});
    }
}

static void what_is_written_comes_back_and_is_stored_by_its_density(void **state)
{
    enum { ROWS = 150, COLUMNS = 7 };
    const char *folder = scratch_folder(*state);
    const char *x = path_join(*state, folder, "X.npy"), *y = path_join(*state, folder, "y.npy");
    const json_t *options = pool_json(*state, json_pack("{ss}", "label_file", "y.npy"));
    digest sums[2];
    for (int dense = 0; dense < 2; dense++) {
        cdlab_error error;
        const cdlab_matrix a = random_matrix(*state, ROWS, COLUMNS, dense ? 0.8 : 0.2, 1);
        const double labels[ROWS] = {[1] = -5, [ROWS - 1] = 7};
        assert_ok(npy_write(x, a.values, ROWS, COLUMNS, &error), &error);
        assert_ok(npy_write(y, labels, ROWS, 0, &error), &error);
        cdlab_source source = {.facts = pool_object(*state)};
        assert_ok(formats_read(*state, x, CDLAB_ROLE_DATA, options, &source, &error), &error);
        assert_int_equal(source.matrix.storage, dense ? CDLAB_DENSE : CDLAB_SPARSE);
        const double *values = matrix_to_dense(*state, &source.matrix);
        for (size_t k = 0; k < (size_t)ROWS * COLUMNS; k++)
            assert_near(values[k], a.values[k], 0);
        for (size_t i = 0; i < ROWS; i++)
            assert_near(source.labels[i], labels[i], 0);

        assert_ok(formats_digest(x, options, &sums[0], &error), &error);
        assert_ok(npy_write(y, a.values, ROWS, 0, &error), &error);
        assert_ok(formats_digest(x, options, &sums[1], &error), &error);
        assert_string_not_equal(sums[0].text, sums[1].text);
    }
}

static void the_content_suggests_the_role(void **state)
{
    static const example examples[] = {{"numpy/rows.npy", MATRIX},
                                       {"numpy/csr.npz", MATRIX},
                                       {"numpy/plain.npz", DATA},
                                       {"numpy/csr.npz", DATA, "{\"label_file\": \"y.npy\"}"}};
    for (const example *e = examples; e < examples + LENGTH(examples); e++) {
        cdlab_error error;
        cdlab_source source = {.facts = pool_object(*state)};
        const json_t *options = e->options ? pool_json(*state, json_loads(e->options, 0, 0)) : NULL;
        const char *path = path_join(*state, "tests/files", e->file);
        assert_ok(formats_read(*state, path, ANY_ROLE, options, &source, &error), &error);
        assert_string_equal(written_out(*state, &source), e->outcome);
    }
}

#ifdef HAVE_MATIO

static void check_matlab_examples(cdlab_pool *pool)
{
    static const example data_sets[] = {
        {"matlab/v4.mat", DATA},           {"matlab/v6.mat", DATA},
        {"matlab/v7.mat", DATA},           {"matlab/scipy.mat", DATA},
        {"matlab/scipy-sparse.mat", DATA}, {"matlab/scipy-v4.mat", DATA},
        {"matlab/problem-v6.mat", DATA},   {"matlab/problem-v7.mat", DATA}};
    static const example matrices[] = {
        {"matlab/v7.mat", MATRIX},
        {"matlab/problem-v6.mat", MATRIX},
        {"matlab/problem-v7.mat", MATRIX},
        {"matlab/kinds.mat", MATRIX, NAMED("single")},
        {"matlab/kinds.mat", MATRIX, NAMED("int8")},
        {"matlab/kinds.mat", MATRIX, NAMED("int32")},
        {"matlab/kinds.mat", MATRIX, NAMED("int64")},
        {"matlab/kinds.mat", UNSIGNED, NAMED("uint16")},
        {"matlab/kinds.mat", PATTERN, NAMED("logical")},
        {"matlab/kinds.mat", "0 0;0 0;", NAMED("zero")},

        {"matlab/kinds.mat", "!set \"variable\""},
        {"matlab/kinds.mat", "!is complex", NAMED("complex")},
        {"matlab/kinds.mat", "!has 3 dimensions", NAMED("cube")},
        {"matlab/kinds.mat", "!is empty", NAMED("empty")},
        {"matlab/kinds.mat", "!is text", NAMED("text")},
        {"matlab/kinds.mat", "!a cell array", NAMED("cell")},
        {"matlab/kinds.mat", "!NaN in row 1, column 2", NAMED("nan")},
        {"matlab/sparse-logical.mat", "!save double(X)"}};
    check_examples(pool, CDLAB_ROLE_DATA, data_sets, LENGTH(data_sets));
    check_examples(pool, CDLAB_ROLE_MATRIX, matrices, LENGTH(matrices));
}

static void check_declared_rows(cdlab_pool *pool, const char rows[4], const char *outcome)
{
    enum { ROWS_AT = 160 };
    cdlab_error error;
    size_t size;
    char *bytes = file_read(pool, "tests/files/matlab/v6.mat", &size, &error);
    assert_ok(bytes, &error);
    memcpy(bytes + ROWS_AT, rows, 4);
    check_outcome(pool, saved(pool, scratch_folder(pool), bytes, size), CDLAB_ROLE_MATRIX,
                  (example){.outcome = outcome});
}

/* matio would take data for a size, and ask for gigabytes. */
static void check_unknown_types(cdlab_pool *pool)
{
    enum { CLASS_AT = 0x90, NAME_SIZE_AT = 0xac, ROW_NUMBERS_AT = 0x300 };
    cdlab_error error;
    size_t size;
    char *bytes = file_read(pool, "tests/files/matlab/problem-v6.mat", &size, &error);
    assert_ok(bytes, &error);
    for (char type = 0; type < 5; type++) {
        bytes[ROW_NUMBERS_AT] = type;
        check_outcome(pool, saved(pool, scratch_folder(pool), bytes, size), CDLAB_ROLE_MATRIX,
                      (example){.outcome = "!damaged (a variable lacks some of its parts)"});
    }
    bytes[CLASS_AT] = 70;
    bytes[NAME_SIZE_AT + 3] = 127;
    check_outcome(pool, saved(pool, scratch_folder(pool), bytes, size), CDLAB_ROLE_MATRIX,
                  (example){.outcome = "!damaged (a variable has no proper header)"});
}

/* Neither Octave nor SciPy writes this version, and matio may be built without it. */
static void check_version_73(cdlab_pool *pool)
{
    const char *path = path_join(pool, scratch_folder(pool), "hdf5.mat");
    mat_t *file = Mat_CreateVer(path, NULL, MAT_FT_MAT73);
    if (!file)
        return;
    double values[] = {1, 2, 3, 4, 5, 6};
    matvar_t *a = Mat_VarCreate("A", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){2, 3}, values, 0);
    assert_int_equal(Mat_VarWrite(file, a, MAT_COMPRESSION_ZLIB), 0);
    Mat_VarFree(a);
    Mat_Close(file);
    check_outcome(pool, path, CDLAB_ROLE_MATRIX, (example){.outcome = "1 3 5;2 4 6;"});
    static const example from_python[] = {
        {"matlab/h5py.mat", MATRIX}, {"matlab/h5py.mat", "!Table is an object", NAMED("Table")}};
    check_examples(pool, CDLAB_ROLE_MATRIX, from_python, LENGTH(from_python));
    cdlab_error error;
    size_t size;
    const char *bytes = file_read(pool, path, &size, &error);
    check_outcome(pool, saved(pool, scratch_folder(pool), bytes, size - 9), CDLAB_ROLE_MATRIX,
                  (example){.outcome = "!truncated"});
}

static void matlab_files(void **state)
{
    check_matlab_examples(*state);
    check_version_73(*state);
    check_declared_rows(*state, "\6\0\0\0", MATRIX);
    check_declared_rows(*state, "\5\0\0\0", "!do not suit its sizes");
    check_declared_rows(*state, "\7\0\0\0", "!do not suit its sizes");
    check_declared_rows(*state, "\0\0\0\x70", "!is too large");
    check_unknown_types(*state);
    check_cuts(*state, "matlab/v4.mat");
    check_cuts(*state, "matlab/v6.mat");
    check_cuts(*state, "matlab/v7.mat");
    check_flips(*state, "matlab/v7.mat");
}

#else

static void matlab_files(void **state)
{
    const example refused = {"matlab/v7.mat", "!built without the library matio"};
    check_examples(*state, CDLAB_ROLE_DATA, &refused, 1);
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(numpy_matrices),
        TEST(numpy_data_sets),
        TEST(every_type_in_both_orders),
        TEST(damage_to_numpy_files_gives_no_other_numbers),
        TEST(a_header_cannot_ask_for_too_much),
        TEST(what_is_written_comes_back_and_is_stored_by_its_density),
        TEST(the_content_suggests_the_role),
        TEST(matlab_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
