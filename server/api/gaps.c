#include "api/gaps.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/search.h"
#include "api/values.h"
#include "headwater/links.h"
#include "store/imports.h"

enum {
    MESSAGE_BYTES = 640,
    MOST_STARTS = 32,
    MOST_LATE_IMPORTS = 3
};
/* A collection that begins less than this many seconds before a claim may have missed its start. */
static const double near_start = 3600;
/* After so many days without a post, the same words may be of another event. */
static const double long_silence = 3, day = 86400;

HW_PRINTF(3, 4) static void add(json_t *gaps, const char *code, const char *format, ...) {
    char message[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    json_array_append_new(
        gaps, json_pack("{s:s, s:o}", "code", code, "message", hw_json_of_string(message)));
}

static hw_text author_of(const hw_stored_post *post) {
    return post->account.length ? post->account : hw_text_of("an unknown account");
}

static void check_words(json_t *gaps, const hw_searcher *searcher, const hw_gap_facts *facts) {
    const hw_matches *matches = facts->matches;
    if (facts->link.length)
        add(gaps, "no_match",
            "No post in your data has that address or links to it. Collect the "
            "posts that do, or search by the claim's words.");
    else if (!searcher->collection.texts)
        add(gaps, "no_match", "This graph has no texts of posts. Import an export that has them.");
    else if (!matches->words)
        add(gaps, "no_match", "The claim has only common words. Say who did what, and where.");
    else if (2 * matches->unfound > matches->words)
        add(gaps, "no_match",
            "Of the claim's %u telling words, %u are in none of your posts. Collect posts that "
            "have "
            "them. Words do not match across languages, so ask in the language of the posts.",
            matches->words, matches->unfound);
    else
        add(gaps, "no_match",
            "No post is likely to make this claim. Read the closest ones and include any that "
            "does, "
            "or try the words that its posters would use.");
}

static void check_link(json_t *gaps, hw_text address) {
    hw_link link;
    if (hw_link_read(address, &link) == HW_LINK_NONE)
        return;
    if (link.post.length)
        add(gaps, "linked_post_missing",
            "The posts link to %.*s, which came before them and is not in your data. Collect it.",
            HW_QUOTE(link.text));
    else
        add(gaps, "linked_page",
            "The page %.*s came before the posts that link to it. Find out who published it, and "
            "when.",
            HW_QUOTE(link.text));
}

/* What the earliest likely post itself points back to. */
static void check_earliest(json_t *gaps, hw_searcher *searcher, const hw_stored_post *post) {
    hw_stored_posts parent = {0};
    if (post->parent)
        hw_posts_by_number(&searcher->session, searcher->collection.number, post->parent, &parent);
    if (post->kind != HW_POST_ORIGINAL && (!parent.count || parent.items->named))
        add(gaps, "parent_missing",
            "The earliest post, by %.*s, is a %s of a post that is not in your data. Collect that "
            "one.",
            HW_QUOTE(author_of(post)), hw_post_kind_names[post->kind]);
    hw_text links = post->links, address;
    hw_link link;
    while (hw_link_next(&links, &address)) {
        if (hw_link_read(address, &link) != HW_LINK_MESSAGE || hw_link_names_post(link.text, post))
            continue;
        hw_stored_posts held = {0};
        hw_posts_by_address(&searcher->session, searcher->collection.number, link.text, 1, &held);
        if (held.count)
            continue;
        add(gaps, link.post.length ? "linked_post_missing" : "linked_page",
            "The earliest post, by %.*s, links to %.*s, which may have made the claim before it. "
            "Find out who published that, and when.",
            HW_QUOTE(author_of(post)), HW_QUOTE(link.text));
        return;
    }
}

static void check_posts(json_t *gaps, const hw_matches *matches) {
    const hw_stored_post *named = NULL;
    size_t untimed = 0, cut = 0;
    for (const hw_claim_post *one = matches->posts; one < matches->posts + matches->count; one++) {
        const hw_stored_post *post = one->record;
        if (!post || one->match < HW_LIKELY_MATCH)
            continue;
        if (post->named && !named)
            named = post;
        if (!post->named && isnan(one->time))
            untimed++;
        cut += post->cut;
    }
    if (named)
        add(gaps, "parent_missing",
            "A post by %.*s is known only from its reshares. Collect it, to learn when it was "
            "made.",
            HW_QUOTE(author_of(named)));
    if (untimed)
        add(gaps, "times_missing",
            "%zu of the posts that make the claim %s no time, and may be the earliest. Import an "
            "export that has times.",
            untimed, untimed == 1 ? "has" : "have");
    if (cut)
        add(gaps, "texts_cut",
            "Only the start of some posts' text was kept, so a post that makes the claim further "
            "on "
            "is missed. Import their files again, with the text.");
}

/* Tells of the last long silence, since the latest event is as a rule the one that is asked about.
 */
static void check_silences(json_t *gaps, const hw_claim_posts *shares) {
    char room[HW_TIME_BYTES];
    for (size_t i = shares->count; i-- > 1;) {
        const hw_claim_post *post = &shares->items[i];
        double days = (post->time - post[-1].time) / day;
        if (!(days > long_silence) || post->match < HW_LIKELY_MATCH)
            continue;
        add(gaps, "long_silence",
            "Nobody made the claim in the %.0f days before %.*s did, at %.*s. The older posts may "
            "be "
            "about another event. Read them, and if they are, set `since` to that time.",
            days, HW_QUOTE(author_of(post->record)), HW_QUOTE(hw_time_spell(post->time, room)));
        return;
    }
}

/* Where the data of one platform begins. An import that names no platform stands for itself. */
typedef struct start {
    char platform[HW_PLATFORM_BYTES], file[HW_FILE_NAME_BYTES];
    double time;
} start;

typedef struct starts {
    start items[MOST_STARTS];
    size_t count;
} starts;

static hw_status note_start(hw_context *ctx, void *state, const hw_import_report *report) {
    (void)ctx;
    starts *all = state;
    start *own = all->items, *end = own + all->count;
    while (own < end && !(report->platform[0] && strcmp(own->platform, report->platform) == 0))
        own++;
    if (isnan(report->first_time) || own == all->items + MOST_STARTS ||
        (own < end && own->time <= report->first_time))
        return HW_OK;
    all->count += own == end;
    own->time = report->first_time;
    memcpy(own->platform, report->platform, sizeof own->platform);
    snprintf(own->file, sizeof own->file, "%s", report->file[0] ? report->file : report->id);
    return HW_OK;
}

static void check_starts(json_t *gaps, hw_searcher *searcher, const hw_reach *reach) {
    char room[HW_TIME_BYTES];
    hw_stored_posts oldest = {0};
    hw_post_filter period = searcher->filter;
    searcher->filter = HW_ANY_POST;
    hw_searcher_posts_after(searcher, NULL, 0, -HW_NO_TIME, 0, 1, &oldest);
    searcher->filter = period;
    if (oldest.count && reach->first_time - oldest.items->time < near_start)
        add(gaps, "collection_starts_late",
            "Your data begins at %.*s, less than an hour before the claim's earliest post. Collect "
            "the days before that.",
            HW_QUOTE(hw_time_spell(oldest.items->time, room)));
    starts all;
    all.count = 0;
    hw_imports_list(&searcher->session, searcher->collection.number, UINT64_MAX, SIZE_MAX,
                    note_start, &all);
    size_t told = 0;
    /* An import with no platform that begins after the claim's last post may be a later page. */
    for (const start *one = all.items; one < all.items + all.count && told < MOST_LATE_IMPORTS;
         one++) {
        if (!(one->time > reach->first_time) || (!one->platform[0] && one->time > reach->last_time))
            continue;
        add(gaps, "collection_starts_late",
            "Your data from %s%s%s begins at %.*s, after the claim did. Collect the time before "
            "that.",
            one->platform, one->platform[0] ? " in " : "", one->file,
            HW_QUOTE(hw_time_spell(one->time, room)));
        told++;
    }
}

json_t *hw_json_of_gaps(hw_searcher *searcher, const hw_gap_facts *facts) {
    json_t *gaps = json_array();
    const hw_reach *reach = facts->reach;
    if (!reach->posts) {
        check_words(gaps, searcher, facts);
        return gaps;
    }
    check_silences(gaps, facts->shares);
    check_starts(gaps, searcher, reach);
    check_posts(gaps, facts->matches);
    const hw_stored_post *earliest = reach->platforms->first->record;
    if (facts->link.length)
        check_link(gaps, facts->link);
    else
        check_earliest(gaps, searcher, earliest);
    if (reach->platform_count == 1 && earliest->platform.length)
        add(gaps, "one_platform",
            "All the posts that make the claim are from %.*s. It may have begun elsewhere, so "
            "search "
            "other platforms for the time before.",
            HW_QUOTE(earliest->platform));
    if (facts->cut || facts->matches->cut)
        add(gaps, "too_many_posts",
            "More posts match than one answer holds, so the counts are too low and an earlier post "
            "may be left out. Make the claim more exact, or set `until` to the earliest time "
            "here.");
    return gaps;
}
