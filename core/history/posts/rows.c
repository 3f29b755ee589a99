/* The rows that a regrouping leaves. A stored row is written again only if it has changed. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "history/posts/regrouping.h"

/* All is in scratch. */
struct hw_row_plan {
    int64_t *number;   /* for each record */
    int64_t *cluster;  /* for each record that leads a cluster, the least number in it */
    int64_t *opener;   /* for each cascade, the least number of a shown row in it */
    int64_t *text;     /* for each of the posts' texts, its number or 0 */
    int64_t *account;  /* for each account, its hw_account_key or 0 */
    uint32_t *variant; /* for each main record: what tells its post from others of that key */
    uint32_t *reshares;
    uint32_t *written;
};

static bool is_kept(const hw_regrouping *work, uint32_t record) {
    return !(work->posts->items[record].flags & HW_POST_GONE) && hw_is_affected(work, record);
}

/* A post that is known only by its id, or as one that a reply answers, is not worth showing. */
static bool is_shown(const hw_regrouping *work, uint32_t record) {
    uint32_t post = work->grouping.main[record];
    if (post == HW_NO_NODE || hw_grouping_worded(&work->grouping, post) != record)
        return false;
    unsigned flags = work->posts->items[post].flags;
    if (!(flags & HW_POST_NAMED) || work->posts->items[record].words != HW_NO_NODE)
        return true;
    return work->grouping.account[post] != HW_UNKNOWN_PERSON &&
           (!(flags & HW_POST_ASIDE) || hw_cascade_of(work, post) != HW_NO_NODE);
}

static void keep_least(int64_t *least, int64_t number) {
    if (!*least || number < *least)
        *least = number;
}

static void number_rows(hw_regrouping *work) {
    const struct hw_row_plan *plan = work->plan;
    const hw_grouping *grouping = &work->grouping;
    for (uint32_t i = 0; i < work->posts->count; i++) {
        if (!is_kept(work, i))
            continue;
        plan->number[i] = i < work->fresh ? work->job.next_post + work->changes.new_rows++
                                          : hw_stored_of(work, i)->number;
        keep_least(&plan->cluster[hw_set_of(grouping->cluster, i)], plan->number[i]);
        if (hw_cascade_of(work, i) != HW_NO_NODE && is_shown(work, i))
            keep_least(&plan->opener[hw_cascade_of(work, i)], plan->number[i]);
    }
    for (uint32_t i = grouping->order_count; i-- > 0;) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        if (parent != HW_NO_NODE)
            plan->reshares[parent] +=
                plan->reshares[post] + is_shown(work, hw_grouping_worded(grouping, post));
    }
}

/* A post's oldest stored record that had an account, or NULL. */
static const hw_stored_record *oldest_record(const hw_regrouping *work, uint32_t post) {
    const hw_stored_record *oldest = NULL;
    for (uint32_t at = post; at != HW_NO_NODE; at = work->grouping.next[at]) {
        if (at < work->fresh || hw_stored_of(work, at)->listed == HW_NO_NODE)
            continue;
        if (!oldest || hw_stored_of(work, at)->number < oldest->number)
            oldest = hw_stored_of(work, at);
    }
    return oldest;
}

/* A row's number stands for another post in another file, so such a post's key has its author too.
 */
static uint32_t usual_variant(const hw_posts *posts, const hw_post *post) {
    if (post->flags & HW_POST_WIDE_ID)
        return 0;
    hw_text author =
        hw_posts_spell(&posts->names, post->id == HW_NO_NODE ? post->handle : post->id);
    uint64_t hash =
        hw_post_hash(author, hw_post_hash(hw_posts_spell(&posts->topics, post->platform), 0));
    return (uint32_t)(hash >> 40) + 1;
}

