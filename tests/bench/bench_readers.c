/* The readers against scikit-learn's, and against themselves on a file of ten times the size. */
#include "bench/measure.h"

#include "base/os/machine.h"
#include "base/os/process.h"
#include "formats/formats.h"
#include "linalg/matrix.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROWS = 2000, ROW_ENTRIES = 75, STRIDE = 600, ROUNDS = 5 };

/* Debian's modules are for Debian's interpreter. */
static const char python[] = "/usr/bin/python3";

typedef struct {
    const char *name;
    cdlab_role role;
    void (*write)(FILE *stream, int rows, cdlab_random *random);
} file_kind;

typedef struct {
    char path[64];
    cdlab_role role;
    double nonzeros; /* as last read by us */
} sample;

static size_t column_near(int k, cdlab_random *random)
{
    return 1 + (size_t)k * STRIDE + cdlab_random_index(random, STRIDE);
}

/* With ten times ROWS, the shape and the digits of rcv1. */
static void write_libsvm(FILE *stream, int rows, cdlab_random *random)
{
    for (int i = 0; i < rows; i++) {
        fputs(i % 2 ? "1" : "-1", stream);
        for (int k = 0; k < ROW_ENTRIES; k++) {
            const size_t column = column_near(k, random);
            fprintf(stream, " %zu:%.8g", column, cdlab_random_uniform(random));
        }
        fputc('\n', stream);
    }
}

static void write_csv(FILE *stream, int rows, cdlab_random *random)
{
    for (int i = 0; i < rows; i++) {
        for (int k = 0; k < ROW_ENTRIES; k++)
            fprintf(stream, "%.17g,", cdlab_random_normal(random));
        fprintf(stream, "%d\n", i % 2);
    }
}

static void write_matrix_market(FILE *stream, int rows, cdlab_random *random)
{
    fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", rows,
            ROW_ENTRIES * STRIDE, rows * ROW_ENTRIES);
    for (int i = 1; i <= rows; i++) {
        for (int k = 0; k < ROW_ENTRIES; k++) {
            const size_t column = column_near(k, random);
            fprintf(stream, "%d %zu %.16e\n", i, column, cdlab_random_normal(random));
        }
    }
}

static sample write_sample(const file_kind *kind, int rows)
{
    const cdlab_error error = {CDLAB_SYSTEM, "cannot write a file in /tmp"};
    sample file = {"/tmp/cdlab-bench-XXXXXX", kind->role};
    FILE *stream = fdopen(mkstemp(file.path), "w");
    must(stream, &error);
    kind->write(stream, rows, &(cdlab_random){1});
    must(fclose(stream) == 0, &error);
    return file;
}

static double time_ours(void *context)
{
    sample *file = context;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    cdlab_source source = {.facts = pool_object(pool)};
    const double start = machine_thread_seconds();
    must(formats_read(pool, file->path, file->role, NULL, &source, &error), &error);
    const double seconds = machine_thread_seconds() - start;
    file->nonzeros = matrix_shape(&source.matrix).nonzeros;
    cdlab_pool_destroy(pool);
    return seconds;
}

static double time_scikit_learn(void *context)
{
    const sample *file = context;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const char *const script = "import sys, time\n"
                               "from sklearn.datasets import load_svmlight_file\n"
                               "start = time.process_time()\n"
                               "matrix, _ = load_svmlight_file(sys.argv[1], zero_based=False)\n"
                               "print(time.process_time() - start, matrix.count_nonzero())\n";
    const char *const command[] = {python, "-c", script, file->path, NULL};
    const char *printed = process_run(pool, NULL, command, &error);
    must(printed, &error);
    char *rest;
    const double seconds = strtod(printed, &rest);
    must(strtod(rest, NULL) == file->nonzeros,
         &(cdlab_error){CDLAB_NUMERICAL, "the readers disagree"});
    cdlab_pool_destroy(pool);
    return seconds;
}

static void race_scikit_learn(cdlab_pool *pool, sample *file)
{
    const char *const work = "Reading LIBSVM text of rcv1's shape";
    const char *const probe[] = {python, "-c", "import sklearn", NULL};
    cdlab_error error;
    if (!process_run(pool, NULL, probe, &error)) {
        report_skipped(work, "python3-sklearn is not installed");
        return;
    }
    const timing t =
        time_in_turn((contender){time_ours, file}, (contender){time_scikit_learn, file}, ROUNDS);
    report_faster(work, "scikit-learn", t, 5);
}

static double status_bytes(const char *key)
{
    char line[256];
    double bytes = 0;
    FILE *status = fopen("/proc/self/status", "re");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, key, strlen(key)) == 0)
            bytes = 1024 * strtod(line + strlen(key), NULL);
    if (status)
        fclose(status);
    return bytes;
}

/* What this program does when it is run as `bench_readers ROLE FILE`: a fresh process has no freed
 * memory to reuse, so its peak is the reader's own. */
static int print_peak(const char *path, cdlab_role role)
{
    sample file = {.role = role};
    snprintf(file.path, sizeof file.path, "%s", path);
    const double before = status_bytes("VmRSS:");
    const double seconds = time_ours(&file);
    printf("%g %g\n", seconds, status_bytes("VmHWM:") - before);
    return 0;
}

typedef struct {
    const char *program;
    const sample *file;
    double bytes;
} fresh_read;

static double time_afresh(void *context)
{
    fresh_read *job = context;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    const char *role = job->file->role == CDLAB_ROLE_MATRIX ? "matrix" : "data";
    const char *printed = process_run(
        pool, NULL, (const char *[]){job->program, role, job->file->path, NULL}, &error);
    must(printed, &error);
    char *rest;
    const double seconds = strtod(printed, &rest);
    job->bytes = strtod(rest, NULL);
    cdlab_pool_destroy(pool);
    return seconds;
}

static void compare_sizes(cdlab_pool *pool, const char *name, fresh_read large, fresh_read small)
{
    const double most_times = 13;
    const timing t =
        time_in_turn((contender){time_afresh, &large}, (contender){time_afresh, &small}, ROUNDS);
    report_at_most(pool_format(pool, "Reading %s, ten times the size", name), "the smaller file", t,
                   most_times);
    const double ratio = large.bytes / small.bytes;
    printf(
        "| Its peak memory | %s | the smaller file | %s | costs %.2f times | at most %g | %s |\n",
        machine_bytes(large.bytes).text, machine_bytes(small.bytes).text, ratio, most_times,
        ratio <= most_times ? "met" : "**missed**");
}

int main(int argc, char **argv)
{
    static const file_kind kinds[] = {{"LIBSVM", CDLAB_ROLE_DATA, write_libsvm},
                                      {"CSV", CDLAB_ROLE_DATA, write_csv},
                                      {"Matrix Market", CDLAB_ROLE_MATRIX, write_matrix_market}};
    if (argc == 3)
        return print_peak(argv[2],
                          strcmp(argv[1], "matrix") == 0 ? CDLAB_ROLE_MATRIX : CDLAB_ROLE_DATA);
    cdlab_pool *pool = cdlab_pool_create();
    for (const file_kind *kind = kinds; kind < kinds + LENGTH(kinds); kind++) {
        sample small = write_sample(kind, ROWS), large = write_sample(kind, 10 * ROWS);
        if (kind->write == write_libsvm)
            race_scikit_learn(pool, &large);
        compare_sizes(pool, kind->name, (fresh_read){argv[0], &large},
                      (fresh_read){argv[0], &small});
        unlink(small.path);
        unlink(large.path);
    }
    cdlab_pool_destroy(pool);
    return 0;
}
