#include "support/fixtures.h"
#include "support/drivers.h"

#include "base/files.h"
#include "base/parameters.h"
#include "linalg/matrix.h"
#include "spec/locate.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>

cdlab_matrix random_matrix(cdlab_pool *pool, size_t rows, size_t columns, double density,
                           uint64_t seed)
{
    cdlab_matrix matrix;
    cdlab_random random = {seed};
    double *a = matrix_create_dense(pool, rows, columns, &matrix);
    for (size_t k = 0; k < rows * columns; k++)
        if (cdlab_random_uniform(&random) < density)
            a[k] = (float)cdlab_random_normal(&random);
    return matrix;
}

cdlab_matrix random_definite(cdlab_pool *pool, size_t n, double density, uint64_t seed)
{
    const cdlab_matrix matrix = random_matrix(pool, n, n, density, seed);
    double *a = (double *)matrix.values;
    for (size_t j = 0; j < n; j++) {
        double sum = 0.5;
        for (size_t i = 0; i < n; i++) {
            if (i < j)
                a[i + j * n] = a[j + i * n];
            sum += fabs(a[i + j * n]);
        }
        a[j + j * n] = (float)sum;
    }
    return matrix;
}

/* Bottom up, since a callback may give its rows in any order. */
static size_t column_of_dense(const void *context, size_t j, int32_t *rows, double *values)
{
    const cdlab_matrix *dense = context;
    size_t count = 0;
    for (size_t i = dense->rows; i-- > 0;) {
        if (dense->values[i + j * dense->rows] != 0) {
            rows[count] = (int32_t)i;
            values[count++] = dense->values[i + j * dense->rows];
        }
    }
    return count;
}

cdlab_matrix stored_as(cdlab_pool *pool, const cdlab_matrix *dense, cdlab_storage storage)
{
    cdlab_matrix matrix = {.storage = storage, .rows = dense->rows, .columns = dense->columns};
    const size_t entries = dense->rows * dense->columns;
    if (storage == CDLAB_SINGLE) {
        float *singles = cdlab_take(pool, entries, sizeof *singles);
        for (size_t k = 0; k < entries; k++)
            singles[k] = (float)dense->values[k];
        matrix.singles = singles;
    } else if (storage == CDLAB_SPARSE) {
        cdlab_error error;
        cdlab_builder *builder = cdlab_builder_create(pool, dense->rows, dense->columns);
        for (size_t k = 0; k < entries; k++)
            cdlab_builder_add(builder, k % dense->rows, k / dense->rows, dense->values[k]);
        assert_ok(cdlab_builder_finish(builder, &matrix, &error), &error);
    } else if (storage == CDLAB_CALLBACK) {
        matrix.column = column_of_dense;
        matrix.context = memcpy(cdlab_take(pool, 1, sizeof *dense), dense, sizeof *dense);
    }
    return storage == CDLAB_DENSE ? *dense : matrix;
}

cdlab_source generated(cdlab_pool *pool, const cdlab_driver *driver, const char *generator,
                       const char *settings)
{
    cdlab_error error;
    catalogue drivers = CATALOGUE_OF(driver);
    const cdlab_generator *found = catalogue_generator(drivers, generator, CDLAB_ROLE_DATA, &error);
    found = found ? found : catalogue_generator(drivers, generator, CDLAB_ROLE_MATRIX, &error);
    assert_ok(found, &error);
    json_t *checked = parameters_parse(pool, found->parameters, settings, &error);
    assert_ok(checked, &error);
    if (!json_object_get(checked, "seed"))
        cdlab_set_number(checked, "seed", 1);
    cdlab_shape shape;
    cdlab_source source = {.facts = pool_object(pool)};
    assert_ok(found->shape(checked, &shape, &error), &error);
    assert_ok(found->build(checked, pool, &source, &error), &error);
    assert_int_equal(source.matrix.rows, shape.rows);
    assert_int_equal(source.matrix.columns, shape.columns);
    return source;
}

const cdlab_problem *defined(cdlab_pool *pool, const char *kind, cdlab_source source,
                             const char *settings)
{
    cdlab_error error;
    const cdlab_problem *problem = cdlab_define(pool, kind, &source, settings, &error);
    assert_ok(problem, &error);
    return problem;
}

const cdlab_result *solved(cdlab_pool *pool, const cdlab_problem *problem, const char *method,
                           const char *settings, cdlab_stop stop, uint64_t seed)
{
    cdlab_error error;
    const cdlab_result *result = cdlab_solve(pool, problem, method, settings, &stop, seed, &error);
    assert_ok(result, &error);
    return result;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const double *series_of(const cdlab_result *result, const char *name)
{
    size_t s = 0;
    while (s + 1 < result->series && strcmp(result->names[s], name) != 0)
        s++;
    assert_string_equal(result->names[s], name);
    return result->curve + s * result->points;
}

double last_of(const cdlab_result *result, const char *name)
{
    return series_of(result, name)[result->points - 1];
}

pick_queue picks_of(cdlab_pool *pool, const cdlab_pick *rule, size_t count, const double *weights,
                    const char *settings, uint64_t seed)
{
    cdlab_error error;
    pick_queue queue;
    cdlab_random *random = cdlab_take(pool, 1, sizeof *random);
    pick_plan plan = {
        rule,
        {count, weights, parameters_parse(pool, rule->parameters, settings, &error), .pool = pool}};
    random->state = seed;
    assert_ok(plan.setup.settings && pick_prepare(&plan, &error) &&
                  pick_open(&queue, &plan, pool, random, &error),
              &error);
    pick_begin(&queue);
    return queue;
}

const char *scratch_folder(cdlab_pool *pool)
{
    char *path = pool_format(pool, "%s/cdlab-test-XXXXXX", P_tmpdir);
    assert_non_null(mkdtemp(path));
    return cdlab_adopt(pool, path, remove_folder);
}

const char *scratch_file(cdlab_pool *pool, const char *name, const char *text)
{
    cdlab_error error;
    const char *path = pool_format(pool, "%s/%s", scratch_folder(pool), name);
    assert_ok(file_write(path, text, strlen(text), &error), &error);
    return path;
}

const char *real_data(cdlab_pool *pool, const char *name)
{
    const char *path = data_find(pool, name, NULL);
    if (!path) {
        print_message("skipped: %s is not in the folders of CDLAB_DATA\n", name);
        skip();
    }
    return path;
}
