/* Brings a history into line with the messages that were grouped again. A cascade keeps its id for
 * as long as it keeps any of its posts, and keeps its place for as long as it stays the same. One
 * that was sent by hand is never touched. */
#include <inttypes.h>
#include <stdio.h>

#include "history/posts/regrouping.h"
#include "history/recent.h"

enum {
    LEAST_SHARERS = 2, /* a post that nobody else shared has not spread */
    LONGEST_POST_ID = 40
};

/* A cascade that stored records were in. */
typedef struct former_cascade {
    bool touched; /* its records are affected */
    bool divided; /* they are no longer all in one cascade */
    bool claimed; /* a cascade inherits its id */
    bool stays;   /* the history has it just as it is now */
    uint32_t size;
    int64_t oldest; /* the number of its oldest record that is still in a cascade */
    uint32_t now;   /* that cascade, or HW_NO_NODE */
} former_cascade;

typedef struct reviser {
    hw_regrouping *work;
    const hw_history *older;
    former_cascade *formers;
    uint32_t *heir_of; /* for each cascade that was made, the former whose id it has; or none */
    bool *present;     /* likewise: the older history has it */
    uint32_t *sizes;   /* likewise: how many records it has */
} reviser;

static hw_status write_notes(hw_context *ctx, const hw_listing *listing, hw_history *made) {
    hw_buffer notes = {.ctx = ctx};
    made->note_start = hw_alloc_zero(ctx, (size_t)made->count + 1, sizeof *made->note_start);
    for (uint32_t i = 0; made->note_start && i < made->count; i++) {
        char room[HW_LABEL_BYTES];
        hw_text label = hw_post_label(listing->posts[i].text, room), link = listing->posts[i].link;
        hw_buffer_append(&notes, label.data, label.length);
        hw_buffer_append(&notes, "", 1);
        hw_buffer_append(&notes, link.data, link.length);
        made->note_start[i + 1] = notes.length;
    }
    hw_buffer_append(&notes, "", 1); /* so that there is a block, even with no cascades */
    made->notes = notes.data;
    return made->note_start && !notes.failed ? HW_OK : HW_ERR_MEMORY;
}

static hw_status make_cascades(hw_context *ctx, hw_regrouping *work) {
    hw_grouping *grouping = &work->grouping;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < grouping->order_count; i++)
        if (hw_is_affected(work, grouping->order[i]))
            grouping->order[kept++] = grouping->order[i];
    grouping->order_count = kept;
    HW_TRY(hw_grouping_list(ctx, grouping, LEAST_SHARERS, &work->listing));
    HW_TRY(hw_draft_finish(ctx, &work->draft, &work->made, NULL));
    hw_free(work->draft.shares);
    work->draft.shares = NULL;
    hw_ids_clear(&work->made->names);
    work->made->unnamed = 0;
    return write_notes(ctx, &work->listing, work->made);
}

static void note_record(const reviser *self, uint32_t record, uint32_t former, int64_t number) {
    if (!hw_is_affected(self->work, record))
        return;
    uint32_t now = hw_cascade_of(self->work, record);
    if (now != HW_NO_NODE)
        self->sizes[now]++;
    if (former == HW_NO_NODE)
        return;
    former_cascade *was = &self->formers[former];
    if (!was->touched)
        *was = (former_cascade){.touched = true, .oldest = INT64_MAX, .now = HW_NO_NODE};
    was->divided |= now == HW_NO_NODE || (was->now != HW_NO_NODE && was->now != now);
    was->size++;
    if (now != HW_NO_NODE && number < was->oldest) {
        was->oldest = number;
        was->now = now;
    }
}

/* Where cascades merge, the id of the oldest record lives on; where one splits, that record has it.
 */
