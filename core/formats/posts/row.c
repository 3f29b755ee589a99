#include "formats/posts/row.h"

#include <assert.h>

#include "formats/text/names.h"

void hw_post_row_clear_slot(hw_post_row *row, hw_post_slot slot) {
    memset(row->values[slot], 0, sizeof row->values[slot]);
    row->slots &= ~(1U << slot);
}

void hw_post_row_clear(hw_post_row *row) {
    while (row->slots)
        hw_post_row_clear_slot(row, (hw_post_slot)__builtin_ctz(row->slots));
    row->used = 0;
}

char *hw_post_row_take(hw_post_row *row, size_t bytes) {
    if (bytes > sizeof row->room - row->used)
        return NULL;
    row->used += bytes;
    return row->room + row->used - bytes;
}

static void append(hw_post_row *row, hw_text *held, hw_text value, bool spaced) {
    size_t length = held->length + spaced + value.length;
    if (length > HW_POST_VALUE_BYTES)
        return;
    bool last = held->data + held->length == row->room + row->used;
    char *room = hw_post_row_take(row, last ? length - held->length : length);
    if (!room)
        return;
    if (!last) {
        held->data = memcpy(room, held->data, held->length);
        room += held->length;
    }
    if (spaced)
        *room++ = ' ';
    memcpy(room, value.data, value.length);
    held->length = length;
}

void hw_post_row_put(hw_post_row *row, hw_binding binding, hw_text value) {
    assert(binding.slot < HW_SLOTS && binding.part < HW_PART_UNDER);
    hw_text *held = &row->values[binding.slot][binding.part];
    int16_t *rank = &row->ranks[binding.slot][binding.part];
    if (!value.length)
        return;
    if (held->length && *rank <= binding.rank) {
        if (*rank == binding.rank && (binding.part == HW_PART_TEXT || binding.part == HW_PART_LINK))
            append(row, held, value, binding.part == HW_PART_LINK);
        return;
    }
    if (value.length > HW_POST_VALUE_BYTES)
        value.length = HW_POST_VALUE_BYTES;
    char *room = hw_post_row_take(row, value.length);
    if (!room)
        return;
    *held = (hw_text){memcpy(room, value.data, value.length), value.length};
    *rank = binding.rank;
    row->slots |= 1U << binding.slot;
}

static int find_kind(hw_text word) {
    static const struct {
        int kind;
        const char *words;
    } kinds[] = {{HW_POST_RESHARE,
                  "retweeted retweet appbskyfeedrepost repost reshare share reblog boost "
                  "forward rt reposted reshared shared forwarded crosspost"},
                 {HW_POST_QUOTE, "quoted quote quotetweet quotedtweet quotepost"},
                 {HW_POST_REPLY, "repliedto reply repliesto comment"},
                 {HW_POST_ORIGINAL, "appbskyfeedpost message original origin tweet post"},
                 {HW_KIND_NOT_A_POST, "service like favorite favourite follow follows followed"}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (hw_name_rank(word, kinds[i].words) >= 0)
            return kinds[i].kind;
    return HW_KIND_UNKNOWN;
}

int hw_post_row_kind(hw_post_row *row, hw_text word) {
    if (!word.length)
        return HW_KIND_UNKNOWN;
    uint64_t hash = hw_post_hash(word, 0);
    struct hw_known_kind *known = &row->kinds[hash % HW_KNOWN_KINDS];
    if (known->hash != hash)
        *known = (struct hw_known_kind){hash, find_kind(word)};
    return known->kind;
}

void hw_post_row_relate(hw_post_row *row, hw_text kind) {
    static const hw_post_slot slots[] = {[HW_POST_RESHARE] = HW_SLOT_RESHARED,
                                         [HW_POST_QUOTE] = HW_SLOT_QUOTED,
                                         [HW_POST_REPLY] = HW_SLOT_REPLIED};
    int found = hw_post_row_kind(row, kind);
    for (size_t part = 0; found > HW_POST_ORIGINAL && part < HW_PARTS; part++) {
        if (!row->values[HW_SLOT_RELATED][part].length)
            continue;
        row->values[slots[found]][part] = row->values[HW_SLOT_RELATED][part];
        row->ranks[slots[found]][part] = row->ranks[HW_SLOT_RELATED][part];
        row->slots |= 1U << slots[found];
    }
    hw_post_row_clear_slot(row, HW_SLOT_RELATED);
}
