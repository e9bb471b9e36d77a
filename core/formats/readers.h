/* The formats. A reader of text fills the file's source. A file of arrays is opened as a set of
 * variables, which arrives with its file and no names. */
#ifndef CDLAB_FORMATS_READERS_H
#define CDLAB_FORMATS_READERS_H

#include "formats/arrays/variables.h"

bool matrix_market_recognise(const char *text);
bool matrix_market_read(const reading *file);

bool libsvm_recognise(const char *text);
bool libsvm_read(const reading *file);

bool csv_read(const reading *file);

bool npy_recognise(buffer content);
bool npy_open(variable_set *set);
/* For any archive that input_unpack leaves. */
bool npz_open(variable_set *set);

bool mat4_recognise(buffer content);
bool mat4_open(variable_set *set);

/* Of the later versions: 5 (which MATLAB calls 6 and 7) or 73; 0 if it is neither. */
int mat_version(buffer content);
/* Refuses a damaged file of version 5. Version 7.3 is HDF5, whose own library checks it. */
bool mat_check(const reading *file);
bool mat_open(variable_set *set);

#endif
