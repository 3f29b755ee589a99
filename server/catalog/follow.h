/* Keeping the catalogue in step with the store. */
#ifndef HW_SERVER_CATALOG_FOLLOW_H
#define HW_SERVER_CATALOG_FOLLOW_H

#include "catalog/slots.h"

/* Fills the table from the store, and queues every graph for hw_catalog_start. */
hw_status hw_catalog_read_records(hw_context *ctx, hw_catalog *catalog);
/* Ends the threads that hw_catalog_start began, if any. */
void hw_catalog_stop(hw_catalog *catalog);

#endif
