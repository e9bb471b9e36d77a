/* Independent draws from a fixed distribution, each in O(1) by Walker's alias method. */
#include "methods/picks/picks.h"
#include "model/curvature.h"
#include "problems/optimum.h"

typedef struct {
    double keep; /* the chance that a draw of this slot stays here */
    size_t alias;
} alias_slot;

/* Stands for the slots of equal weights, which give the uniform rule's stream. */
static const alias_slot all_equal;

bool probabilities_accept(const cdlab_values *settings, size_t count, cdlab_error *error)
{
    const size_t listed = cdlab_get_length(settings, "probabilities");
    if (json_object_get(settings, "power") && !cdlab_text_is(settings, "probabilities", "diagonal"))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "power: give it or probabilities, not both");
    return listed == 0 || listed == count ||
           cdlab_fail(error, CDLAB_BAD_INPUT,
                      "probabilities: lists %zu weights, but there are %zu directions or blocks",
                      listed, count);
}

/* Vose's construction. `work` holds the slots below the mean at its front and the rest at its back;
 * each short slot is topped up from a tall one, which may become short in turn. */
static void level_slots(alias_slot *slots, size_t *work, size_t count)
{
    size_t shorts = 0, talls = count;
    for (size_t i = 0; i < count; i++)
        work[slots[i].keep < 1 ? shorts++ : --talls] = i;
    while (shorts > 0 && talls < count) {
        const size_t low = work[--shorts], high = work[talls];
        slots[low].alias = high;
        slots[high].keep -= 1 - slots[low].keep;
        if (slots[high].keep < 1) {
            talls++;
            work[shorts++] = high;
        }
    }
}

/* Of each constant's share of the largest, so that none overflows. Only the power 0 draws a block
 * whose constant is 0. */
static const double *powers_of(const cdlab_pick_setup *setup, double power)
{
    const double *constants = setup->lipschitz;
    double *weights = cdlab_vector(setup->pool, setup->count);
    const double largest = vector_largest(setup->count, constants);
    for (size_t k = 0; weights && k < setup->count; k++)
        weights[k] = constants[k] > 0 ? pow(constants[k] / largest, power) : power == 0;
    return weights;
}

static const double *weights_of(const cdlab_pick_setup *setup, cdlab_error *error)
{
    if (json_object_get(setup->settings, "power"))
        return powers_of(setup, cdlab_get_number(setup->settings, "power"));
    const bool listed = cdlab_get_length(setup->settings, "probabilities") > 0;
    if (cdlab_text_is(setup->settings, "probabilities", "row-norm")) {
        const model *gram = gram_model(setup->pool, model_of(setup->problem), error);
        return gram ? matrix_column_squares(setup->pool, gram->matrix) : NULL;
    }
    if (!listed && !cdlab_text_is(setup->settings, "probabilities", "uniform"))
        return setup->lipschitz;
    double *weights = cdlab_vector(setup->pool, setup->count);
    for (size_t k = 0; weights && k < setup->count; k++)
        weights[k] = listed ? cdlab_get_item(setup->settings, "probabilities", k) : 1;
    return weights;
}

static const void *prepare(const cdlab_pick_setup *setup, cdlab_error *error)
{
    const size_t count = setup->count;
    const double *weights = weights_of(setup, error);
    double total = 0;
    bool equal = true;
    for (size_t i = 0; weights && i < count; i++) {
        total += weights[i];
        equal &= weights[i] == weights[0];
    }
    if (!isfinite(total))
        return cdlab_fail(error, CDLAB_BAD_INPUT, "probabilities: their weights overflow"), NULL;
    if (equal)
        return weights ? &all_equal : NULL;
    alias_slot *slots = cdlab_take(setup->pool, count, sizeof *slots);
    size_t *work = cdlab_take(setup->pool, count, sizeof *work);
    if (!slots || !work)
        return NULL;
    /* A slot that rounding leaves unlevelled is its own alias, so it keeps every draw. */
    for (size_t i = 0; i < count; i++)
        slots[i] = (alias_slot){weights[i] / total * (double)count, i};
    level_slots(slots, work, count);
    return slots;
}

static void *create(const cdlab_pick_setup *setup, cdlab_error *error)
{
    (void)error;
    return (void *)setup; /* only read */
}

static void draw(void *state, size_t count, size_t *picks)
{
    const cdlab_pick_setup setup = *(const cdlab_pick_setup *)state;
    const alias_slot *slots = setup.shared;
    cdlab_random random = *setup.random;
    for (size_t k = 0; k < count; k++) {
        const size_t slot = cdlab_random_index(&random, setup.count);
        const bool stays = slots == &all_equal || cdlab_random_uniform(&random) < slots[slot].keep;
        picks[k] = stays ? slot : slots[slot].alias;
    }
    *setup.random = random;
}

static const cdlab_parameter parameters[] = {
    PROBABILITIES_PARAMETER("\"diagonal\""), POWER_PARAMETER, {0}};

const cdlab_pick importance_pick = {
    CDLAB_SIZE(cdlab_pick),
    "importance",
    "independent draws, by default in proportion to the Lipschitz constants",
    parameters,
    prepare,
    create,
    draw};
