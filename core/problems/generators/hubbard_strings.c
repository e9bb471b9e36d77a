/* The ways to put the electrons of one spin on a lattice's momenta: counted, sorted and linked. */
#include "problems/generators/hubbard.h"

#include <math.h>
#include <stdlib.h>

size_t lattice_sum(const lattice *grid, size_t k, size_t q)
{
    const size_t w = grid->width;
    return (k + q) % w + w * ((k / w + q / w) % grid->height);
}

size_t lattice_opposite(const lattice *grid, size_t k)
{
    const size_t w = grid->width;
    return (w - k % w) % w + w * ((grid->height - k / w) % grid->height);
}

static long double binomial(size_t n, size_t k)
{
    long double ways = 1;
    for (size_t i = 0; i < k && i < n - k; i++)
        ways = ways * (long double)(n - i) / (long double)(i + 1);
    return ways;
}

long double lattice_strings(const lattice *grid, size_t electrons)
{
    return binomial(grid->sites, electrons);
}

/* The trace of a translation of order d on the strings: the coefficient of t^electrons in
 * (1 - (-t)^d)^(N / d). */
static long double translation_trace(const lattice *grid, size_t d, size_t electrons)
{
    if (electrons % d != 0)
        return 0;
    return ((electrons + electrons / d) % 2 ? -1 : 1) * binomial(grid->sites / d, electrons / d);
}

/* The trace of the projector on the sector, which is the mean over r of exp(-i K r) T_r. */
long double lattice_sector_size(const lattice *grid, size_t up, size_t down, size_t momentum)
{
    const size_t w = grid->width, kx = momentum % w, ky = momentum / w;
    long double trace = 0;
    for (size_t r = 0; r < grid->sites; r++) {
        size_t order = 1;
        for (size_t multiple = r; multiple != 0; multiple = lattice_sum(grid, multiple, r))
            order++;
        const size_t phase = (kx * (r % w) * grid->height + ky * (r / w) * w) % grid->sites;
        trace += cos(2 * M_PI * (double)phase / (double)grid->sites) *
                 translation_trace(grid, order, up) * translation_trace(grid, order, down);
    }
    return roundl(trace / (long double)grid->sites);
}

/* -2 cos(2 pi k / side), as a sine so that levels which should tie or cancel do so exactly.
 * A site is not its own neighbour, so a side of 1 has no bond. */
static double band(size_t k, size_t side)
{
    const double folded = (double)(k < side - k ? k : side - k), length = (double)side;
    return side == 1 ? 0 : -2 * sin(M_PI * (length - 4 * folded) / (2 * length));
}

/* A walk through the strings in colexicographic order. A string's place in that order, its rank,
 * is the sum of C(momenta[i], i + 1). */
typedef struct {
    const lattice *grid;
    size_t electrons;
    size_t *momenta;   /* ascending */
    bool *occupied;    /* for each momentum */
    size_t *binomials; /* C(i + gap, i + 1) at i + electrons * gap */
    size_t *place;     /* for each rank, the string's number once sorted */
} string_walk;

static void fill_binomials(const string_walk *walk)
{
    const size_t m = walk->electrons;
    for (size_t gap = 1; gap <= walk->grid->sites - m; gap++)
        for (size_t i = 0; i < m; i++)
            walk->binomials[i + m * gap] =
                walk->binomials[i + m * (gap - 1)] + (i > 0 ? walk->binomials[i - 1 + m * gap] : 1);
}

static size_t rank_term(const string_walk *walk, size_t i, size_t momentum)
{
    return walk->binomials[i + walk->electrons * (momentum - i)];
}

/* Moves to the string of this rank, from the one before it. */
static void walk_to(const string_walk *walk, size_t rank)
{
    size_t *k = walk->momenta, reset = walk->electrons;
    if (rank > 0) {
        for (reset = 0; reset + 1 < walk->electrons && k[reset] + 1 == k[reset + 1];)
            reset++;
        k[reset]++;
    }
    for (size_t i = 0; i < reset; i++)
        k[i] = i;
}

typedef struct {
    size_t momentum, rank;
    double energy;
} string_key;

