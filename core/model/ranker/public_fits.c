#include "model/ranker/public_fits.h"

#include <pthread.h>
#include <string.h>

static hw_history_fits fits;

static void fill(void) {
    fits.cascades = hw_public_cascades;
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++) {
        hw_ranker *ranker = &fits.ranker[kind];
        hw_ranker_usual(ranker);
        ranker->cascades = ranker->complete = hw_public_cascades;
        for (const hw_public_coefficient *row = hw_public_coefficients; row->column; row++)
            for (uint32_t number = 0; hw_column_at(number, NULL); number++)
                if (strcmp(hw_column_at(number, NULL)->name, row->column) == 0)
                    ranker->coefficient[row->part][number] = row->value[kind];
    }
}

const hw_history_fits *hw_public_fits(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill);
    return &fits;
}
