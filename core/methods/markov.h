/* The paper's three ways to turn the candidate set into a Markov chain. */
#ifndef HW_METHODS_MARKOV_H
#define HW_METHODS_MARKOV_H

#include "methods/common/method.h"

hw_scorer hw_score_no_loops, hw_score_self_loops, hw_score_naive;

#endif
