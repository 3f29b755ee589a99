/* Matches claims against posts in memory with any coefficients, for tests/bench/claims.py to fit
 * and to score them. It reads one command a line, with tabs between the fields:
 *
 *     post TIME TEXT            adds a post; they are numbered from 1, and TIME may be nan
 *     clear                     forgets the posts
 *     fit COEFFICIENT...        every coefficient of an hw_claim_fit, with spaces between them
 *     claim TIME HIDDEN TEXT    TIME is nan for a summary, or that of the post whose text this is;
 *                               HIDDEN lists the posts that the collection is to lack
 *
 * For a claim it prints a line for each post (number, match, first, signals) and then an empty one.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "claim/fit.h"
#include "headwater/claim.h"

typedef struct post {
    double time;
    hw_text text;
    bool hidden;
} post;

typedef struct entry {
    uint64_t term;
    size_t post;
} entry;

/* Each post has a text of its own, under the post's number. */
typedef struct collection {
    post *posts;
    entry *entries;
    size_t post_count, post_room, entry_count, entry_room;
    bool sorted;
} collection;

static int compare_entries(const void *left, const void *right) {
    const entry *one = left, *other = right;
    if (one->term != other->term)
        return one->term < other->term ? -1 : 1;
    return (one->post > other->post) - (one->post < other->post);
}

static hw_status list_holders(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                              hw_texts *numbers) {
    const collection *self = state;
    for (size_t i = 0; i < count; i++) {
        size_t at = 0;
        for (size_t end = self->entry_count; at < end;) {
            size_t middle = (at + end) / 2;
            if (self->entries[middle].term < terms[i])
                at = middle + 1;
            else
                end = middle;
        }
        for (size_t last = SIZE_MAX; at < self->entry_count && self->entries[at].term == terms[i];
             last = self->entries[at++].post)
            if (self->entries[at].post != last && !self->posts[self->entries[at].post].hidden)
                HW_TRY(hw_texts_add(ctx, &numbers[i], (int64_t)self->entries[at].post + 1,
                                    (hw_text){0}));
    }
    return HW_OK;
}

static hw_status count_holders(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                               double *holders) {
    for (size_t i = 0; i < count; i++) {
        hw_texts numbers = {0};
        HW_TRY(list_holders(ctx, state, &terms[i], 1, &numbers));
        holders[i] = (double)numbers.count;
    }
    return HW_OK;
}

static hw_status read_texts(hw_context *ctx, void *state, const hw_numbered_text *numbers,
                            size_t count, hw_texts *texts) {
    const collection *self = state;
    for (size_t i = 0; i < count; i++)
        HW_TRY(
            hw_texts_add(ctx, texts, numbers[i].number, self->posts[numbers[i].number - 1].text));
    return HW_OK;
}

static hw_status find_holding_all(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                                  size_t most, hw_texts *texts) {
    const collection *self = state;
    hw_texts lists[HW_MOST_TERMS] = {0};
    size_t *held = hw_scratch_zero(ctx, self->post_count + 1, sizeof *held);
    if (!held)
        return HW_ERR_MEMORY;
    HW_TRY(list_holders(ctx, state, terms, count, lists));
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < lists[i].count && most; k++) {
            if (++held[lists[i].items[k].number] < count)
                continue;
            HW_TRY(read_texts(ctx, state, &lists[i].items[k], 1, texts));
            most--;
        }
    }
    return HW_OK;
}

static hw_status read_posts(hw_context *ctx, void *state, int64_t text, size_t most,
                            hw_claim_posts *posts) {
    (void)most;
    const post *own = &((const collection *)state)->posts[text - 1];
    return hw_claim_posts_add(ctx, posts,
                              (hw_claim_post){text, text, own->text, .time = own->time});
}

static hw_status add_post(hw_context *ctx, hw_analyzer *analyzer, collection *self, char *fields) {
    double time = strtod(strsep(&fields, "\t"), NULL);
    char *text = hw_scratch(ctx, strlen(fields) + 1, 1);
    if (!text)
        return HW_ERR_MEMORY;
    post added = {time, hw_text_of(memcpy(text, fields, strlen(fields) + 1)), false};
    hw_words words;
    HW_TRY(hw_analyze(ctx, analyzer, added.text, &words));
    HW_TRY(hw_reserve(ctx, &self->posts, &self->post_room, self->post_count + 1, sizeof added));
    HW_TRY(hw_reserve(ctx, &self->entries, &self->entry_room, self->entry_count + 2 * words.count,
                      sizeof *self->entries));
    for (size_t i = 0; i < words.count; i++) {
        self->entries[self->entry_count++] = (entry){words.items[i].stem, self->post_count};
        self->entries[self->entry_count++] = (entry){words.items[i].root, self->post_count};
    }
    self->posts[self->post_count++] = added;
    self->sorted = false;
    return HW_OK;
}

static hw_status match(hw_context *ctx, collection *self, const hw_claim_fit *fit, char *fields) {
    if (!self->sorted && self->entries)
        qsort(self->entries, self->entry_count, sizeof *self->entries, compare_entries);
    self->sorted = true;
    hw_corpus corpus = {self,         (double)self->post_count, count_holders,
                        list_holders, find_holding_all,         read_texts,
                        read_posts};
    double time = strtod(strsep(&fields, "\t"), NULL);
    for (size_t i = 0; i < self->post_count; i++)
        self->posts[i].hidden = false;
    char *hidden = strsep(&fields, "\t");
    for (unsigned long number;
         (number = strtoul(hidden, &hidden, 10)) && number <= self->post_count;) {
        self->posts[number - 1].hidden = true;
        corpus.size--;
    }
    hw_claim claim = {hw_text_of(fields), !isnan(time), time, .fit = fit};
    hw_mark mark = hw_scratch_mark(ctx);
    hw_matches matches;
    HW_TRY(hw_claim_match(ctx, &corpus, &claim, &matches));
    for (const hw_claim_post *one = matches.posts; one < matches.posts + matches.count; one++) {
        printf("%ld %.6g %.6g", (long)one->number, one->match, one->first);
        for (size_t i = 0; i < HW_CLAIM_SIGNALS; i++)
            printf(" %.6g", one->signals[i]);
        putchar('\n');
    }
    putchar('\n');
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

int main(void) {
    hw_memory memory = {0};
    hw_context ctx;
    hw_context_init(&ctx, &memory);
    hw_analyzer *analyzer = NULL;
    collection posts = {0};
    hw_claim_fit fit = hw_claim_public_fit;
    char *line = NULL;
    size_t room = 0;
    hw_status status = hw_analyzer_create(&ctx, &analyzer);
    while (status == HW_OK && getline(&line, &room, stdin) > 0) {
        char *fields = line;
        const char *command = strsep(&fields, "\t\n");
        if (strcmp(command, "post") == 0)
            status = add_post(&ctx, analyzer, &posts, fields);
        else if (strcmp(command, "claim") == 0)
            status = match(&ctx, &posts, &fit, fields);
        else if (strcmp(command, "clear") == 0)
            posts.post_count = posts.entry_count = 0;
        else
            for (size_t part = 0; part < HW_CLAIM_PARTS; part++)
                for (size_t i = 0; i < HW_CLAIM_SIGNALS; i++)
                    fit.coefficients[part][i] = strtod(fields, &fields);
    }
    if (status != HW_OK)
        fprintf(stderr, "%s\n", ctx.error.detail);
    free(line);
    hw_free(posts.posts);
    hw_free(posts.entries);
    hw_analyzer_free(analyzer);
    hw_context_destroy(&ctx);
    return status != HW_OK;
}