/* A post keeps the key that it has been shown under, so those that have one choose first. */
static hw_status choose_variants(hw_context *ctx, const hw_regrouping *work) {
    const hw_grouping *grouping = &work->grouping;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_map taken;
    HW_TRY(hw_map_scratch(ctx, grouping->order_count, &taken));
    for (int round = work->posts->count > work->fresh ? 0 : 1; round < 2; round++) {
        for (uint32_t i = 0; i < grouping->order_count; i++) {
            uint32_t post = grouping->order[i];
            const hw_post *record = &work->posts->items[post];
            const hw_stored_record *oldest = oldest_record(work, post);
            if ((oldest != NULL) == round)
                continue;
            uint32_t variant = oldest ? oldest->variant : usual_variant(work->posts, record);
            while (hw_map_add(&taken, hw_mix(record->key) + variant, post) != post)
                variant = (uint32_t)hw_mix(variant + hw_post_rank(record) + 1);
            work->plan->variant[post] = variant;
        }
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

void hw_regroup_found_text(hw_regrouping *work, int64_t number, hw_text text) {
    uint32_t words = hw_ids_find(&work->posts->texts, text);
    if (words != HW_NO_NODE)
        work->plan->text[words] = number;
}

static hw_status number_texts(hw_context *ctx, hw_regrouping *work) {
    const hw_posts *posts = work->posts;
    hw_row_changes *changes = &work->changes;
    int64_t *numbers = work->plan->text;
    for (uint32_t i = work->fresh; i < posts->count; i++)
        if (posts->items[i].words != HW_NO_NODE)
            numbers[posts->items[i].words] = hw_stored_of(work, i)->text_number;
    for (uint32_t i = 0; work->job.find && i < work->fresh; i++) {
        uint32_t words = posts->items[i].words;
        if (words != HW_NO_NODE && !numbers[words])
            HW_TRY(hw_numbers_add(ctx, &work->question,
                                  hw_post_key(HW_KEY_TEXT, hw_ids_text(&posts->texts, words))));
    }
    HW_TRY(hw_regroup_ask(ctx, work, HW_FIND_TEXTS, HW_REACH_NONE));
    changes->texts = hw_scratch(ctx, posts->texts.count, sizeof *changes->texts);
    if (!changes->texts)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < work->fresh; i++) {
        uint32_t words = posts->items[i].words;
        if (words == HW_NO_NODE || numbers[words] || !is_kept(work, i))
            continue;
        numbers[words] = work->job.next_text + (int64_t)changes->text_count;
        changes->texts[changes->text_count++] = hw_ids_text(&posts->texts, words);
    }
    return HW_OK;
}

/* Fills in what all of a post's records tell, for the row that is shown. */
static void describe_post(hw_regrouping *work, uint32_t post, uint32_t record, hw_filed_post *row) {
    const hw_grouping *grouping = &work->grouping;
    const hw_posts *posts = work->posts;
    const hw_post *dated = &posts->items[grouping->dated[post]];
    uint32_t parent = grouping->parent[post], cascade = hw_cascade_of(work, post);
    row->shown = true;
    row->time = dated->time;
    row->span = dated->span;
    row->kind = grouping->kind[post];
    row->reshares = work->plan->reshares[post];
    if (parent != HW_NO_NODE)
        row->parent = work->plan->number[hw_grouping_worded(grouping, parent)];
    if (cascade != HW_NO_NODE && work->plan->opener[cascade] == row->number)
        row->opens = hw_post_key(HW_KEY_CASCADE, row->cascade);
    row->marks = (dated->flags & HW_POST_ZONELESS ? HW_MARK_ZONELESS : 0) |
                 (posts->items[record].flags & HW_POST_CUT ? HW_MARK_CUT : 0) |
                 (posts->items[post].flags & HW_POST_NAMED ? HW_MARK_NAMED : 0);
    for (uint32_t at = post; at != HW_NO_NODE; at = grouping->next[at]) {
        const hw_post *one = &posts->items[at];
        hw_post_strings strings = hw_posts_strings(posts, at);
        row->id = row->id.length ? row->id : strings.id;
        row->url = row->url.length ? row->url : strings.url;
        if (!row->platform.length)
            row->platform = hw_posts_spell(&posts->topics, one->platform);
        if (row->followers < 0 && one->followers != HW_NO_NODE)
            row->followers = one->followers;
        row->marks |= one->flags & HW_POST_DELETED ? HW_MARK_DELETED : 0;
    }
    hw_text rest = hw_grouping_links(grouping, post, false), given, compared;
    for (work->links.length = 0; hw_post_next_link(&rest, &given, &compared);)
        hw_buffer_append(&work->links, given.data, given.length + 1);
    row->links = (hw_text){work->links.data, work->links.length};
}

static int64_t hash_row(const hw_filed_post *row) {
    const int64_t numbers[] = {row->variant, row->cluster,   row->shown,
                               row->opens,   row->kind,      row->text_number,
                               row->parent,  row->followers, row->marks};
    const double times[] = {isnan(row->time) ? INFINITY : row->time, row->span};
    const hw_text texts[] = {{(const char *)numbers, sizeof numbers},
                             {(const char *)times, sizeof times},
                             row->reading,
                             row->account,
                             row->cascade,
                             row->id,
                             row->platform,
                             row->url,
                             row->links};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        hash = hw_mix(hash) + (texts[i].length ? hw_post_hash(texts[i], 0) : 1);
    return (int64_t)hash;
}

static hw_status make_row(hw_regrouping *work, uint32_t record, hw_filed_post *row) {
    const struct hw_row_plan *plan = work->plan;
    const hw_post *own = &work->posts->items[record];
    const hw_ids *accounts = &work->draft.accounts;
    uint32_t post = work->grouping.main[record], named = work->named[record];
    uint32_t account = post == HW_NO_NODE ? named : work->grouping.account[post];
    int64_t serial = work->job.report ? (int64_t)work->job.report->serial : own->file;
    *row = (hw_filed_post){
        .number = plan->number[record],
        .import = record < work->fresh ? serial : hw_stored_of(work, record)->import,
        .key = (int64_t)own->key,
        .variant = post == HW_NO_NODE ? 0 : plan->variant[post],
        .cluster = plan->cluster[hw_set_of(work->grouping.cluster, record)],
        .text_number = own->words == HW_NO_NODE ? 0 : plan->text[own->words],
        .cascade = hw_posts_spell(&work->made->names, hw_cascade_of(work, record)),
        .followers = -1,
        .time = NAN};
    bool shown = is_shown(work, record);
    if (shown)
        describe_post(work, post, record, row);
    /* A row that is not shown is filed under its own account, so that renaming that finds it. */
    if (!shown && named != HW_UNKNOWN_PERSON)
        account = named;
    if (account != HW_UNKNOWN_PERSON) {
        row->account = hw_ids_text(accounts, account);
        if (!plan->account[account])
            plan->account[account] = hw_account_key(row->account);
        row->account_key = plan->account[account];
    }
    bool differs = named != HW_UNKNOWN_PERSON && named != account;
    work->reading.length = 0;
    hw_post_encode(work->posts, record, hw_posts_spell(accounts, differs ? named : HW_NO_NODE),
                   &work->reading);
    if (work->reading.failed || work->links.failed)
        return HW_ERR_MEMORY;
    row->reading = (hw_text){work->reading.data, work->reading.length};
    row->state = hash_row(row);
    return HW_OK;
}

hw_status hw_regroup_row(hw_regrouping *work, size_t index, hw_filed_post *row) {
    assert(index < work->changes.written);
    return make_row(work, work->plan->written[index], row);
}

static hw_status plan_stored(hw_context *ctx, hw_regrouping *work, uint32_t record) {
    const hw_stored_record *stored = hw_stored_of(work, record);
    hw_row_changes *changes = &work->changes;
    if (work->posts->items[record].flags & HW_POST_GONE) {
        changes->lost_rows++;
        return hw_numbers_add(ctx, &changes->removed, stored->number);
    }
    bool by_text = work->job.after.by_text;
    if (by_text != work->job.before.by_text)
        HW_TRY(hw_regroup_file(ctx, work->posts, record, stored->number, false, true,
                               by_text ? &changes->keys_added : &changes->keys_removed));
    hw_filed_post row;
    HW_TRY(make_row(work, record, &row));
    if (row.state != stored->state) {
        work->plan->written[changes->written++] = record;
        return hw_numbers_add(ctx, &changes->removed, stored->number);
    }
    if (row.reshares == stored->reshares)
        return hw_check(ctx);
    HW_TRY(hw_numbers_add(ctx, &changes->recounted, stored->number));
    return hw_numbers_add(ctx, &changes->recounted, row.reshares);
}

/* Both pairs and forms begin with their key. */
static int compare_keys(const void *left, const void *right) {
    const int64_t *one = left, *other = right;
    if (one[0] != other[0])
        return one[0] < other[0] ? -1 : 1;
    return (one[1] > other[1]) - (one[1] < other[1]);
}

static hw_filed_form file_form(const hw_regrouping *work, const hw_form *form) {
    const hw_posts *posts = work->posts;
    hw_filed_form filed = {.serial = form->serial,
                           .uses = form->uses > 0 ? form->uses : 0,
                           .flags = form->flags,
                           .platform = hw_posts_spell(&posts->topics, form->platform),
                           .id = hw_posts_spell(&posts->names, form->id),
                           .handle = hw_posts_spell(&posts->names, form->handle),
                           .name = hw_posts_spell(&work->draft.accounts, form->account)};
    filed.key = hw_account_key(filed.handle.length ? filed.handle : filed.id);
    if (filed.handle.length && filed.id.length)
        filed.id_key = hw_account_key(filed.id);
    filed.form = (int64_t)hw_post_hash(
        filed.handle, hw_post_hash(filed.id, hw_post_hash(filed.platform, form->flags)));
    return filed;
}

static hw_status plan_forms(hw_context *ctx, hw_regrouping *work) {
    const hw_naming *naming = &work->naming;
    hw_row_changes *changes = &work->changes;
    changes->forms = hw_scratch(ctx, naming->count, sizeof *changes->forms);
    if (!changes->forms)
        return HW_ERR_MEMORY;
    for (const hw_form *form = naming->items; form < naming->items + naming->count; form++)
        if (form->uses != form->stored_uses ||
            (form->uses > 0 && form->account != form->stored_account))
            changes->forms[changes->form_count++] = file_form(work, form);
    qsort(changes->forms, changes->form_count, sizeof *changes->forms, compare_keys);
    return hw_check(ctx);
}

static hw_status begin_plan(hw_context *ctx, hw_regrouping *work) {
    uint32_t count = work->posts->count;
    struct hw_row_plan *plan = work->plan = hw_scratch(ctx, 1, sizeof *plan);
    if (!plan)
        return HW_ERR_MEMORY;
    *plan = (struct hw_row_plan){
        .number = hw_scratch(ctx, count, sizeof *plan->number),
        .cluster = hw_scratch_zero(ctx, count, sizeof *plan->cluster),
        .opener = hw_scratch_zero(ctx, work->made->count, sizeof *plan->opener),
        .text = hw_scratch_zero(ctx, work->posts->texts.count, sizeof *plan->text),
        .account = hw_scratch_zero(ctx, work->draft.accounts.count, sizeof *plan->account),
        .variant = hw_scratch(ctx, count, sizeof *plan->variant),
        .reshares = hw_scratch_zero(ctx, count, sizeof *plan->reshares),
        .written = hw_scratch(ctx, count, sizeof *plan->written)};
    bool failed = !plan->number || !plan->cluster || !plan->opener || !plan->text ||
                  !plan->account || !plan->variant || !plan->reshares || !plan->written;
    return failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_regroup_changes(hw_context *ctx, hw_regrouping *work, const hw_row_changes **changes) {
    hw_row_changes *made = &work->changes;
    *changes = made;
    HW_TRY(begin_plan(ctx, work));
    number_rows(work);
    HW_TRY(choose_variants(ctx, work));
    HW_TRY(number_texts(ctx, work));
    for (uint32_t i = work->fresh; i < work->posts->count; i++)
        if (hw_is_affected(work, i))
            HW_TRY(plan_stored(ctx, work, i));
    for (uint32_t i = 0; i < work->fresh; i++) {
        if (!is_kept(work, i))
            continue;
        work->plan->written[made->written++] = i;
        HW_TRY(hw_regroup_file(ctx, work->posts, i, work->plan->number[i], true,
                               work->job.after.by_text, &made->keys_added));
    }
    hw_numbers *lists[] = {&made->keys_added, &made->keys_removed};
    for (size_t i = 0; i < 2; i++)
        if (lists[i]->count)
            qsort(lists[i]->items, lists[i]->count / 2, 2 * sizeof(int64_t), compare_keys);
    return plan_forms(ctx, work);
}
