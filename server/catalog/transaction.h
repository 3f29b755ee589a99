/* A transaction on one name in the store, by whoever has that slot's turn. */
#ifndef HW_SERVER_CATALOG_TRANSACTION_H
#define HW_SERVER_CATALOG_TRANSACTION_H

#include "catalog/slots.h"

typedef struct hw_transaction {
    hw_context *ctx;
    hw_catalog *catalog;
    hw_slot *slot;
    hw_session session;
    uint64_t asked_at;
    hw_record record;
    uint64_t version;     /* the one being served, stored or offered; 0 if there is none */
    hw_resident *current; /* that version, if it is resident */
    bool relearned;       /* its stored model was of no use */
} hw_transaction;

/* hw_transaction_end must follow, even after a failure. */
hw_status hw_transaction_begin(hw_transaction *txn, hw_context *ctx, hw_catalog *catalog,
                               hw_slot *slot, bool to_write);
void hw_transaction_end(hw_transaction *txn);

/* Makes `current` resident. Fails with `graph_not_found` or `graph_damaged`. */
hw_status hw_transaction_load(hw_transaction *txn);
/* Puts a reference to the stored graph, history or model, if there is one, into `network`. */
hw_status hw_transaction_fetch(hw_transaction *txn, hw_part part, hw_network *network);

/* An hw_part_encoder for an hw_network. */
hw_status hw_network_encode_part(hw_context *ctx, const void *state, hw_part part, hw_sink sink);
/* The graph's summary, with the bytes of the history and the model added. */
hw_graph_summary hw_network_summarise(const hw_network *network);

/* As hw_catalog_acquire for a held slot, but does not count as a use. */
hw_status hw_slot_load(hw_context *ctx, hw_catalog *catalog, hw_slot *slot, hw_entry **entry);

#endif
