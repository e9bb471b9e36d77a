/* The methods of Li, Zhao, Arora, Liu and Hong, and their relatives. */
#include "methods/proximal/proximal.h"

enum { ON_DATA = CDLAB_CONVEX & ~CDLAB_QUADRATIC };

static const cdlab_parameter with_blocks[] = {
    {"block", CDLAB_INTEGER, "1", "the consecutive coordinates in a block", 1, INFINITY},
    PERTURBATION_PARAMETER,
    {"screen", CDLAB_FLAG, "true",
     "leave a column unread if a bound keeps its coordinate at 0; no iterate changes"},
    {0}};

/* The part that all of them have in common. */
#define BLOCK_DESCENT(rule, exact)                                                                 \
    .variant = &(const block_variant){rule, exact}, .prepare = block_prepare,                      \
    .create = block_create, .advance = block_advance, .point = iterate_point,                      \
    .measure = iterate_measure, .measures = iterate_measures

static const cdlab_method cbcgd = {.name = "cbcgd",
                                   .label = "CBCGD",
                                   .help = "cyclic block coordinate gradient descent",
                                   .kinds = CDLAB_CONVEX,
                                   .parameters = with_blocks,
                                   BLOCK_DESCENT(ORDER_CYCLIC, false)};

static const cdlab_method rbcgd = {.name = "rbcgd",
                                   .label = "RBCGD",
                                   .help = "CBCGD with blocks drawn uniformly, with replacement",
                                   .kinds = CDLAB_CONVEX,
                                   .parameters = with_blocks,
                                   .is_random = cdlab_always,
                                   BLOCK_DESCENT(ORDER_UNIFORM, false)};

static const cdlab_method pbcgd = {.name = "pbcgd",
                                   .label = "PBCGD",
                                   .help =
                                       "CBCGD with the blocks in a fresh permutation in each pass",
                                   .kinds = CDLAB_CONVEX,
                                   .parameters = with_blocks,
                                   .is_random = cdlab_always,
                                   BLOCK_DESCENT(ORDER_PERMUTED, false)};

static const cdlab_method cbcm = {.name = "cbcm",
                                  .label = "CBCM",
                                  .help = "cyclic block coordinate minimisation",
                                  .kinds = CDLAB_CONVEX,
                                  .parameters = with_blocks,
                                  .accepts = block_accepts_exact,
                                  BLOCK_DESCENT(ORDER_CYCLIC, true)};

static const cdlab_method pbcm = {.name = "pbcm",
                                  .label = "PBCM",
                                  .help =
                                      "CBCM with the blocks in a fresh permutation in each pass",
                                  .kinds = CDLAB_CONVEX,
                                  .parameters = with_blocks,
                                  .is_random = cdlab_always,
                                  .accepts = block_accepts_exact,
                                  BLOCK_DESCENT(ORDER_PERMUTED, true)};

static const cdlab_method ccd = {.name = "ccd",
                                 .label = "CCD",
                                 .help = "exact minimisation over one coordinate after another",
                                 .kinds = ON_DATA,
                                 .parameters = with_blocks + 1,
                                 BLOCK_DESCENT(ORDER_CYCLIC, true)};

static const cdlab_method rcd = {.name = "rcd",
                                 .label = "RCD",
                                 .help =
                                     "exact minimisation over a coordinate that is drawn uniformly",
                                 .kinds = ON_DATA,
                                 .parameters = with_blocks + 1,
                                 .is_random = cdlab_always,
                                 BLOCK_DESCENT(ORDER_UNIFORM, true)};

const cdlab_driver proximal_family = {
    .name = "proximal",
    .methods =
        (const cdlab_method *const[]){&cbcgd, &rbcgd, &pbcgd, &cbcm, &pbcm, &ccd, &rcd, &gd_method,
                                      &gdbt_method, &working_set_method, &newton_cg_method, NULL}};