static int by_momentum_and_energy(const void *left, const void *right)
{
    const string_key *a = left, *b = right;
    if (a->momentum != b->momentum)
        return a->momentum < b->momentum ? -1 : 1;
    if (a->energy != b->energy)
        return a->energy < b->energy ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static void sort_strings(const string_walk *walk, double hopping, string_key *keys,
                         spin_strings *strings)
{
    const lattice *grid = walk->grid;
    for (size_t rank = 0; rank < strings->count; rank++) {
        walk_to(walk, rank);
        keys[rank].rank = rank;
        for (size_t i = 0; i < walk->electrons; i++) {
            const size_t k = walk->momenta[i];
            keys[rank].momentum = lattice_sum(grid, keys[rank].momentum, k);
            keys[rank].energy += hopping * (band(k % grid->width, grid->width) +
                                            band(k / grid->width, grid->height));
        }
    }
    qsort(keys, strings->count, sizeof *keys, by_momentum_and_energy);
    for (size_t s = 0; s < strings->count; s++) {
        walk->place[keys[s].rank] = s;
        strings->energy[s] = keys[s].energy;
        strings->first[keys[s].momentum + 1]++;
    }
    for (size_t k = 0; k < grid->sites; k++)
        strings->first[k + 1] += strings->first[k];
}

/* Electron `mover` goes to the empty momentum `to`. The sign turns for each one that it passes. */
static int32_t hop_of(const string_walk *walk, size_t mover, size_t to)
{
    size_t rank = 0, below = 0;
    for (size_t i = 0; i < walk->electrons; i++) {
        if (i == mover)
            continue;
        const size_t k = walk->momenta[i];
        rank += rank_term(walk, i - (i > mover) + (k > to), k);
        below += k < to;
    }
    return (int32_t)(2 * walk->place[rank + rank_term(walk, below, to)] + (mover + below) % 2);
}

static void link_string(const string_walk *walk, size_t s, spin_strings *strings)
{
    const size_t sites = walk->grid->sites;
    for (size_t k = 0, i = 0; k < sites; k++) {
        walk->occupied[k] = i < walk->electrons && walk->momenta[i] == k;
        i += walk->occupied[k];
    }
    for (size_t q = 1, h = 0; q < sites; q++) {
        for (size_t i = 0; i < walk->electrons; i++) {
            const size_t to = lattice_sum(walk->grid, walk->momenta[i], q);
            if (walk->occupied[to])
                continue;
            strings->hop[s * strings->hops + h] = hop_of(walk, i, to);
            strings->transfer[s * strings->hops + h++] = (uint16_t)q;
        }
        strings->from[s * (sites + 1) + q + 1] = (uint16_t)h;
    }
}

static size_t hops_of_a_string(const lattice *grid, size_t electrons, bool scatter)
{
    return scatter ? electrons * (grid->sites - electrons) : 0;
}

double spin_strings_bytes(const lattice *grid, size_t electrons, bool scatter)
{
    const size_t kept = hops_of_a_string(grid, electrons, scatter) * 6 + grid->sites * 2 + 16;
    const size_t scratch = HUBBARD_OVERRUN * sizeof(double); /* for sorting, or for a product */
    return (double)lattice_strings(grid, electrons) * (double)(kept + scratch);
}

bool spin_strings_list(cdlab_pool *pool, const lattice *grid, size_t electrons, double hopping,
                       bool scatter, spin_strings *strings)
{
    const size_t count = (size_t)roundl(lattice_strings(grid, electrons)), sites = grid->sites;
    const size_t hops = hops_of_a_string(grid, electrons, scatter);
    *strings =
        (spin_strings){.count = count,
                       .hops = hops,
                       .first = cdlab_take(pool, sites + 1, sizeof(size_t)),
                       .energy = cdlab_vector(pool, count),
                       .hop = cdlab_take(pool, count * hops + HUBBARD_OVERRUN, sizeof(int32_t)),
                       .transfer = cdlab_take(pool, count * hops, sizeof(uint16_t)),
                       .from = cdlab_take(pool, count * (sites + 1), sizeof(uint16_t))};

    SCOPED cdlab_pool *scratch = cdlab_pool_create();
    string_key *keys = cdlab_take(scratch, count, sizeof *keys);
    const string_walk walk = {
        .grid = grid,
        .electrons = electrons,
        .momenta = cdlab_take(scratch, electrons, sizeof(size_t)),
        .occupied = cdlab_take(scratch, sites, sizeof(bool)),
        .binomials = cdlab_take(scratch, electrons * (sites - electrons + 1), sizeof(size_t)),
        .place = cdlab_take(scratch, count, sizeof(size_t))};
    if (!pool_is_ok(pool) || !pool_is_ok(scratch))
        return false;
    fill_binomials(&walk);
    sort_strings(&walk, hopping, keys, strings);
    for (size_t rank = 0; hops > 0 && rank < count; rank++) {
        walk_to(&walk, rank);
        link_string(&walk, walk.place[rank], strings);
    }
    return true;
}
