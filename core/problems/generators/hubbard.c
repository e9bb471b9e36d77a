/* The `hubbard` generator: its settings, its size, and the numbering of its states. */
#include "problems/generators/hubbard.h"
#include "base/os/machine.h"
#include "linalg/matrix.h"
#include "problems/generators/generators.h"

#include <math.h>

enum { MOST_SITES = 1024, MOST_STRINGS = 1 << 29 };

static const cdlab_parameter parameters[] = {
    {"lattice", CDLAB_INTEGERS, "[4, 4]", "the sides of the periodic lattice", 1, MOST_SITES,
     .length = 2},
    {"up", CDLAB_INTEGER, NULL, "electrons of spin up", 0, MOST_SITES},
    {"down", CDLAB_INTEGER, NULL, "electrons of spin down", 0, MOST_SITES},
    {"u", CDLAB_NUMBER, "4", "the on-site interaction U", -1e9, 1e9},
    {"hopping", CDLAB_NUMBER, "1", "the hopping strength t", -1e9, 1e9},
    {"momentum", CDLAB_INTEGERS, "[0, 0]", "the total momentum, in units of 2 pi / side",
     -MOST_SITES, MOST_SITES, .length = 2},
    {"shift", CDLAB_NUMBER, "100", "the matrix is shift I - H", -1e12, 1e12},
    {NULL}};

typedef struct {
    lattice grid;
    size_t up, down, momentum;
    bool scatter; /* there are entries off the diagonal */
} sector;

static size_t wrapped(double k, size_t side)
{
    return (size_t)(k + (double)(side * MOST_SITES)) % side;
}

static sector sector_of(const cdlab_values *settings)
{
    const size_t width = (size_t)cdlab_get_item(settings, "lattice", 0);
    const size_t height = (size_t)cdlab_get_item(settings, "lattice", 1), sites = width * height;
    const size_t up = cdlab_get_count(settings, "up"), down = cdlab_get_count(settings, "down");
    return (sector){.grid = {width, height, sites},
                    .up = up,
                    .down = down,
                    .momentum = wrapped(cdlab_get_item(settings, "momentum", 0), width) +
                                width * wrapped(cdlab_get_item(settings, "momentum", 1), height),
                    .scatter = up % sites && down % sites && cdlab_get_number(settings, "u") != 0};
}

static bool check_filling(const sector *s, cdlab_error *error)
{
    const lattice *grid = &s->grid;
    if (grid->sites > MOST_SITES)
        return cdlab_fail(error, CDLAB_BAD_INPUT, "lattice: %zu x %zu is more than %d sites",
                          grid->width, grid->height, MOST_SITES);
    if (s->up > grid->sites || s->down > grid->sites)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "%s: the sector is empty (0 states), since %zu electrons of one spin do "
                          "not fit on %zu sites",
                          s->up > s->down ? "up" : "down", s->up > s->down ? s->up : s->down,
                          grid->sites);
    return true;
}

/* The mean over all sectors, in which each momentum transfer has an equal share of the hops. */
static double entries_a_column(const sector *s)
{
    const double sites = (double)s->grid.sites, up = (double)s->up, down = (double)s->down;
    return 1 + (s->scatter ? up * (sites - up) * down * (sites - down) / (sites - 1) : 0);
}

static bool shape(const cdlab_values *settings, cdlab_shape *shape, cdlab_error *error)
{
    const sector s = sector_of(settings);
    if (!check_filling(&s, error))
        return false;
    const long double states = lattice_sector_size(&s.grid, s.up, s.down, s.momentum);
    if (states < 1)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "momentum: the sector is empty (0 states): no state of %zu up and %zu "
                          "down electrons has the momentum (%zu, %zu)",
                          s.up, s.down, s.momentum % s.grid.width, s.momentum / s.grid.width);
    /* Rows and hops are 32-bit. */
    if (states > MATRIX_LARGEST_SIDE ||
        fmaxl(lattice_strings(&s.grid, s.up), lattice_strings(&s.grid, s.down)) > MOST_STRINGS)
        return cdlab_fail(error, CDLAB_BAD_INPUT,
                          "the sector has %.15Lg states, which is too large to hold in memory",
                          states);

    const size_t n = (size_t)states;
    *shape =
        (cdlab_shape){n, n, (double)n * entries_a_column(&s),
                      (double)n * sizeof(double) + spin_strings_bytes(&s.grid, s.up, s.scatter) +
                          spin_strings_bytes(&s.grid, s.down, s.scatter)};
    /* No use of the matrix gets by with fewer vectors than a short Lanczos basis. */
    const double least_vectors = 16;
    return machine_has_room(shape->bytes + least_vectors * sizeof(double) * (double)n, "it",
                            error) ||
           cdlab_blame(error, "the sector has %zu states, which is too large", n);
}

