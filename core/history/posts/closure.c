/* Loading what a change touches.
 *
 * A cluster holds all the records that bear on each other: those of one key, a post and its parent,
 * and a family of copies. So the store is asked only for the clusters that a new record's keys lead
 * to. Copies need more: text/copies.h groups a family rightly only beside its neighbours, which
 * share a link or a sketch's key with it. Those are loaded as context, and become affected if the
 * grouping puts them in a family with affected records. */
#include <stdlib.h>

#include "base/random.h"
#include "history/posts/regrouping.h"

hw_status hw_numbers_add(hw_context *ctx, hw_numbers *numbers, int64_t number) {
    HW_TRY(hw_reserve(ctx, &numbers->items, &numbers->capacity, numbers->count + 1,
                      sizeof *numbers->items));
    numbers->items[numbers->count++] = number;
    return HW_OK;
}

hw_status hw_regroup_found_cluster(hw_context *ctx, hw_regrouping *work, int64_t cluster) {
    hw_map *places = &work->cluster_places;
    if (places->count == places->room)
        HW_TRY(hw_map_reserve(ctx, places, 2 * places->count + 64));
    HW_TRY(hw_reserve(ctx, &work->clusters, &work->cluster_capacity,
                      (size_t)work->cluster_count + 1, sizeof *work->clusters));
    uint32_t place = hw_map_add(places, (uint64_t)cluster, work->cluster_count);
    if (place == work->cluster_count)
        work->clusters[work->cluster_count++] = (hw_cluster){.number = cluster};
    if (work->clusters[place].reach < work->finding)
        work->clusters[place].reach = work->finding;
    return hw_check(ctx);
}

hw_status hw_regroup_found_post(hw_context *ctx, hw_regrouping *work, const hw_filed_post *post) {
    hw_posts *posts = work->posts;
    uint32_t record = posts->count;
    HW_TRY(hw_reserve(ctx, &work->stored, &work->stored_capacity, (size_t)record - work->fresh + 1,
                      sizeof *work->stored));
    HW_TRY(hw_reserve(ctx, &work->named, &work->named_capacity, (size_t)record + 1,
                      sizeof *work->named));
    hw_stored_record *stored = hw_stored_of(work, record);
    *stored = (hw_stored_record){post->number,
                                 post->import,
                                 post->state,
                                 post->reshares,
                                 post->text_number,
                                 hw_map_get(&work->cluster_places, (uint64_t)post->cluster),
                                 .variant = (uint32_t)post->variant};
    assert(stored->cluster != HW_MAP_ABSENT);
    hw_text name;
    HW_TRY(hw_post_decode(ctx, posts, (uint64_t)post->key, post->reading, &name));
    HW_TRY(hw_posts_number(ctx, &posts->texts, post->text, &posts->items[record].words));
    HW_TRY(hw_posts_number(ctx, &work->formers, post->cascade, &stored->former));
    HW_TRY(hw_posts_number(ctx, &work->draft.accounts, post->account, &stored->listed));
    uint32_t *named = &work->named[record];
    HW_TRY(hw_posts_number(ctx, &work->draft.accounts, name, named));
    if (*named == HW_NO_NODE)
        *named = stored->listed;
    if (*named == HW_NO_NODE || !hw_post_has_author(&posts->items[record]))
        *named = HW_UNKNOWN_PERSON;
    return hw_check(ctx);
}

hw_status hw_regroup_found_form(hw_context *ctx, hw_regrouping *work, const hw_filed_form *form) {
    hw_posts *posts = work->posts;
    hw_post post = {.flags = (uint16_t)form->flags};
    uint32_t place = 0;
    HW_TRY(hw_posts_number(ctx, &posts->topics, form->platform, &post.platform));
    HW_TRY(hw_posts_number(ctx, &posts->names, form->id, &post.id));
    HW_TRY(hw_posts_number(ctx, &posts->names, form->handle, &post.handle));
    HW_TRY(hw_naming_add(ctx, &work->naming, &post, form->serial, &place));
    if (place == HW_NO_NODE || work->naming.items[place].stored_uses)
        return HW_OK;
    hw_form *found = &work->naming.items[place];
    found->serial = form->serial;
    found->stored_uses = form->uses;
    found->uses += form->uses;
    return hw_posts_number(ctx, &work->draft.accounts, form->name, &found->stored_account);
}