static void inherit_ids(const reviser *self) {
    const hw_regrouping *work = self->work;
    const uint32_t *upgraded = work->posts->former;
    for (uint32_t i = 0; i < work->fresh; i++)
        note_record(self, i, upgraded ? upgraded[i] : HW_NO_NODE, i);
    for (uint32_t i = work->fresh; i < work->posts->count; i++)
        note_record(self, i, hw_stored_of(work, i)->former, hw_stored_of(work, i)->number);
    memset(self->heir_of, 0xFF, work->made->count * sizeof *self->heir_of);
    for (uint32_t former = 0; former < work->formers.count; former++) {
        const former_cascade *was = &self->formers[former];
        if (!was->touched || was->now == HW_NO_NODE)
            continue;
        uint32_t *heir_of = &self->heir_of[was->now];
        if (*heir_of == HW_NO_NODE || was->oldest < self->formers[*heir_of].oldest)
            *heir_of = former;
    }
    for (uint32_t cascade = 0; cascade < work->made->count; cascade++)
        if (self->heir_of[cascade] != HW_NO_NODE)
            self->formers[self->heir_of[cascade]].claimed = true;
}

static bool is_imported(const hw_history *history, uint32_t cascade) {
    history = hw_history_layer(history, &cascade);
    return hw_history_is_imported(history, cascade);
}

static bool is_identical(const hw_history *older, uint32_t stored, const hw_history *made,
                         uint32_t cascade) {
    if (!hw_history_same_shares(older, stored, made, cascade))
        return false;
    older = hw_history_layer(older, &stored);
    for (uint32_t i = 0; i < hw_history_size(made, cascade); i++) {
        uint32_t one = older->start[stored] + i, other = made->start[cascade] + i;
        if (hw_history_is_own(older, one) != hw_history_is_own(made, other) ||
            (older->span ? older->span[one] : 0) != (made->span ? made->span[other] : 0) ||
            (older->zoneless && older->zoneless[one]) != (made->zoneless && made->zoneless[other]))
            return false;
    }
    return older->origin[stored] == made->origin[cascade] &&
           hw_text_compare(hw_history_note(older, stored), hw_history_note(made, cascade)) == 0;
}

/* Tells whether a cascade can have that id, and if so notes what the older history has under it. A
 * cascade that was sent by hand stands for an imported one that is the same, or that it replaced
 * and that has not changed since. */
static bool take_id(const reviser *self, uint32_t cascade, hw_text id) {
    const hw_regrouping *work = self->work;
    if (hw_history_is_unnamed(id) || hw_ids_find(&work->made->names, id) != HW_NO_NODE)
        return false;
    uint32_t former = hw_ids_find(&work->formers, id), stored = hw_history_locate(self->older, id);
    former_cascade *was = former == HW_NO_NODE ? NULL : &self->formers[former];
    if (was && (!was->touched || (was->claimed && self->heir_of[cascade] != former)))
        return false;
    if (stored != HW_NO_NODE && !is_imported(self->older, stored)) {
        bool unchanged = was && self->heir_of[cascade] == former && !was->divided &&
                         was->size == self->sizes[cascade];
        self->present[cascade] =
            unchanged || hw_history_same_shares(self->older, stored, work->made, cascade);
        return self->present[cascade];
    }
    if (!was)
        return stored == HW_NO_NODE;
    was->now = cascade;
    was->stays = stored != HW_NO_NODE && is_identical(self->older, stored, work->made, cascade);
    self->present[cascade] = was->stays;
    return true;
}

/* The id that the file states, else that of the first post if it is short, else a hash. */
static hw_text usual_id(const hw_regrouping *work, uint32_t cascade, char hash[static 17]) {
    const hw_posts *posts = work->posts;
    uint32_t first = work->listing.posts[cascade].first;
    uint32_t stated = hw_grouping_stated(&work->grouping, first);
    if (stated != HW_NO_NODE)
        return hw_ids_text(&posts->topics, stated);
    hw_text id = hw_posts_strings(posts, first).id;
    if (id.length && id.length <= LONGEST_POST_ID && !memchr(id.data, '/', id.length))
        return id;
    snprintf(hash, 17, "%012" PRIx64, posts->items[first].key >> 16);
    return hw_text_of(hash);
}

