/* The inner loops of the losses. Labels are -1 or +1, and margins may be of any size. */
#ifndef CDLAB_PROBLEMS_LOSS_KERNELS_H
#define CDLAB_PROBLEMS_LOSS_KERNELS_H

#include "linalg/kernels.h"

/* Three dense columns of one matrix: the one being added, the one being read, and the one that
 * will be read next. */
typedef struct {
    size_t rows;
    bool single;
    const void *moved, *read, *after;
    double delta;
} column_relay;

typedef struct {
    /* residual_i = -b_i / (1 + exp(b_i image_i)) */
    void (*logistic_residuals)(size_t rows, const double *labels, const double *image,
                               double *residual);
    /* The sum of log(1 + exp(-b_i image_i)), with compensation. */
    double (*logistic_total)(size_t rows, const double *labels, const double *image);
    /* image += delta column, and the residuals of the rows that it touches. */
    void (*logistic_move)(const cdlab_column *column, double delta, const double *labels,
                          double *image, double *residual);
    /* The sum of a_i^2 s_i (1 - s_i), with s = |residual|. Also finds the largest |a_i|. */
    double (*logistic_curvature)(const cdlab_column *column, const double *residual,
                                 double *largest);

    /* sum += delta moved; returns read' v. The two vectors may be one. */
    double (*relay)(const column_relay *columns, double *sum, const double *v);
    /* logistic_move along `moved`; returns read' residual. */
    double (*logistic_relay)(const column_relay *columns, const double *labels, double *image,
                             double *residual);

    double (*squared_distance)(size_t count, const double *u, const double *v);
    void (*round_to_singles)(size_t count, const double *values, float *singles);
} loss_kernel_table;

ISA_DECLARE(loss_kernel_table, loss_kernels)

#endif
