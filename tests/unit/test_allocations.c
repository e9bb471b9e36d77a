/* Makes each allocation of a small command fail in turn, be it ours, Jansson's or the C library's.
 * The command must then either do all of its work, or say that it failed and spoil nothing. */
#include "base/digest.h"
#include "base/files.h"
#include "base/values.h"
#include "support/fixtures.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) ||                               \
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define OBSTACLE "a sanitizer has its own malloc"
#elif !defined(__GLIBC__)
#define OBSTACLE "only glibc's malloc can be replaced here"
#else
#define OBSTACLE (getenv("EMULATOR") ? "thousands of commands are too slow in an emulator" : NULL)
#define REPLACES_MALLOC
#endif

/* The allocation that brings this to 0 fails. */
static atomic_long countdown;

#ifdef REPLACES_MALLOC
#include <errno.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");

static bool fails_now(void)
{
    if (--countdown != 0)
        return false;
    errno = ENOMEM;
    return true;
}

#pragma GCC visibility push(default)

void *malloc(size_t size)
{
    return fails_now() ? NULL : real_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    return fails_now() ? NULL : real_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    return fails_now() ? NULL : real_realloc(ptr, size);
}

#pragma GCC visibility pop
#endif

enum { NONE_FAILED = 99, NEVER = -1 };

static const char spec[] =
    "{\"problem\": {\"kind\": \"elastic-net\", \"ridge\": 0.1,"
    "               \"data\": {\"generator\": \"correlated\", \"rows\": 4, \"columns\": 2}},"
    " \"methods\": [\"gd\"], \"stop\": {\"max_steps\": 1},"
    " \"tables\": [{\"name\": \"t\", \"columns\": [{\"title\": \"S\", \"value\": \"steps\"}]}]}";

/* The exit status of the command in `folder`, or NONE_FAILED if it ended before that allocation. */
static int attempt(const char *folder, char **arguments, long failing)
{
    int count = 0, status = 0;
    while (arguments[count])
        count++;
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        const int nowhere = open("/dev/null", O_WRONLY);
        if (chdir(folder) != 0 || dup2(nowhere, STDOUT_FILENO) < 0 ||
            dup2(nowhere, STDERR_FILENO) < 0)
            _exit(EXIT_FAILURE);
        signal(SIGSEGV, SIG_DFL); /* or cmocka would go on with its tests here */
        countdown = failing;
        status = cdlab_main(count, arguments, NULL);
        _exit(countdown > 0 && status == 0 ? NONE_FAILED : status);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    if (!WIFEXITED(status))
        fail_msg("%s died of signal %d at allocation %ld", arguments[1], WTERMSIG(status), failing);
    return WEXITSTATUS(status);
}

/* Seconds differ from run to run, but the punctuation round them shows whether a part is lost. */
static digest outline_of_file(cdlab_pool *pool, const char *path)
{
    cdlab_error error;
    char *text = file_read(pool, path, NULL, &error);
    assert_ok(text, &error);
    size_t kept = 0;
    for (const char *c = text; *c; c++)
        if (!strchr("0123456789abcdef.+-", *c))
            text[kept++] = *c;
    return digest_bytes(text, kept);
}

/* Maps each file below `folder` to its outline, and with `removes` removes it. */
static void survey(cdlab_pool *pool, const char *folder, bool removes, json_t *files)
{
    const json_t *names = folder_entries(pool, folder);
    for (size_t n = 0; n < json_array_size(names); n++) {
        const char *path = path_join(pool, folder, json_string_value(json_array_get(names, n)));
        if (folder_exists(path)) {
            survey(pool, path, removes, files);
            continue;
        }
        const bool is_part = strstr(path, ".part");
        if (!is_part)
            cdlab_set_text(files, path, outline_of_file(pool, path).text);
        if (removes || is_part)
            unlink(path);
    }
}

static json_t *results_in(cdlab_pool *pool, const char *folder, bool removes)
{
    json_t *files = pool_object(pool);
    survey(pool, path_join(pool, folder, "results"), removes, files);
    return files;
}

/* With `afresh` each attempt starts with no results, so one that fails may leave files unwritten.
 * Its page may show the failure, but JSON that is there must be whole. */
static void fail_each_allocation(cdlab_pool *pool, char **arguments, bool afresh)
{
    const char *obstacle = OBSTACLE;
    if (obstacle) {
        print_message("skipped: %s\n", obstacle);
        skip();
    }
    const char *folder = path_folder(pool, scratch_file(pool, "s.json", spec));
    assert_int_equal(attempt(folder, (char *[]){"cdlab", "run", "s.json", NULL}, NEVER), 0);
    json_t *whole = results_in(pool, folder, afresh), *outline;
    long refusals = 0, faults = 0;
    for (long failing = 1, status = 0; status != NONE_FAILED; failing++) {
        status = attempt(folder, arguments, failing);
        const bool refused = status != 0 && status != NONE_FAILED;
        cdlab_pool *scratch = cdlab_pool_create();
        const json_t *left = results_in(scratch, folder, afresh);
        const char *path;
        json_object_foreach (whole, path, outline) {
            const json_t *now = json_object_get(left, path);
            const bool may_differ = refused && (now ? !strstr(path, ".json") : afresh);
            if (json_equal(now, outline) || may_differ)
                continue;
            print_error("%s exited %ld at allocation %ld, and %s is %s\n", arguments[1], status,
                        failing, path, now ? "spoilt" : "missing");
            faults++;
        }
        assert_true(json_object_size(left) <= json_object_size(whole));
        cdlab_pool_destroy(scratch);
        refusals += refused;
        assert_true(failing < 100000);
    }
    assert_int_equal(faults, 0);
    assert_true(refusals > 100);
}

static void run_stores_and_reports_all_or_fails(void **state)
{
    fail_each_allocation(*state, (char *[]){"cdlab", "run", "s.json", "-j1", NULL}, true);
}

static void plot_spoils_no_file(void **state)
{
    fail_each_allocation(*state, (char *[]){"cdlab", "plot", "-j1", NULL}, false);
}

static void clean_removes_no_named_run(void **state)
{
    fail_each_allocation(*state, (char *[]){"cdlab", "clean", NULL}, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(run_stores_and_reports_all_or_fails),
                                       TEST(plot_spoils_no_file), TEST(clean_removes_no_named_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
