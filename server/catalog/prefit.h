/* Fitting ahead: a thread at low priority calls hw_network_prepare on each version that becomes
 * resident, so that its first question does not wait for a fit. */
#ifndef HW_SERVER_CATALOG_PREFIT_H
#define HW_SERVER_CATALOG_PREFIT_H

#include "catalog/slots.h"

/* The thread's function. It returns once the catalogue is stopping. */
void hw_prefit_run(void *catalog);
/* Whether the caller is that thread. */
bool hw_prefit_is_caller(void);
/* Cancels the fit in hand and waits a moment for its memory. Gives whether any fit has ended
 * since this thread last asked, which makes a refused allocation worth another try. */
bool hw_prefit_abandon(hw_catalog *catalog);

#endif