static int compare_numbers(const void *left, const void *right) {
    int64_t one = *(const int64_t *)left, other = *(const int64_t *)right;
    return (one > other) - (one < other);
}

/* In order and each once, which is how an index is read fastest. */
static hw_status put_question(hw_regrouping *work, hw_lookup what) {
    int64_t *items = work->question.items;
    size_t count = work->question.count, distinct = 0;
    work->question.count = 0;
    if (!count || !work->job.find)
        return HW_OK;
    qsort(items, count, sizeof *items, compare_numbers);
    for (size_t i = 0; i < count; i++)
        if (!distinct || items[i] != items[distinct - 1])
            items[distinct++] = items[i];
    return work->job.find(work->job.find_state, what, items, distinct, work);
}

hw_status hw_regroup_ask(hw_context *ctx, hw_regrouping *work, hw_lookup what,
                         hw_cluster_reach reach) {
    work->finding = reach;
    HW_TRY(put_question(work, what));
    while (work->clusters_loaded < work->cluster_count)
        HW_TRY(
            hw_numbers_add(ctx, &work->question, work->clusters[work->clusters_loaded++].number));
    return put_question(work, HW_FIND_POSTS);
}

static hw_status ask_of_names(hw_context *ctx, hw_regrouping *work, hw_map *asked, uint32_t form) {
    const uint32_t names[] = {work->naming.items[form].id, work->naming.items[form].handle};
    for (size_t i = 0; i < 2; i++) {
        if (names[i] == HW_NO_NODE)
            continue;
        int64_t key = hw_account_key(hw_ids_text(&work->posts->names, names[i]));
        if (hw_map_get(asked, (uint64_t)key) != HW_MAP_ABSENT)
            continue;
        if (asked->count == asked->room)
            HW_TRY(hw_map_reserve(ctx, asked, 2 * asked->count + 64));
        hw_map_add(asked, (uint64_t)key, 0);
        HW_TRY(hw_numbers_add(ctx, &work->question, key));
    }
    return HW_OK;
}

hw_status hw_regroup_load_forms(hw_context *ctx, hw_regrouping *work) {
    hw_map asked = {0};
    hw_status status = HW_OK;
    for (uint32_t done = 0; work->job.find && status == HW_OK && done < work->naming.count;) {
        while (status == HW_OK && done < work->naming.count)
            status = ask_of_names(ctx, work, &asked, done++);
        if (status == HW_OK)
            status = put_question(work, HW_FIND_FORMS);
    }
    hw_map_free(&asked);
    return status;
}

/* Where keys go: into a list, each alone or followed by its row's number. */
typedef struct key_list {
    hw_numbers *numbers;
    int64_t row; /* or 0 */
} key_list;

static hw_status add_key(hw_context *ctx, key_list list, int64_t key) {
    HW_TRY(hw_numbers_add(ctx, list.numbers, key));
    return list.row ? hw_numbers_add(ctx, list.numbers, list.row) : HW_OK;
}

static hw_status add_text_key(hw_context *ctx, key_list list, hw_post_key_kind kind, hw_text text) {
    return text.length ? add_key(ctx, list, hw_post_key(kind, text)) : HW_OK;
}

static hw_status add_link_keys(hw_context *ctx, key_list list, hw_post_key_kind kind,
                               hw_text links) {
    for (hw_text given, link; hw_post_next_link(&links, &given, &link);)
        HW_TRY(add_text_key(ctx, list, kind, link));
    return HW_OK;
}

