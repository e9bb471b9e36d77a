/* The three formats. Each reader fills the file's source. */
#ifndef CDLAB_FORMATS_READERS_H
#define CDLAB_FORMATS_READERS_H

#include "formats/text.h"

bool matrix_market_recognise(const char *text);
bool matrix_market_read(const reading *file);

bool libsvm_recognise(const char *text);
bool libsvm_read(const reading *file);

bool csv_read(const reading *file);

#endif
