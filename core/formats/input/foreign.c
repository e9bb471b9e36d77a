/* The formats that are only recognised. */
#include "formats/input/input.h"

#define SAVE_NPZ "save the arrays with np.savez(file, X=X, y=y)"
#define SAVE_V7 "save it again with save('-v7', 'data.mat', 'X', 'y')"

static const char pickle[] = "a Python pickle, which is never read because it can run code; load "
                             "it in Python and " SAVE_NPZ;
static const char spreadsheet[] = "a spreadsheet or another office document; save it as CSV";
static const char r_data[] =
    "one of R's data files; load it in R and save the table with write.csv";
static const char feather[] = "an Arrow or Feather file; convert it with pandas.read_feather and "
                              "to_csv";
static const char stata[] = "a Stata file; convert it with pandas.read_stata and to_csv";

/* One of zlib's signatures is "x^", with which a header may start too; but text has no NUL. */
static bool is_zlib(const char *bytes, size_t size)
{
    return size > 2 && bytes[0] == 'x' && (bytes[0] * 256 + (unsigned char)bytes[1]) % 31 == 0 &&
           bytes[1] != ' ' && memchr(bytes, '\0', size);
}

#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

const char *foreign_bytes(const char *bytes, size_t size)
{
    static const struct {
        const char *start;
        size_t length;
        const char *what;
    } signatures[] = {
        {SIGNATURE("\x80\2"), pickle},
        {SIGNATURE("\x80\3"), pickle},
        {SIGNATURE("\x80\4"), pickle},
        {SIGNATURE("\x80\5"), pickle},
        /* Pickles of protocols 0 and 1 have no signature: these start a dictionary, a list, an
         * array, any other object, and a tuple of arrays. */
        {SIGNATURE("(dp0\n"), pickle},
        {SIGNATURE("(lp0\n"), pickle},
        {SIGNATURE("}q\0"), pickle},
        {SIGNATURE("]q\0"), pickle},
        {SIGNATURE("cnumpy."), pickle},
        {SIGNATURE("ccopy_reg\n"), pickle},
        {SIGNATURE("(cnumpy."), pickle},
        {SIGNATURE("(ccopy_reg\n"), pickle},
        {SIGNATURE("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), spreadsheet},
        {SIGNATURE("\x89HDF\r\n"),
         "an HDF5 file; read it with h5py and " SAVE_NPZ ", or in Octave " SAVE_V7},
        {SIGNATURE("Octave-1-"), "in Octave's own binary format; " SAVE_V7},
        {SIGNATURE("RDX2\n"), r_data},
        {SIGNATURE("RDX3\n"), r_data},
        {SIGNATURE("X\n\0\0\0"), r_data},
        {SIGNATURE("PAR1\x15"), "a Parquet file; convert it with pandas.read_parquet and to_csv"},
        {SIGNATURE("ARROW1\0"), feather},
        {SIGNATURE("FEA1\0"), feather},
        {SIGNATURE("<stata_dta>"), stata},
        {SIGNATURE("r\2\1\0"), stata},
        {SIGNATURE("s\2\1\0"), stata},
        {SIGNATURE("SQLite format 3\0"), "an SQLite database; export the table as CSV"},
        {SIGNATURE("\x28\xb5\x2f\xfd"), "compressed by Zstandard; unpack it with unzstd"},
        {SIGNATURE("7z\xbc\xaf\x27\x1c"), "a 7-Zip archive; unpack it first"},
        {SIGNATURE("Rar!\x1a\7"), "a RAR archive; unpack it first"},
        {SIGNATURE("PK\5\6"), "an empty zip archive"}};
    for (size_t k = 0; k < LENGTH(signatures); k++)
        if (size >= signatures[k].length &&
            memcmp(bytes, signatures[k].start, signatures[k].length) == 0)
            return signatures[k].what;
    return is_zlib(bytes, size) ? "zlib data, such as a pickle that joblib compressed; load it in "
                                  "Python and " SAVE_NPZ
                                : NULL;
}

const char *foreign_member(const char *path)
{
    const char *name = strrchr(path, '/');
    if (span_among(span_of(path), "[Content_Types].xml|mimetype|Index/Document.iwa"))
        return spreadsheet;
    if (name && strcmp(name, "/data.pkl") == 0)
        return "a pickle, as PyTorch saves them, which is never read because it can run code; load "
               "it in Python and " SAVE_NPZ;
    return NULL;
}

/* Its third line starts with the matrix's type, such as RSA, and its fourth with formats. */
static bool is_rutherford_boeing(const char *text)
{
    const char *third = next_line(next_line(text));
    const span type = word_at(third);
    return span_length(type) == 3 && strchr("RCPIQrcpiq", third[0]) &&
           strchr("SUHZRsuhzr", third[1]) && strchr("AEae", third[2]) &&
           *skip_blanks(next_line(third)) == '(';
}

/* One full matrix is a table under comments, and reads as CSV. */
static bool is_octave_text(const char *text, cdlab_role role)
{
    const char *name = strncmp(text, "# name: ", 8) == 0               ? text
                       : strncmp(text, "# Created by Octave", 19) == 0 ? next_line(text)
                                                                       : NULL;
    return name && strncmp(next_line(name), "# type: ", 8) == 0 &&
           (role == CDLAB_ROLE_MATRIX || strstr(name, "\n# name: ") ||
            !strstr(name, "\n# columns: ") || strstr(name, "\n# nnz: "));
}

const char *foreign_text(const char *text, cdlab_role role)
{
    if (is_rutherford_boeing(text))
        return "a Rutherford-Boeing (Harwell-Boeing) file; download the matrix in Matrix Market "
               "format, or convert it with scipy.io.hb_read and scipy.io.mmwrite";
    if (is_octave_text(text, role))
        return "in Octave's own text format; " SAVE_V7;
    if (strncmp(text, "<?xml", 5) == 0 && strstr(text, "office:spreadsheet"))
        return spreadsheet;
    return NULL;
}