static hw_status add_sketch_keys(hw_context *ctx, key_list list, const hw_posts *posts,
                                 uint32_t record) {
    char room[HW_SKETCH_BYTES];
    int64_t keys[HW_SKETCH_KEYS];
    if (posts->items[record].parent || posts->items[record].cascade != HW_NO_NODE)
        return HW_OK;
    size_t count = hw_sketch_keys(hw_posts_sketch(posts, record, room), keys);
    for (size_t i = 0; i < count; i++)
        HW_TRY(add_key(ctx, list, keys[i]));
    return hw_check(ctx);
}

/* Adds the key of a record's content as `offered` if it may be meant, or as `sought`. */
static hw_status add_content_key(hw_context *ctx, key_list list, const hw_post *post,
                                 hw_post_key_kind offered, hw_post_key_kind sought) {
    if (hw_post_may_be_meant(post))
        return add_key(ctx, list, (int64_t)hw_mix(post->text + offered));
    if (post->text && post->flags & HW_POST_UNIDENTIFIED)
        return add_key(ctx, list, (int64_t)hw_mix(post->text + sought));
    return HW_OK;
}

hw_status hw_regroup_file(hw_context *ctx, const hw_posts *posts, uint32_t record, int64_t number,
                          bool plain, bool sketched, hw_numbers *pairs) {
    const hw_post *post = &posts->items[record];
    key_list list = {pairs, number};
    if (sketched)
        HW_TRY(add_sketch_keys(ctx, list, posts, record));
    if (!plain)
        return HW_OK;
    hw_post_strings strings = hw_posts_strings(posts, record);
    HW_TRY(add_text_key(ctx, list, HW_KEY_ADDRESS, strings.address));
    HW_TRY(add_link_keys(ctx, list, HW_KEY_LINK, strings.links));
    HW_TRY(add_text_key(ctx, list, HW_KEY_STATED, hw_posts_spell(&posts->topics, post->cascade)));
    return add_content_key(ctx, list, post, HW_KEY_OFFER, HW_KEY_SOUGHT);
}

/* The keys of the records that this one may turn out to be a parent or a child of. */
static hw_status ask_of_relatives(hw_context *ctx, hw_regrouping *work, uint32_t record) {
    const hw_posts *posts = work->posts;
    const hw_post *post = &posts->items[record];
    hw_post_strings strings = hw_posts_strings(posts, record);
    key_list list = {&work->question, 0};
    HW_TRY(add_text_key(ctx, list, HW_KEY_LINK, strings.address));
    if (!post->parent)
        HW_TRY(add_link_keys(ctx, list, HW_KEY_ADDRESS, strings.links));
    HW_TRY(add_text_key(ctx, list, HW_KEY_STATED, hw_posts_spell(&posts->topics, post->cascade)));
    if (post->flags & HW_POST_UNIDENTIFIED)
        HW_TRY(add_content_key(ctx, list, post, HW_KEY_OFFER, HW_KEY_SOUGHT));
    return add_content_key(ctx, list, post, HW_KEY_SOUGHT, HW_KEY_OFFER);
}

/* A stored record that is stirred by now may be losing a reading or changing its account, and so
 * may find new relatives too. */
static hw_status load_relatives(hw_context *ctx, hw_regrouping *work) {
    const hw_posts *posts = work->posts;
    for (uint32_t i = 0; i < posts->count; i++) {
        bool changes = i < work->fresh || posts->items[i].flags & HW_POST_UNIDENTIFIED ||
                       hw_post_may_be_meant(&posts->items[i]);
        if (changes && !(posts->items[i].flags & HW_POST_GONE))
            HW_TRY(ask_of_relatives(ctx, work, i));
    }
    HW_TRY(hw_regroup_ask(ctx, work, HW_FIND_KEY, HW_REACH_STIRRED));
    for (uint32_t i = 0; i < work->fresh; i++)
        if (!(posts->items[i].flags & HW_POST_GONE))
            HW_TRY(hw_numbers_add(ctx, &work->question, (int64_t)posts->items[i].key));
    return hw_regroup_ask(ctx, work, HW_FIND_ID, HW_REACH_STIRRED);
}

