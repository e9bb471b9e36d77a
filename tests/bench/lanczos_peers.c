#include "bench/lanczos_peers.h"

#include "base/os/machine.h"
#include "bench/spectra.h"
#include "problems/kinds/eigen.h"

const char *lanczos_peer_name(lanczos_peer peer)
{
    return peer == PEER_ARPACK ? "ARPACK" : "Spectra";
}

bool lanczos_peer_is_there(lanczos_peer peer, const char *work)
{
#ifndef WITH_SPECTRA
    if (peer == PEER_SPECTRA) {
        report_skipped(work, "Spectra's headers were not found");
        return false;
    }
#endif
    (void)peer, (void)work;
    return true;
}

static const double *solve(cdlab_pool *pool, const lanczos_trial *t)
{
#ifdef WITH_SPECTRA
    if (t->peer == PEER_SPECTRA) {
        const spectra_job job = {t->map.n,          t->map.multiply, t->map.context,
                                 t->problem->start, t->basis,        t->tolerance};
        double *vector = cdlab_vector(pool, job.n);
        must(vector && spectra_leading(&job, vector), &(cdlab_error){.text = "Spectra failed"});
        return vector;
    }
#endif
    const spectrum_request request = {1, true, t->tolerance, t->basis, .start = t->problem->start};
    cdlab_error error;
    eigenpairs found;
    must(spectrum_lanczos(pool, t->map, &request, &found, &error), &error);
    return found.vectors;
}

double time_lanczos_peer(void *trial)
{
    lanczos_trial *t = trial;
    cdlab_error error;
    cdlab_pool *pool = cdlab_pool_create();
    double *z = cdlab_vector(pool, t->map.n), measures[EIGEN_TANGENT + 1];
    must(cdlab_pool_ok(pool, &error), &error);
    const double began = machine_thread_seconds();
    const double *x = solve(pool, t);
    const double seconds = machine_thread_seconds() - began;
    t->map.multiply(t->map.context, x, z);
    eigen_measure(t->problem, x, z, true, measures);
    t->error = measures[CDLAB_ERROR];
    cdlab_pool_destroy(pool);
    return seconds;
}