static void number_states(hubbard_model *model, size_t momentum)
{
    size_t next = 0;
    for (size_t k = 0; k < model->grid.sites; k++) {
        model->opposite[k] = lattice_opposite(&model->grid, k);
        model->partner[k] = lattice_sum(&model->grid, momentum, model->opposite[k]);
        const size_t *downs = model->down.first + model->partner[k];
        for (size_t a = model->up.first[k]; a < model->up.first[k + 1]; a++) {
            model->base[a] = (int32_t)next - (int32_t)downs[0];
            next += downs[1] - downs[0];
        }
        model->block[k + 1] = next;
    }
}

static hubbard_model *create_model(cdlab_pool *pool, const cdlab_values *settings)
{
    const sector s = sector_of(settings);
    const double hopping = cdlab_get_number(settings, "hopping");
    spin_strings up;
    if (!spin_strings_list(pool, &s.grid, s.up, hopping, s.scatter, &up))
        return NULL;
    spin_strings down = up;
    if (s.down != s.up && !spin_strings_list(pool, &s.grid, s.down, hopping, s.scatter, &down))
        return NULL;
    const double coupling = -cdlab_get_number(settings, "u") / (double)s.grid.sites;
    const hubbard_model fresh = {.grid = s.grid,
                                 .up = up,
                                 .down = down,
                                 .opposite = cdlab_take(pool, s.grid.sites, sizeof(size_t)),
                                 .partner = cdlab_take(pool, s.grid.sites, sizeof(size_t)),
                                 .block = cdlab_take(pool, s.grid.sites + 1, sizeof(size_t)),
                                 .base = cdlab_take(pool, up.count, sizeof(int32_t)),
                                 .constant = cdlab_get_number(settings, "shift") +
                                             coupling * (double)(s.up * s.down),
                                 .coupling = coupling};
    hubbard_model *model = pool_keep(pool, &fresh, sizeof fresh);
    if (model)
        number_states(model, s.momentum);
    return model;
}

static double diagonal(const void *model, size_t j)
{
    return hubbard_diagonal(model, hubbard_state_at(model, j));
}

static size_t entries_off_diagonal(const hubbard_model *model, hubbard_state state)
{
    const size_t sites = model->grid.sites;
    const uint16_t *up = model->up.from + state.up * (sites + 1);
    const uint16_t *down = model->down.from + state.down * (sites + 1);
    size_t count = 0;
    /* A string has as many hops by -q as by q. */
    for (size_t q = 1; q < sites; q++)
        count += (size_t)(up[q + 1] - up[q]) * (size_t)(down[q + 1] - down[q]);
    return count;
}

typedef struct {
    size_t widest, hartree_fock; /* the latter is the first state of least energy H_jj */
    long double frobenius_squared;
} survey;

static survey survey_states(const hubbard_model *model, size_t n)
{
    survey found = {0};
    double largest = -INFINITY;
    for (size_t j = 0; j < n; j++) {
        const hubbard_state state = hubbard_state_at(model, j);
        const double entry = hubbard_diagonal(model, state);
        const size_t others = entries_off_diagonal(model, state);
        found.frobenius_squared +=
            entry * entry + model->coupling * model->coupling * (double)others;
        found.widest = others < found.widest ? found.widest : others + 1;
        found.hartree_fock = entry > largest ? j : found.hartree_fock;
        largest = entry > largest ? entry : largest;
    }
    return found;
}

static bool build(const cdlab_values *settings, cdlab_pool *pool, cdlab_source *source,
                  cdlab_error *error)
{
    cdlab_shape size = {0};
    if (!shape(settings, &size, error))
        return false;
    const hubbard_model *model = create_model(pool, settings);
    double *start = cdlab_vector(pool, size.rows);
    if (!model || !start)
        return cdlab_fail(error, CDLAB_NO_MEMORY, "out of memory");

    const survey found = survey_states(model, size.rows);
    const hubbard_kernel_table *kernels = hubbard_kernels(isa_chosen());
    source->matrix = (cdlab_matrix){.storage = CDLAB_CALLBACK,
                                    .rows = size.rows,
                                    .columns = size.rows,
                                    .column = kernels->column,
                                    .diagonal = diagonal,
                                    .multiply = kernels->multiply,
                                    .context = model,
                                    .widest = found.widest + HUBBARD_OVERRUN};
    start[found.hartree_fock] = 10; /* as in Li, Lu and Wang */
    source->start = start;
    cdlab_set_number(source->facts, "frobenius_squared", (double)found.frobenius_squared);
    cdlab_set_number(source->facts, "hartree_fock_energy",
                     cdlab_get_number(settings, "shift") - diagonal(model, found.hartree_fock));
    if (model->grid.width == 2 || model->grid.height == 2)
        cdlab_add_note(source->facts, "A periodic side of 2 joins its two sites by two bonds.");
    return true;
}

const cdlab_generator hubbard_generator = {
    .name = "hubbard",
    .help = "shift I - H for the Hubbard model in one momentum sector; columns are made on demand",
    .role = CDLAB_ROLE_MATRIX,
    .parameters = parameters,
    .shape = shape,
    .build = build};

const char hubbard_facts[] = "frobenius_squared|hartree_fock_energy";
