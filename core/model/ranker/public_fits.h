/* The shipped coefficients, by their columns' names, so that a new signal does not disturb them. */
#ifndef HW_MODEL_RANKER_PUBLIC_FITS_H
#define HW_MODEL_RANKER_PUBLIC_FITS_H

#include "model/ranker/history_fits.h"

typedef struct hw_public_coefficient {
    const char *column; /* NULL ends the table */
    int part;
    float value[HW_HISTORY_FITS];
} hw_public_coefficient;

/* public_coefficients.c, which tests/bench/coefficients.py writes. */
extern const hw_public_coefficient hw_public_coefficients[];
extern const uint32_t hw_public_cascades;

#endif
