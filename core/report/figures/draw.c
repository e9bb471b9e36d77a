/* Runs gnuplot in the figures' folders. A job is {folder, checksum, pictures}, and the last says of
 * each picture that a figure may have whether this one does. */
#include "base/files.h"
#include "base/os/process.h"
#include "report/figures/figure.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

static const char *inside(cdlab_pool *pool, const json_t *job, const char *name)
{
    return path_join(pool, cdlab_get_text(job, "folder"), name);
}

/* Gnuplot exits with 0 after a short write, so each format is known by how it ends. */
static bool is_whole(cdlab_pool *pool, const char *path)
{
    enum { TAIL = 16 };
    static const char *const ends[][2] = {{".pdf", "%%EOF\n"},
                                          {".svg", "</svg>\n"},
                                          {".png", "IEND\xAE\x42\x60\x82"},
                                          {".tex", "\\endgroup\n"}};
    size_t size = 0;
    cdlab_error absent;
    const char *bytes = file_read(pool, path, &size, &absent);
    for (size_t e = 0; bytes && size >= TAIL && e < LENGTH(ends); e++)
        if (strcmp(strrchr(path, '.'), ends[e][0]) == 0)
            return memmem(bytes + size - TAIL, TAIL, ends[e][1], strlen(ends[e][1]));
    return false;
}

static bool check_pictures(cdlab_pool *pool, const json_t *job, cdlab_error *error)
{
    const char *name;
    json_t *made;
    json_object_foreach (json_object_get(job, "pictures"), name, made)
        if (json_is_true(made) && !is_whole(pool, inside(pool, job, name)))
            return cdlab_fail(error, CDLAB_SYSTEM,
                              "gnuplot wrote no picture, or only a part of %s; is the disk full?",
                              name);
    return true;
}

/* No picture is better than one of other data, or half of one. */
static void remove_pictures(cdlab_pool *pool, const json_t *job)
{
    const char *name;
    json_t *made;
    unlink(inside(pool, job, DRAWN_STAMP));
    json_object_foreach (json_object_get(job, "pictures"), name, made)
        unlink(inside(pool, job, name));
}

static bool draw(cdlab_pool *pool, const json_t *job, cdlab_error *error)
{
    /* -d leaves out the user's start-up file, which could change every figure. */
    static const char *const command[] = {"gnuplot", "-d", "draw.gp", NULL};
    const char *folder = cdlab_get_text(job, "folder"), *sum = cdlab_get_text(job, "checksum");
    if (file_holds(inside(pool, job, DRAWN_STAMP), sum) && check_pictures(pool, job, error))
        return true;
    remove_pictures(pool, job);
    if (process_run(pool, folder, command, error) && check_pictures(pool, job, error) &&
        file_write(inside(pool, job, DRAWN_STAMP), sum, strlen(sum), error))
        return true;
    remove_pictures(pool, job);
    return cdlab_blame(error, "%s", folder);
}

typedef struct {
    const json_t *jobs;
    cdlab_error *errors; /* one for each job; its fault stays 0 if all went well */
    atomic_size_t next;
} queue;

static void *work(void *shared)
{
    queue *pending = shared;
    for (size_t j; (j = atomic_fetch_add(&pending->next, 1)) < json_array_size(pending->jobs);) {
        SCOPED cdlab_pool *pool = cdlab_pool_create();
        cdlab_error error;
        if (!draw(pool, json_array_get(pending->jobs, j), &error))
            pending->errors[j] = error;
    }
    return NULL;
}

/* The scripts themselves say if a gnuplot is too old. */
static const char *remedy(cdlab_pool *pool)
{
    static const char *const command[] = {"gnuplot", "--version", NULL};
    cdlab_error absent;
    return process_run(pool, NULL, command, &absent)
               ? "mend the cause below"
               : "install gnuplot 5.2 or later with cairo (Debian: gnuplot-nox)";
}

static bool all_went_well(cdlab_pool *pool, const queue *pending, cdlab_error *error)
{
    const size_t count = json_array_size(pending->jobs);
    size_t failures = 0, first = 0;
    for (size_t j = count; j-- > 0;) {
        failures += pending->errors[j].fault != 0;
        first = pending->errors[j].fault ? j : first;
    }
    return !failures ||
           cdlab_fail(error, CDLAB_SYSTEM,
                      "%zu of %zu figures could not be drawn. Runs, tables, pages and the figures' "
                      "data are saved: %s, then run `cdlab plot`.\n%s",
                      failures, count, remedy(pool), pending->errors[first].text);
}

bool folders_draw(const json_t *jobs, size_t workers, cdlab_error *error)
{
    const size_t count = json_array_size(jobs);
    SCOPED cdlab_pool *pool = cdlab_pool_create();
    queue pending = {jobs, cdlab_take(pool, count, sizeof(cdlab_error)), 0};
    pthread_t *threads = cdlab_take(pool, count, sizeof *threads);
    if (!cdlab_pool_ok(pool, error))
        return false;
    size_t started = 0;
    while (started + 1 < workers && started + 1 < count &&
           pthread_create(&threads[started], NULL, work, &pending) == 0)
        started++;
    work(&pending);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    return all_went_well(pool, &pending, error);
}