static hw_status settle_id(hw_context *ctx, const reviser *self, uint32_t cascade) {
    hw_regrouping *work = self->work;
    char hash[17], numbered[2 * LONGEST_POST_ID + 24];
    uint32_t former = self->heir_of[cascade], added = 0;
    hw_text id =
        former == HW_NO_NODE ? usual_id(work, cascade, hash) : hw_ids_text(&work->formers, former);
    hw_text stem = id.length > LONGEST_POST_ID ? hw_text_of("cascade") : id;
    for (uint64_t number = 2; !take_id(self, cascade, id); number++) {
        /* After a few tries, the cascade's own number keeps the search short. */
        uint64_t suffix = number < 10 ? number : number + 10 * (uint64_t)cascade;
        snprintf(numbered, sizeof numbered, "%.*s-%" PRIu64, HW_QUOTE(stem), suffix);
        id = hw_text_of(numbered);
    }
    return hw_ids_add(ctx, &work->made->names, id, &added);
}

static hw_text first_account(const hw_history *history, uint32_t cascade) {
    history = hw_history_layer(history, &cascade);
    return hw_ids_text(&history->accounts, history->account[history->start[cascade]]);
}

static void note_source(const reviser *self, uint32_t stored, uint32_t now, hw_regrouped *result) {
    const hw_regrouping *work = self->work;
    if (now == HW_NO_NODE || !work->job.report)
        return;
    hw_text was = first_account(self->older, stored), is = first_account(work->made, now);
    if (hw_text_compare(was, is) == 0)
        return;
    work->job.report->changed_sources++;
    hw_cascade_summary summary = hw_history_summarise(work->made, now);
    if (result->changed_count < HW_SOURCE_CHANGES)
        result->changed[result->changed_count++] =
            (hw_source_change){summary.id, summary.label, was, is};
}

/* Lists the older history's cascades that are to go, and gives their number. */
static size_t list_dropped(const reviser *self, uint32_t *dropped, hw_regrouped *result) {
    const hw_regrouping *work = self->work;
    uint32_t deleted =
        work->job.deleted.length ? hw_history_locate(self->older, work->job.deleted) : HW_NO_NODE;
    size_t count = 0;
    for (uint32_t former = 0; former < work->formers.count; former++) {
        const former_cascade *was = &self->formers[former];
        if (!was->touched || was->stays)
            continue;
        uint32_t stored = hw_history_locate(self->older, hw_ids_text(&work->formers, former));
        if (stored == HW_NO_NODE || stored == deleted || !is_imported(self->older, stored))
            continue;
        dropped[count++] = stored;
        note_source(self, stored, was->now, result);
    }
    if (deleted != HW_NO_NODE)
        dropped[count++] = deleted;
    return count;
}

static hw_status revise(hw_context *ctx, hw_regrouping *work, hw_regrouped *result) {
    uint32_t count = work->made->count;
    reviser self = {work,
                    work->job.history,
                    hw_scratch_zero(ctx, work->formers.count, sizeof *self.formers),
                    hw_scratch(ctx, count, sizeof *self.heir_of),
                    hw_scratch_zero(ctx, count, sizeof *self.present),
                    hw_scratch_zero(ctx, count, sizeof *self.sizes)};
    uint32_t *dropped = hw_scratch(ctx, (size_t)work->formers.count + 1, sizeof *dropped);
    if (!self.formers || !self.heir_of || !self.present || !self.sizes || !dropped)
        return HW_ERR_MEMORY;
    inherit_ids(&self);
    bool adds = false;
    for (uint32_t cascade = 0; cascade < count; cascade++) {
        HW_TRY(settle_id(ctx, &self, cascade));
        adds |= !self.present[cascade];
    }
    size_t dropped_count = list_dropped(&self, dropped, result);
    if (adds || dropped_count)
        return hw_history_revise(ctx, work->job.history, dropped, dropped_count,
                                 (hw_history_part){work->made, .dropped = self.present},
                                 &work->newer);
    work->newer = hw_history_retain(work->job.history);
    return HW_OK;
}

hw_status hw_regroup_revise(hw_context *ctx, hw_regrouping *work, hw_regrouped *result) {
    HW_TRY(make_cascades(ctx, work));
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = revise(ctx, work, result);
    hw_scratch_release(ctx, mark);
    return status;
}
