/* What the fuzz targets share. Each defines `fuzz`, and target.c hands it libFuzzer's inputs. */
#ifndef CDLAB_FUZZ_TARGET_H
#define CDLAB_FUZZ_TARGET_H

#include "base/pool.h"
#include "formats/input/input.h"
#include "store/summary.h"

/* Ends the declaration of a stand-in for a function that fuzz.mk lists in REPLACED. */
#define IN_PLACE_OF(function) __asm__("__wrap_" #function)

/* `pool` dies after the call. */
void fuzz(cdlab_pool *pool, buffer input);

/* Ends the program with `what` unless it holds. */
void require(bool holds, const char *what);
/* Reads the input as a file, under options in JSON. It must be refused as bad input, or else give a
 * sound matrix of finite values. */
void fuzz_reader(cdlab_pool *pool, buffer input, cdlab_role role, const char *options);
/* The same through a file on disk, in the role that its content suggests. */
void fuzz_file(cdlab_pool *pool, buffer input, const char *options);
/* The path of a file that holds the input until the next call. */
const char *fuzz_save(cdlab_pool *pool, buffer input);
/* The `two_cases` of support/summaries.h, with nothing remembered from an earlier input. */
summary fuzz_summary(cdlab_pool *pool);

#endif
