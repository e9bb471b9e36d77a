/* Damped, projected Newton steps (Bertsekas, 1982). A step stays on the penalty's face: it moves
 * only the coordinates that are at no kink or bound, and stops each at the first that it meets.
 *
 * The system goes to conjugate gradients, then to Cholesky's factorisation where they are slow or
 * gain no more. Both square the condition number and so can overlook a direction. Unless the factor
 * shows that there is none, QR has the last word. */
#ifndef CDLAB_SOLVERS_NEWTON_H
#define CDLAB_SOLVERS_NEWTON_H

#include "solvers/newton_system.h"

/* Needs penalty_has_faces. Steps move `it`. False if memory runs out. */
bool newton_begin(newton *n, cdlab_pool *pool, iterate *it);
/* Sets up and solves the system. Each call damps less than the last, down to the least. */
void newton_find_direction(newton *n);
/* Searches along the direction, and returns how far the objective fell. */
double newton_line_search(newton *n);

#endif
