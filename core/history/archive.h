/* A history as the core sees it: each cascade's sharers, once each, in order of sharing.
 *
 * People whom the data cannot name, such as [deleted], are left out; `source` tells when one of
 * them came first. An author who is known only because someone reshared them is a sharer with no
 * time, placed just ahead of that reshare.
 *
 * When cascades are only added, the old history is a prefix of the new: every account, cascade and
 * share keeps its number.
 *
 * A large history takes small changes as an increment (recent.c). Its fields then still describe
 * the base, which is what the model was learned from, and so does all in this header that does not
 * say otherwise. The functions of headwater/ show the history as it is now. */
#ifndef HW_HISTORY_ARCHIVE_H
#define HW_HISTORY_ARCHIVE_H

#include "graph/ids.h"
#include "headwater/posts.h"

/* A cascade that came with no id is given this, a number and ")". Readers take that as no id. */
#define HW_UNNAMED "(unnamed "

/* What is written for someone whom the data cannot name. Readers take it so. */
#define HW_UNKNOWN_NAME "[unknown]"

/* In seconds. A number from here on would be read back from an export as milliseconds. */
#define HW_END_OF_TIME 1e11

/* What is known of who started a cascade. The values are stored. */
typedef enum hw_source_kind {
    HW_SOURCE_EARLIEST, /* the first sharer, or one of those that tie with it */
    HW_SOURCE_STATED,   /* the first sharer, though the times do not say so */
    HW_SOURCE_MISSING,  /* none of the sharers: the first of them reshared someone unknown */
    HW_SOURCE_UNSURE    /* the order does not tell, as when an original post has no time */
} hw_source_kind;

struct hw_history {
    atomic_size_t references;
    hw_ids accounts; /* numbered by first mention */
    hw_ids names;    /* each cascade's id, under the cascade's own number */
    uint32_t count;
    uint32_t unnamed; /* the last number that was given after HW_UNNAMED */
    uint8_t *source;  /* for each cascade, its hw_source_kind */
    uint8_t *origin;  /* and its hw_cascade_origin */
    uint32_t *start;  /* a cascade's shares are start[cascade] to start[cascade + 1]; never none */
    /* For each share. All but `account` are NULL when no share has one. */
    uint32_t *account;
    double *time;      /* or NAN */
    float *span;       /* as hw_sharer's */
    uint32_t *via;     /* the earlier share of the same cascade that it reshared, or HW_NO_NODE */
    uint8_t *zoneless; /* as hw_sharer's */
    uint8_t *reshare;  /* it reshares or quotes a post, perhaps one by someone unknown */
    /* A cascade that an import made has a note: its label, a NUL and its link. The note runs from
     * note_start[cascade] to note_start[cascade + 1]. Both are NULL when no cascade has one. */
    char *notes;
    uint64_t *note_start;

    /* With an increment, all of the above is borrowed from `base`. */
    hw_history *base;
    hw_history *recent; /* the cascades since, which are numbered from `count` */
    uint32_t *gone;     /* the base's cascades that were deleted or changed since, ascending */
    uint32_t gone_count;
};

/* Empty unless an import made the cascade, or one that it replaced. */
static inline hw_text hw_history_note(const hw_history *history, uint32_t cascade) {
    if (!history->note_start)
        return (hw_text){"", 0};
    const uint64_t *start = history->note_start + cascade;
    return (hw_text){history->notes + start[0], start[1] - start[0]};
}

static inline bool hw_history_is_imported(const hw_history *history, uint32_t cascade) {
    return history->origin[cascade] != HW_ORIGIN_GIVEN && hw_history_note(history, cascade).length;
}

static inline uint32_t hw_history_size(const hw_history *history, uint32_t cascade) {
    return history->start[cascade + 1] - history->start[cascade];
}

static inline uint32_t hw_history_via(const hw_history *history, uint32_t share) {
    return history->via ? history->via[share] : HW_NO_NODE;
}

/* Whether a sharer posted the message as their own, as far as the data tells. */
static inline bool hw_history_is_own(const hw_history *history, uint32_t share) {
    return hw_history_via(history, share) == HW_NO_NODE &&
           !(history->reshare && history->reshare[share]);
}

/* The history whose fields describe a cascade that hw_history_require gave, and its number there.
 */
const hw_history *hw_history_layer(const hw_history *history, uint32_t *cascade);

/* Whether a share that is not its cascade's first may as well have come before the previous one. */
static inline bool hw_history_tied(const hw_history *history, uint32_t cascade, uint32_t share) {
    if (!history->time || history->time[share] != history->time[share - 1])
        return false;
    if (share == history->start[cascade] + 1 && history->source[cascade] == HW_SOURCE_STATED)
        return false;
    return hw_history_via(history, share) == HW_NO_NODE;
}

/* How many of a cascade's first sharers may have started it: 1 unless they tie, and 0 if its source
 * is missing or unsure. Such a cascade teaches nothing about who starts messages. */
uint32_t hw_history_starters(const hw_history *history, uint32_t cascade);

/* The cascade with that id, or HW_NO_NODE. `history` may be NULL. O(1). */
uint32_t hw_history_find(const hw_history *history, hw_text id);
/* The same in the history as it is now, with its increment. */
uint32_t hw_history_locate(const hw_history *history, hw_text id);
/* Whether two cascades have the same sharers in the same order, with the same times and `via`. */
bool hw_history_same_shares(const hw_history *history, uint32_t cascade, const hw_history *other,
                            uint32_t its);
/* Whether an id is empty or of the form that HW_UNNAMED makes. */
bool hw_history_is_unnamed(hw_text id);

/* A new history of the cascades whose `group` is not `left_out`. It keeps no trace of the rest. */
hw_status hw_history_without(hw_context *ctx, const hw_history *history, const uint32_t *group,
                             uint32_t left_out, hw_history **rest);

/* For qsort and bsearch on numbers of cascades. */
int hw_history_compare_numbers(const void *left, const void *right);

/* For those who build a history: how much it is to hold. */
typedef struct hw_history_room {
    size_t cascades, shares, note_bytes;
    bool time, span, via, zoneless, reshare;
} hw_history_room;

/* An empty history with one reference, or NULL. hw_history_release frees it at any stage. */
hw_history *hw_history_create(hw_context *ctx);
/* Allocates the arrays of an empty history. */
hw_status hw_history_make_room(hw_context *ctx, hw_history *history, hw_history_room room);
/* Gives the next cascade its id, which must be new; an empty one is made up. */
hw_status hw_history_name_next(hw_context *ctx, hw_history *history, hw_text id);
/* Cuts the array whose pointer is at `array`, unless that is NULL, to `count` items. */
hw_status hw_history_trim(hw_context *ctx, void *array, size_t count, size_t size);
/* Fails with `body_too_large`. */
hw_status hw_history_refuse_size(hw_context *ctx);

enum {
    HW_MOST_SHARES = (1 << 30) - 1
};

#endif
