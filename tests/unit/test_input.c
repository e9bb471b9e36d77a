/* Packed and encoded files give the plain file's text, or are refused. */
#include "support/fixtures.h"

#include "base/files.h"
#include "formats/formats.h"
#include "formats/input/input.h"

#include <archive.h>
#include <archive_entry.h>
#include <iconv.h>
#include <string.h>

static const char plain[] = "# d\u00e9j\u00e0 \u2212 \U0001d707\n1 1:0.5\n\n-1 2:0.25\n";

static buffer copied(cdlab_pool *pool, const char *bytes, size_t size)
{
    return (buffer){memcpy(cdlab_take(pool, size + 1, 1), bytes, size), size};
}

static const char *text_of(cdlab_pool *pool, buffer file, cdlab_error *error)
{
    reading input = {"f", .scratch = pool, .error = error, copied(pool, file.bytes, file.size)};
    return input_unpack(&input) && input_decode(&input) ? input.text : NULL;
}

static void assert_text(cdlab_pool *pool, buffer file, const char *expected)
{
    cdlab_error error;
    const char *text = text_of(pool, file, &error);
    assert_ok(text, &error);
    assert_string_equal(text, expected);
}

static buffer encoded(cdlab_pool *pool, const char *text, const char *encoding)
{
    size_t left = strlen(text), room = 4 * left;
    char *in = (char *)text, *const bytes = cdlab_take(pool, room + 1, 1), *out = bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    return (buffer){bytes, (size_t)(out - bytes)};
}

/* Each member holds its own name; a raw stream has one, and so holds that. */
static buffer packed(cdlab_pool *pool, int format, int filter, const char *const *names)
{
    enum { ROOM = 1 << 16 };
    buffer file = {cdlab_take(pool, ROOM, 1), 0};
    struct archive *archive = archive_write_new();
    if (format == ARCHIVE_FORMAT_RAW)
        archive_write_set_format_raw(archive);
    else
        archive_write_set_format(archive, format);
    archive_write_add_filter(archive, filter);
    archive_write_set_bytes_in_last_block(archive, 1);
    assert_int_equal(archive_write_open_memory(archive, file.bytes, ROOM, &file.size), ARCHIVE_OK);
    for (; *names; names++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, format == ARCHIVE_FORMAT_RAW ? "data" : *names);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)strlen(*names));
        assert_int_equal(archive_write_header(archive, entry), ARCHIVE_OK);
        archive_write_data(archive, *names, strlen(*names));
        archive_entry_free(entry);
    }
    archive_write_free(archive);
    return file;
}

static buffer compressed(cdlab_pool *pool, int filter, const char *text)
{
    return packed(pool, ARCHIVE_FORMAT_RAW, filter, (const char *[]){text, NULL});
}

static buffer repeated(cdlab_pool *pool, buffer file, size_t times)
{
    const buffer all = {cdlab_take(pool, times * file.size + 1, 1), times * file.size};
    for (size_t k = 0; k < times; k++)
        memcpy(all.bytes + k * file.size, file.bytes, file.size);
    return all;
}

static const int filters[] = {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ};

static void marked_utf16_gives_the_same_text_as_utf8(void **state)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    const char *marked = pool_format(*state, "\ufeff%s", plain);
    for (size_t k = 0; k < LENGTH(encodings); k++) {
        assert_text(*state, encoded(*state, marked, encodings[k]), plain);
        assert_text(*state, encoded(*state, "\ufeffa\r\nb\rc\n\r\n\x1a", encodings[k]),
                    "a\nb\nc\n\n");
    }
    cdlab_error error;
    assert_refused(text_of(*state, encoded(*state, plain, "UTF-16LE"), &error), &error,
                   "save it as UTF-8");
    assert_refused(text_of(*state, encoded(*state, marked, "UTF-32LE"), &error), &error,
                   "save it as UTF-8");
}

static void broken_text_is_refused(void **state)
{
    cdlab_error error;
    assert_refused(text_of(*state,
                           (buffer){"\xff\xfe"
                                    "1\0"
                                    "2",
                                    5},
                           &error),
                   &error, "truncated");
    assert_refused(text_of(*state,
                           (buffer){"\xff\xfe\0\xd8"
                                    "1\0",
                                    6},
                           &error),
                   &error, "not valid");
    assert_refused(text_of(*state, (buffer){"1 1:1\n\0\0", 8}, &error), &error, "byte 7");
}

static void compressed_streams_may_follow_each_other(void **state)
{
    for (size_t k = 0; k < LENGTH(filters); k++) {
        const buffer file = compressed(*state, filters[k], plain);
        assert_text(*state, file, plain);
        assert_text(*state, repeated(*state, file, 2), pool_format(*state, "%s%s", plain, plain));
    }
}