static hw_status ask_of_neighbours(hw_context *ctx, hw_regrouping *work, uint32_t record) {
    const hw_post *post = &work->posts->items[record];
    key_list list = {&work->question, 0};
    if (!post->parent && !(post->flags & HW_POST_UNLINKED))
        HW_TRY(add_link_keys(ctx, list, HW_KEY_LINK, hw_posts_strings(work->posts, record).links));
    return work->job.after.by_text ? add_sketch_keys(ctx, list, work->posts, record) : HW_OK;
}

/* Loads the neighbours of the clusters that have newly got that reach, with the reach below. */
static hw_status load_neighbours(hw_context *ctx, hw_regrouping *work, hw_cluster_reach reach) {
    for (uint32_t i = work->fresh; i < work->posts->count; i++) {
        const hw_cluster *cluster = &work->clusters[hw_stored_of(work, i)->cluster];
        if (cluster->reach == reach && cluster->asked < reach)
            HW_TRY(ask_of_neighbours(ctx, work, i));
    }
    for (uint32_t i = 0; i < work->cluster_count; i++)
        if (work->clusters[i].reach == reach)
            work->clusters[i].asked = reach;
    return hw_regroup_ask(ctx, work, HW_FIND_KEY, reach - 1);
}

static hw_status group(hw_context *ctx, hw_regrouping *work) {
    for (uint32_t i = work->fresh; i < work->posts->count; i++) {
        uint32_t form = hw_naming_find(&work->naming, &work->posts->items[i]);
        if (form != HW_NO_NODE && work->naming.items[form].uses > 0)
            work->named[i] = work->naming.items[form].account;
    }
    work->grouping = (hw_grouping){work->posts, work->named, &work->draft, work->job.after.by_text,
                                   .fresh = work->fresh};
    HW_TRY(hw_grouping_identify(ctx, &work->grouping));
    HW_TRY(hw_grouping_find_parents(ctx, &work->grouping));
    return hw_grouping_gather(ctx, &work->grouping);
}

/* Context that the grouping has put in one cluster with an affected record is affected too. */
static hw_status spread(hw_context *ctx, hw_regrouping *work, bool *grew) {
    uint32_t count = work->posts->count, *sets = work->grouping.cluster;
    bool *affected = hw_scratch_zero(ctx, count, sizeof *affected);
    if (!affected)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        affected[hw_set_of(sets, i)] |= hw_is_affected(work, i);
    for (uint32_t i = work->fresh; i < count; i++) {
        if (hw_is_affected(work, i) || !affected[hw_set_of(sets, i)])
            continue;
        work->clusters[hw_stored_of(work, i)->cluster].reach = HW_REACH_AFFECTED;
        *grew = true;
    }
    return HW_OK;
}

hw_status hw_regroup_close(hw_context *ctx, hw_regrouping *work) {
    if (!work->job.find || work->job.everything)
        return group(ctx, work);
    HW_TRY(load_relatives(ctx, work));
    for (uint32_t i = 0; i < work->fresh; i++)
        HW_TRY(ask_of_neighbours(ctx, work, i));
    for (size_t i = 0; i < work->lost.count; i++)
        HW_TRY(hw_numbers_add(ctx, &work->question, work->lost.items[i]));
    HW_TRY(load_neighbours(ctx, work, HW_REACH_STIRRED));
    hw_mark mark = hw_scratch_mark(ctx);
    for (bool grew = true; grew;) {
        hw_scratch_release(ctx, mark);
        grew = false;
        HW_TRY(load_neighbours(ctx, work, HW_REACH_AFFECTED));
        HW_TRY(group(ctx, work));
        HW_TRY(spread(ctx, work, &grew));
    }
    return HW_OK;
}
