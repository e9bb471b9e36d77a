/* Runs gnuplot in the figures' folders. A job is {folder, checksum, pictures}, and the last gives
 * each picture that a figure may have the bytes that end it, or null if this one does not. */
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

static bool check_pictures(cdlab_pool *pool, const json_t *job, cdlab_error *error)
{
    enum { TAIL = 16 };
    for (member picture = members_at(job, "pictures"); member_next(&picture);) {
        size_t size = 0;
        if (!picture.text)
            continue;
        const char *bytes = file_read(pool, inside(pool, job, picture.key), &size, error);
        if (!bytes || size < TAIL ||
            !memmem(bytes + size - TAIL, TAIL, picture.text, strlen(picture.text)))
            return cdlab_fail(error, CDLAB_SYSTEM,
                              "gnuplot wrote no picture, or only a part of %s; is the disk full?",
                              picture.key);
    }
    return true;
}

/* No picture is better than one of other data, or half of one. */
static void remove_pictures(cdlab_pool *pool, const json_t *job)
{
    unlink(inside(pool, job, DRAWN_STAMP));
    for (member name = members_at(job, "pictures"); member_next(&name);)
        unlink(inside(pool, job, name.key));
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
static bool all_went_well(cdlab_pool *pool, const cdlab_error *errors, size_t count,
                          cdlab_error *error)
{
    static const char *const command[] = {"gnuplot", "--version", NULL};
    const char *first = NULL;
    size_t failures = 0;
    for (size_t j = 0; j < count; j++)
        if (errors[j].fault && !failures++)
            first = errors[j].text;
    if (!first)
        return true;
    const char *remedy = process_run(pool, NULL, command, error)
                             ? "mend the cause below"
                             : "install gnuplot 5.2 or later with cairo (Debian: gnuplot-nox)";
    return cdlab_fail(error, CDLAB_SYSTEM,
                      "%zu of %zu figures could not be drawn. Runs, tables, pages and the figures' "
                      "data are saved: %s, then run `cdlab plot`.\n%s",
                      failures, count, remedy, first);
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
    return all_went_well(pool, pending.errors, count, error);
}
