/* A burst of k shares holds k² pairs, so no table of pairs is kept. Each account in turn looks
 * round its own shares and tallies the accounts that it meets. */
#include "headwater/pairs.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "graph/ids.h"
#include "graph/spelling.h"

typedef struct share {
    double time;
    uint32_t message, account;
} share;

struct hw_pairs {
    hw_ids messages, accounts;
    share *shares;
    size_t count, capacity;
};

hw_status hw_pairs_create(hw_context *ctx, hw_pairs **pairs) {
    *pairs = hw_alloc_zero(ctx, 1, sizeof **pairs);
    return *pairs ? HW_OK : HW_ERR_MEMORY;
}

void hw_pairs_free(hw_pairs *pairs) {
    if (!pairs)
        return;
    hw_ids_clear(&pairs->messages);
    hw_ids_clear(&pairs->accounts);
    hw_free(pairs->shares);
    hw_free(pairs);
}

hw_status hw_pairs_add(hw_context *ctx, hw_pairs *pairs, hw_text message, hw_text account,
                       double time) {
    if (!account.length || hw_id_is_placeholder(account))
        return HW_OK;
    share added = {.time = time};
    HW_TRY(hw_ids_add(ctx, &pairs->messages, message, &added.message));
    HW_TRY(hw_ids_add(ctx, &pairs->accounts, account, &added.account));
    HW_TRY(hw_reserve(ctx, &pairs->shares, &pairs->capacity, pairs->count + 1, sizeof added));
    pairs->shares[pairs->count++] = added;
    return HW_OK;
}

static int compare_shares(const void *left, const void *right) {
    const share *one = left, *other = right;
    if (one->message != other->message)
        return one->message < other->message ? -1 : 1;
    return (one->time > other->time) - (one->time < other->time);
}

typedef struct tally {
    const hw_pairs *pairs;
    const hw_pair_rule *rule;
    struct met {
        uint32_t messages, last_message;
    } * of;         /* for each account */
    uint32_t *met;  /* the accounts whose count is not 0 */
    uint32_t count; /* of those */
} tally;

/* Walks from a share in one direction, for as long as the others are close to it. */
static void look_round(tally *self, size_t place, size_t step) {
    const share *shares = self->pairs->shares, *own = &shares[place];
    for (size_t at = place + step; at < self->pairs->count; at += step) {
        const share *other = &shares[at];
        if (other->message != own->message || fabs(other->time - own->time) > self->rule->within)
            return;
        struct met *met = &self->of[other->account];
        if (other->account == own->account || (met->messages && met->last_message == own->message))
            continue;
        if (!met->messages++)
            self->met[self->count++] = other->account;
        met->last_message = own->message;
    }
}

/* Without an account in the rule, both ends meet a pair, and the one that sorts first reports it.
 */
static hw_status report(hw_context *ctx, tally *self, hw_text account, hw_pair_visitor *visit,
                        void *state) {
    for (; self->count; self->count--) {
        uint32_t other = self->met[self->count - 1];
        hw_pair pair = {.messages = self->of[other].messages};
        self->of[other].messages = 0;
        if (pair.messages < self->rule->least_messages)
            continue;
        hw_text id = hw_ids_text(&self->pairs->accounts, other);
        bool leads = hw_text_compare(account, id) < 0;
        pair.accounts[!leads] = account;
        pair.accounts[leads] = id;
        if (leads || self->rule->account.length)
            HW_TRY(visit(ctx, state, &pair));
    }
    return HW_OK;
}

hw_status hw_pairs_count(hw_context *ctx, hw_pairs *pairs, const hw_pair_rule *rule,
                         hw_pair_visitor *visit, void *state) {
    if (!pairs->count)
        return HW_OK;
    qsort(pairs->shares, pairs->count, sizeof *pairs->shares, compare_shares);
    uint32_t count = (uint32_t)pairs->count;
    tally self = {pairs, rule, hw_scratch_zero(ctx, pairs->accounts.count, sizeof *self.of),
                  hw_scratch(ctx, pairs->accounts.count, sizeof *self.met), 0};
    hw_keyed *by_account = hw_scratch(ctx, count, sizeof *by_account);
    if (!self.of || !self.met || !by_account)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        by_account[i] = (hw_keyed){pairs->shares[i].account, i};
    HW_TRY(hw_sort_keyed(ctx, by_account, count));
    for (uint32_t from = 0, to = 0; from < count; from = to) {
        while (to < count && by_account[to].key == by_account[from].key)
            to++;
        hw_text account = hw_ids_text(&pairs->accounts, by_account[from].key);
        if (to - from < rule->least_messages ||
            (rule->account.length && !hw_ids_alike(account, rule->account)))
            continue;
        for (uint32_t i = from; i < to; i++) {
            HW_TRY(hw_check(ctx));
            look_round(&self, by_account[i].value, 1);
            look_round(&self, by_account[i].value, SIZE_MAX); /* which steps back by one */
        }
        HW_TRY(report(ctx, &self, account, visit, state));
    }
    return HW_OK;
}
