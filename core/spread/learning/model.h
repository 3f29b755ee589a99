/* What is learned from a history. */
#ifndef HW_LEARNING_MODEL_H
#define HW_LEARNING_MODEL_H

#include "spread/history/archive.h"

struct hw_model {
    double *prior; /* for each of the history's accounts, the share of its cascades it started */
    uint32_t count;
};

#endif