static void zeros_may_pad_a_compressed_file(void **state)
{
    static const size_t paddings[] = {1, 4, 511, 1 << 19};
    for (size_t k = 0; k < LENGTH(filters); k++) {
        const buffer file = compressed(*state, filters[k], plain);
        for (size_t p = 0; p < LENGTH(paddings); p++) {
            const size_t size = file.size + paddings[p];
            const buffer padded = {memcpy(cdlab_take(*state, size + 1, 1), file.bytes, file.size),
                                   size};
            assert_text(*state, padded, plain);
            cdlab_error error;
            const char *both = text_of(*state, repeated(*state, padded, 2), &error);
            if (both || filters[k] != ARCHIVE_FILTER_XZ)
                assert_string_equal(both, pool_format(*state, "%s%s", plain, plain));
        }
    }
}

static void a_damaged_second_stream_is_not_passed_over(void **state)
{
    for (size_t k = 0; k < LENGTH(filters); k++) {
        cdlab_error error;
        const buffer file = repeated(*state, compressed(*state, filters[k], plain), 2);
        for (size_t size = file.size / 2 + 1; size < file.size; size++)
            assert_refused(text_of(*state, (buffer){file.bytes, size}, &error), &error, "damaged");
        file.bytes[file.size / 2] = 'x';
        assert_refused(text_of(*state, file, &error), &error, "damaged");
    }
}

static void no_cut_and_no_flipped_bit_gives_other_text(void **state)
{
    enum { MAGIC = 10 };
    for (size_t k = 0; k < LENGTH(filters); k++) {
        const buffer file = compressed(*state, filters[k], plain);
        for (size_t at = MAGIC; at < file.size; at++) {
            cdlab_error error;
            cdlab_pool *pool = cdlab_pool_create();
            assert_refused(text_of(pool, (buffer){file.bytes, at}, &error), &error, "truncated");
            const buffer flipped = copied(pool, file.bytes, file.size);
            flipped.bytes[at] ^= (char)(1 << at % 8);
            const char *text = text_of(pool, flipped, &error);
            assert_string_equal(text ? text : plain, plain);
            cdlab_pool_destroy(pool);
        }
    }
}

static void the_main_member_of_an_archive_is_chosen(void **state)
{
    cdlab_error error;
    const char *const suite[] = {"m/m_b.mtx", "m/._m.mtx", "m/m.mtx", "m/m_names.txt", NULL};
    const char *const zipped[] = {"README.txt", "table.csv", "LICENSE", "Thumbs.db", NULL};
    const char *const rivals[] = {"a.mtx", "b.mtx", NULL}, *const sheet[] = {"[Content_Types].xml",
                                                                             NULL};
    const int tar = ARCHIVE_FORMAT_TAR_USTAR, zip = ARCHIVE_FORMAT_ZIP, none = ARCHIVE_FILTER_NONE;
    assert_text(*state, packed(*state, tar, ARCHIVE_FILTER_GZIP, suite), "m/m.mtx");
    assert_text(*state, packed(*state, zip, none, zipped), "table.csv");
    assert_refused(text_of(*state, packed(*state, tar, none, rivals), &error), &error,
                   "both a.mtx and b.mtx");
    assert_refused(text_of(*state, packed(*state, zip, none, sheet), &error), &error,
                   "save it as CSV");
    const buffer cut = {packed(*state, tar, none, rivals).bytes, 514};
    assert_refused(text_of(*state, cut, &error), &error, "truncated");
}

static void a_small_file_may_not_unpack_without_end(void **state)
{
    enum { MEGABYTE = 1000000 };
    cdlab_error error;
    const char *ones = memset(cdlab_take(*state, MEGABYTE + 1, 1), '1', MEGABYTE);
    const buffer file = repeated(*state, compressed(*state, ARCHIVE_FILTER_XZ, ones), 300);
    assert_refused(text_of(*state, file, &error), &error, "unpack it first");
}

static void what_is_no_file_is_bad_input(void **state)
{
    cdlab_error error;
    const char *folder = scratch_folder(*state);
    assert_refused(formats_text(*state, folder, NULL, &error), &error, "is a folder");
    assert_refused(formats_text(*state, pool_format(*state, "%s/x", folder), NULL, &error), &error,
                   "/x: ");
    assert_int_equal(error.fault, CDLAB_BAD_INPUT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(marked_utf16_gives_the_same_text_as_utf8),
                                       TEST(broken_text_is_refused),
                                       TEST(compressed_streams_may_follow_each_other),
                                       TEST(zeros_may_pad_a_compressed_file),
                                       TEST(a_damaged_second_stream_is_not_passed_over),
                                       TEST(no_cut_and_no_flipped_bit_gives_other_text),
                                       TEST(the_main_member_of_an_archive_is_chosen),
                                       TEST(a_small_file_may_not_unpack_without_end),
                                       TEST(what_is_no_file_is_bad_input)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
