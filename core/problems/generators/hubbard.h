/* The Hubbard model on a periodic lattice, in one sector of total momentum, as in Li, Lu and Wang
 * (2019), Section 6.2.
 *
 *   H = hopping sum_{k,s} eps(k) n_{k,s} + (u / N) sum_q rho_{q,up} rho_{-q,down}
 *
 * with rho_q = sum_k c+_{k+q} c_k. A state is a pair of strings, the occupied momenta of each spin.
 * The term q = 0 is a constant, and any other moves one electron of each spin, so two small tables
 * of single hops describe every column. */
#ifndef CDLAB_PROBLEMS_GENERATORS_HUBBARD_H
#define CDLAB_PROBLEMS_GENERATORS_HUBBARD_H

#include "base/pool.h"
#include "linalg/kernels/isa.h"

/* Vector code reads this many hops past a table's end, and writes as many past a column's. */
enum { HUBBARD_OVERRUN = 8 };

/* The momentum (kx, ky), in units of 2 pi / side, has the number kx + width ky. */
typedef struct {
    size_t width, height, sites;
} lattice;

size_t lattice_sum(const lattice *grid, size_t k, size_t q);
size_t lattice_opposite(const lattice *grid, size_t k);
/* These two count without listing, and so at once for any filling. */
long double lattice_strings(const lattice *grid, size_t electrons);
long double lattice_sector_size(const lattice *grid, size_t up, size_t down, size_t momentum);

/* The strings of one spin by total momentum, and then by energy: the states that matter to the
 * ground state then share cache lines. */
typedef struct {
    size_t count, hops; /* hops of each string */
    size_t *first;      /* the strings of momentum k are first[k] .. first[k + 1] - 1 */
    double *energy;
    int32_t *hop;       /* count * hops: twice the string reached, plus 1 if the sign is minus */
    uint16_t *transfer; /* count * hops: the momentum q that a hop adds, ascending in each string */
    uint16_t *from;     /* count * (sites + 1): where a string's hops by q begin */
} spin_strings;

/* Without `scatter` it lists no hops. False if memory runs out. */
bool spin_strings_list(cdlab_pool *pool, const lattice *grid, size_t electrons, double hopping,
                       bool scatter, spin_strings *strings);
double spin_strings_bytes(const lattice *grid, size_t electrons, bool scatter);

/* The matrix shift I - H. The state of the up string a and the down string b is row base[a] + b. */
typedef struct {
    lattice grid;
    spin_strings up, down;
    size_t *opposite; /* -q */
    size_t *partner;  /* the down strings' momentum, for each of the up strings' */
    size_t *block;    /* sites + 1: the first state for each momentum of the up strings */
    int32_t *base;
    double constant; /* shift - u up down / N */
    double coupling; /* -u / N: an entry off the diagonal, up to its sign */
} hubbard_model;

typedef struct {
    size_t up, down;
} hubbard_state;

static inline hubbard_state hubbard_state_at(const hubbard_model *model, size_t j)
{
    size_t k = 0;
    for (size_t span = model->grid.sites; span > 1; span -= span / 2)
        k += model->block[k + span / 2] <= j ? span / 2 : 0;
    const size_t *downs = model->down.first + model->partner[k];
    const size_t place = j - model->block[k], width = downs[1] - downs[0];
    return (hubbard_state){model->up.first[k] + place / width, downs[0] + place % width};
}

static inline double hubbard_diagonal(const hubbard_model *model, hubbard_state state)
{
    return model->constant - (model->up.energy[state.up] + model->down.energy[state.down]);
}

/* The callbacks of a cdlab_matrix whose context is a hubbard_model. */
typedef struct {
    size_t (*column)(const void *context, size_t j, int32_t *rows, double *values);
    void (*multiply)(const void *context, const double *x, double *y);
} hubbard_kernel_table;

ISA_DECLARE(hubbard_kernel_table, hubbard_kernels)

#endif
