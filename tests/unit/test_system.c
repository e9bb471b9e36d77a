/* Control groups on mock folders, OpenBLAS's threads, and the calls that differ between systems. */
#include "base/files.h"
#include "base/os/blas.h"
#include "base/os/machine.h"
#include "base/os/system.h"
#include "linalg/kernels/isa.h"
#include "support/check.h"
#include "support/fixtures.h"

#include <cblas.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNLIMITED_V1 "9223372036854771712\n"

static const struct {
    const char *groups;
    struct {
        const char *path, *text;
    } files[6];
    cgroup_limits limits;
} mocks[] = {
    /* Slurm, version 2: the job is limited, and the process is three levels below it. */
    {"0::/slurm/job_7/step_0/user/task_0\n",
     {{"slurm/memory.max", "8000000000\n"},
      {"slurm/job_7/memory.max", "2000000000\n"},
      {"slurm/job_7/step_0/cpu.max", "250000 100000\n"},
      {"slurm/job_7/step_0/user/task_0/memory.max", "max\n"},
      {"slurm/job_7/step_0/user/task_0/cpu.max", "max 100000\n"},
      {"slurm/job_8/memory.max", "1000\n"}},
     {2e9, 2.5}},
    /* Slurm, version 1. Each controller has a path of its own. */
    {"11:cpuset:/other\n7:memory:/slurm/uid_1/job_7/step_0\n4:cpu,cpuacct:/user\n0::/\n",
     {{"memory/memory.limit_in_bytes", UNLIMITED_V1},
      {"memory/slurm/uid_1/job_7/memory.limit_in_bytes", "3000000000\n"},
      {"memory/slurm/uid_1/job_7/step_0/memory.limit_in_bytes", UNLIMITED_V1},
      {"memory/user/memory.limit_in_bytes", "1000\n"},
      {"cpu,cpuacct/user/cpu.cfs_quota_us", "200000\n"},
      {"cpu,cpuacct/user/cpu.cfs_period_us", "50000\n"}},
     {3e9, 4}},
    /* Containers, whose own group is mounted as the top. */
    {"0::/\n", {{"memory.max", "500000000\n"}, {"cpu.max", "50000 100000\n"}}, {5e8, 0.5}},
    {"3:cpuacct,cpu:/docker/abc\n2:memory:/docker/abc\n",
     {{"memory/memory.limit_in_bytes", "600000000\n"},
      {"cpu/cpu.cfs_quota_us", "100000\n"},
      {"cpu/cpu.cfs_period_us", "100000\n"}},
     {6e8, 1}},
    {"0::/a:b/c", {{"a:b/memory.high", "7000\n"}, {"a:b/c/memory.max", "9000\n"}}, {7e3, INFINITY}},
    /* No limit. */
    {"2:cpu:/a\n1:memory:/a\n",
     {{"cpu/a/cpu.cfs_quota_us", "-1\n"},
      {"cpu/a/cpu.cfs_period_us", "100000\n"},
      {"memory/a/memory.limit_in_bytes", UNLIMITED_V1}},
     {INFINITY, INFINITY}},
    {"nonsense\n\n0::/a\n", {{"a/memory.max", ""}, {"a/cpu.max", "7\n"}}, {INFINITY, INFINITY}},
};

static void put(cdlab_pool *pool, const char *folder, const char *name, const char *text)
{
    cdlab_error error;
    assert_ok(file_write(path_join(pool, folder, name), text, strlen(text), &error), &error);
}

static void the_tightest_limit_of_nested_groups_counts(void **state)
{
    for (size_t m = 0; m < LENGTH(mocks); m++) {
        const char *root = scratch_folder(*state), *top = path_join(*state, root, "sys/fs/cgroup");
        put(*state, root, "proc/self/cgroup", mocks[m].groups);
        for (size_t f = 0; f < LENGTH(mocks[m].files) && mocks[m].files[f].path; f++)
            put(*state, top, mocks[m].files[f].path, mocks[m].files[f].text);
        const cgroup_limits found = cgroup_read_limits(root);
        if (found.bytes != mocks[m].limits.bytes || found.cores != mocks[m].limits.cores)
            fail_msg("mock %zu gives %g bytes and %g cores", m, found.bytes, found.cores);
    }
    assert_true(isinf(cgroup_read_limits(scratch_folder(*state)).bytes));
}

static void openblas_gets_its_threads_back_after_the_last_user(void **state)
{
    cdlab_error error;
    cdlab_pool *outer = cdlab_pool_create(), *inner = cdlab_pool_create();
    openblas_set_num_threads(2);
    const int before = openblas_get_num_threads();
    assert_int_equal(before, openblas_get_parallel() ? 2 : 1);
    assert_ok(blas_use_one_thread(outer, &error), &error);
    assert_ok(blas_use_one_thread(inner, &error), &error);
    cdlab_pool_destroy(inner);
    assert_int_equal(openblas_get_num_threads(), 1);
    cdlab_pool_destroy(outer);
    assert_int_equal(openblas_get_num_threads(), before);
    openblas_set_num_threads(1);
}

static void workers_never_outnumber_the_buffers(void **state)
{
    cdlab_error error;
    assert_ok(blas_use_one_thread(*state, &error), &error);
    const char *built_for = strstr(openblas_get_config(), "MAX_THREADS=");
    const double threads = built_for ? strtod(strchr(built_for, '=') + 1, NULL) : 1;
    if (!openblas_get_parallel())
        return; /* test_limits.sh has the serial builds */
    assert_int_equal(blas_count_workers(8, 1e9), 8);
    assert_in_range(blas_count_workers(100000, 0), 25, (size_t)fmax(50, 2 * threads) - 1);
}

static void kernels_are_chosen_by_name(void **state)
{
    unsetenv("CDLAB_KERNELS");
    const isa widest = isa_chosen();
    for (isa set = ISA_PORTABLE; set <= widest; set++) {
        setenv("CDLAB_KERNELS", isa_name(set), 1);
        assert_int_equal(isa_chosen(), set);
    }
    unsetenv("CDLAB_KERNELS");
#ifdef __aarch64__
    assert_string_equal(isa_name(widest), "neon");
#endif
}

static void the_small_calls_do_as_their_namesakes(void **state)
{
    assert_string_equal(system_error(ENOENT).text, strerror(ENOENT));
    assert_string_equal(path_name(system_program(*state)), "test_system");

    int ends[2];
    assert_int_equal(system_pipe(ends), 0);
    for (size_t k = 0; k < 2; k++) {
        assert_true(fcntl(ends[k], F_GETFD) & FD_CLOEXEC);
        close(ends[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(the_tightest_limit_of_nested_groups_counts),
                                       TEST(openblas_gets_its_threads_back_after_the_last_user),
                                       TEST(workers_never_outnumber_the_buffers),
                                       TEST(kernels_are_chosen_by_name),
                                       TEST(the_small_calls_do_as_their_namesakes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
