/* A history as the core sees it: each cascade's sharers, once each, in order of sharing. */
#ifndef HW_HISTORY_ARCHIVE_H
#define HW_HISTORY_ARCHIVE_H

#include "graph/ids.h"
#include "headwater/history.h"

/* CSV needs a label for a cascade with no id: this, a number and ")". Readers take it as no id. */
#define HW_UNNAMED "(unnamed "

/* In seconds. A number from here on would be read back from an export as milliseconds. */
#define HW_END_OF_TIME 1e11

struct hw_history {
    atomic_size_t references;
    hw_ids accounts, names; /* each numbered by first mention */
    uint32_t count;
    uint32_t *name;    /* each cascade's id among `names`, or HW_NO_NODE */
    uint8_t *pinned;   /* its first sharer is the stated source, though the times do not say so */
    uint32_t *start;   /* a cascade's shares are start[cascade] to start[cascade + 1]; never none */
    uint32_t *account; /* for each share */
    double *time;      /* for each share, or NAN; NULL when no share has one */
};

/* Whether a share that is not its cascade's first came at the same moment as the one before it. */
static inline bool hw_history_tied(const hw_history *history, uint32_t cascade, uint32_t share) {
    return history->time && history->time[share] == history->time[share - 1] &&
           !(history->pinned[cascade] && share == history->start[cascade] + 1);
}

/* How many of a cascade's first sharers may have started it: 1 unless they tie. */
uint32_t hw_history_starters(const hw_history *history, uint32_t cascade);

/* A new history of the cascades whose `group` is not `left_out`. It keeps no trace of the rest. */
hw_status hw_history_without(hw_context *ctx, const hw_history *history, const uint32_t *group,
                             uint32_t left_out, hw_history **rest);

/* An empty history with one reference, or NULL. hw_history_release frees it at any stage. */
hw_history *hw_history_create(hw_context *ctx);

#endif
