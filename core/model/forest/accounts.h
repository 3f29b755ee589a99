/* The accounts that a search has met, in order of meeting, found by their number in the graph. */
#ifndef HW_MODEL_FOREST_ACCOUNTS_H
#define HW_MODEL_FOREST_ACCOUNTS_H

#include <string.h>

#include "graph/ids.h"

/* A rate of hearing the message, and the part of it that comes from the fragment that gives most.
 * A fragment cannot explain itself, so that part is left out of what leads back there. */
typedef struct hw_inflow {
    double total, main;
    uint32_t fragment;
} hw_inflow;

typedef struct hw_account {
    uint32_t node;
    uint32_t first, last; /* its links, once it is opened */
    bool opened;          /* the accounts that it follows have been looked at */
    hw_inflow direct;     /* from the sharers */
    hw_inflow inflow;     /* from anyone */
    double quiet;         /* see hw_unseen_quiet; 0 until some opened account follows it */
    double gap, diffuse;  /* its inflow along missing edges, and its guess while it is unopened */
    double demand;        /* how much the sharers gain for each unit of chance that it shared */
    double joint;         /* the same, counting that one share may explain several of them */
    double worth;         /* roughly, how many sharers it does explain */
} hw_account;

typedef struct hw_accounts {
    hw_account *at;
    uint32_t count;
    struct hw_account_slot {
        uint32_t node, index;
    } * slots;
    uint32_t shift, mask;
} hw_accounts;

static inline hw_status hw_accounts_create(hw_context *ctx, size_t most, hw_accounts *accounts) {
    uint32_t bits = 4;
    while (((size_t)1 << bits) < most + most / 2)
        bits++;
    size_t slots = (size_t)1 << bits;
    *accounts = (hw_accounts){.shift = 64 - bits, .mask = (uint32_t)(slots - 1)};
    accounts->at = hw_scratch(ctx, most, sizeof *accounts->at);
    accounts->slots = hw_scratch(ctx, slots, sizeof *accounts->slots);
    if (!accounts->at || !accounts->slots)
        return HW_ERR_MEMORY;
    memset(accounts->slots, 0xff, slots * sizeof *accounts->slots);
    return HW_OK;
}

/* The index of `node`, which is added if it is new. The caller keeps within `most`. */
static inline uint32_t hw_accounts_meet(hw_accounts *accounts, uint32_t node) {
    uint32_t slot = (uint32_t)((node * UINT64_C(0x9e3779b97f4a7c15)) >> accounts->shift);
    while (accounts->slots[slot].node != node) {
        if (accounts->slots[slot].node == HW_NO_NODE) {
            accounts->slots[slot] = (struct hw_account_slot){node, accounts->count};
            accounts->at[accounts->count] = (hw_account){.node = node};
            return accounts->count++;
        }
        slot = (slot + 1) & accounts->mask;
    }
    return accounts->slots[slot].index;
}

#endif
