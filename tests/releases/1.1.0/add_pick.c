/* The cdlab command with one more pick rule: forwards and then backwards, as in symmetric
 * Gauss-Seidel. */
#include <cdlab.h>

typedef struct {
    size_t count, drawn;
} sweep;

static void *create(const cdlab_pick_setup *setup, cdlab_error *error)
{
    sweep *s = cdlab_take(setup->pool, 1, sizeof *s);
    if (!cdlab_pool_ok(setup->pool, error))
        return NULL;
    s->count = setup->count;
    return s;
}

static void draw(void *state, size_t count, size_t *picks)
{
    sweep *s = state;
    for (size_t k = 0; k < count; k++) {
        const size_t at = s->drawn++ % (2 * s->count);
        picks[k] = at < s->count ? at : 2 * s->count - 1 - at;
    }
}

static const cdlab_pick symmetric = {CDLAB_SIZE(cdlab_pick), .name = "symmetric",
                                     .help = "first to last, then last to first", .create = create,
                                     .draw = draw};

int main(int argc, char **argv)
{
    const cdlab_pick *const picks[] = {&symmetric, NULL};
    const cdlab_extension mine = {CDLAB_SIZE(cdlab_extension), .picks = picks};
    return cdlab_main_with(&mine, argc, argv);
}
