#include "formats/posts/row.h"

#include <assert.h>
#include <string.h>

#include "formats/text/names.h"

enum {
    FIRST_ROOM_BYTES = 4096
};

hw_post_row *hw_post_row_create(hw_context *ctx) {
    hw_post_row *row = hw_scratch_zero(ctx, 1, sizeof *row);
    if (row)
        row->ctx = ctx;
    return row;
}

void hw_post_row_clear_slot(hw_post_row *row, hw_post_slot slot) {
    memset(row->values[slot], 0, sizeof row->values[slot]);
    row->slots &= ~(UINT64_C(1) << slot);
}

void hw_post_row_clear(hw_post_row *row) {
    while (row->slots)
        hw_post_row_clear_slot(row, (hw_post_slot)__builtin_ctzll(row->slots));
    row->used = row->nulled = 0;
}

/* When the room is full, a larger one takes its place, and the values stay where they are. */
char *hw_post_row_take(hw_post_row *row, size_t bytes) {
    if (!row->room || bytes > row->size - row->used) {
        size_t size = 2 * (row->size + bytes) + FIRST_ROOM_BYTES;
        char *room = row->failed ? NULL : hw_scratch(row->ctx, size, 1);
        row->failed = !room;
        if (!room)
            return NULL;
        row->room = room;
        row->size = size;
        row->used = 0;
    }
    row->used += bytes;
    return row->room + row->used - bytes;
}

hw_text hw_post_row_join(hw_post_row *row, const hw_text *pieces, size_t count) {
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += pieces[i].length;
    char *joined = hw_post_row_take(row, length), *at = joined;
    if (!joined)
        return hw_text_of("");
    for (size_t i = 0; i < count; i++)
        if (pieces[i].length)
            at = mempcpy(at, pieces[i].data, pieces[i].length);
    return (hw_text){joined, length};
}

static void append(hw_post_row *row, hw_text *held, hw_text value, bool spaced) {
    hw_text pieces[] = {*held, {" ", spaced}, value};
    size_t added = spaced + value.length;
    if (held->length + added > HW_POST_VALUE_BYTES)
        return;
    if (held->data + held->length == row->room + row->used && added <= row->size - row->used)
        held->length += hw_post_row_join(row, pieces + 1, 2).length;
    else
        *held = hw_post_row_join(row, pieces, 3);
}

void hw_post_row_put(hw_post_row *row, hw_binding binding, hw_text value) {
    assert(binding.slot < HW_SLOTS && binding.part < HW_PART_UNDER);
    hw_text *held = &row->values[binding.slot][binding.part];
    int16_t *rank = &row->ranks[binding.slot][binding.part];
    if (!value.length)
        return;
    if (held->length && *rank <= binding.rank) {
        bool list = binding.part == HW_PART_LINK || binding.part == HW_PART_VERSIONS;
        if (*rank == binding.rank && (list || binding.part == HW_PART_TEXT))
            append(row, held, value, list);
        return;
    }
    if (value.length > HW_POST_VALUE_BYTES) {
        value.length = HW_POST_VALUE_BYTES;
        while (value.length && (value.data[value.length] & 0xC0) == 0x80)
            value.length--;
    }
    char *room = hw_post_row_take(row, value.length);
    if (!room)
        return;
    hw_post_row_set(row, binding.slot, binding.part,
                    (hw_text){memcpy(room, value.data, value.length), value.length});
    *rank = binding.rank;
}

static int find_kind(hw_text word) {
    static const struct {
        int kind;
        const char *words;
    } kinds[] = {
        {HW_POST_RESHARE, "retweeted retweet appbskyfeedrepost repost reshare share reblog boost "
                          "forward rt reposted reshared shared forwarded crosspost announce"},
        {HW_POST_QUOTE, "quoted quote quotetweet quotedtweet quotepost"},
        {HW_POST_REPLY, "repliedto reply repliesto comment kommentar commentaire comentario "
                        "commento antwort respuesta reponse комментарии"},
        {HW_POST_ORIGINAL, "appbskyfeedpost message original origin tweet post create"},
        {HW_KIND_NOT_A_POST, "service messageservice messageempty like favorite favourite follow "
                             "follows followed"}};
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

/* Drops the post if `to` is HW_SLOTS. */
static void move_slot(hw_post_row *row, hw_post_slot from, hw_post_slot to) {
    for (int part = 0; to != HW_SLOTS && part < HW_PARTS; part++) {
        if (!row->values[from][part].length)
            continue;
        hw_post_row_set(row, to, (hw_post_part)part, row->values[from][part]);
        row->ranks[to][part] = row->ranks[from][part];
    }
    hw_post_row_clear_slot(row, from);
}

void hw_post_row_relate(hw_post_row *row, hw_post_slot slot, hw_text kind) {
    int found = hw_post_row_kind(row, kind);
    hw_post_slot to = HW_SLOTS, below = HW_SLOTS;
    if (slot != HW_SLOT_RELATED) {
        if (found == HW_POST_QUOTE)
            return;
    } else if (found == HW_POST_RESHARE) {
        to = HW_SLOT_RESHARED;
        below = HW_SLOT_QUOTED;
    } else if (found == HW_POST_QUOTE) {
        to = HW_SLOT_QUOTED;
        below = hw_slot_below(to);
    } else if (found == HW_POST_REPLY) {
        to = HW_SLOT_REPLIED;
    }
    for (; slot < HW_SLOTS && row->slots >> slot; slot = hw_slot_below(slot)) {
        if (hw_post_row_has(row, slot))
            move_slot(row, slot, to);
        to = below;
        below = hw_slot_below(below);
    }
}

typedef struct saved_row {
    uint64_t line, nulled;
    hw_row_meaning meaning;
    uint32_t values;
} saved_row;

typedef struct saved_value {
    uint16_t slot, part;
    uint32_t length;
} saved_value;

void hw_post_row_save(const hw_post_row *row, hw_buffer *saved) {
    /* Appending each piece would cost more than all else that is done with most rows. */
    char pieces[1024];
    saved_row head = {.line = row->line, .nulled = row->nulled, .meaning = row->meaning};
    size_t start = saved->length, used = sizeof head;
    memcpy(pieces, &head, sizeof head);
    for (uint64_t slots = row->slots; slots; slots &= slots - 1) {
        int slot = __builtin_ctzll(slots);
        for (int part = 0; part < HW_PARTS; part++) {
            hw_text text = row->values[slot][part];
            if (!text.length)
                continue;
            saved_value value = {(uint16_t)slot, (uint16_t)part, (uint32_t)text.length};
            memcpy(pieces + used, &value, sizeof value);
            used += sizeof value;
            head.values++;
            if (used + text.length + sizeof value <= sizeof pieces) {
                memcpy(pieces + used, text.data, text.length);
                used += text.length;
                continue;
            }
            hw_buffer_append(saved, pieces, used);
            hw_buffer_append(saved, text.data, text.length);
            used = 0;
        }
    }
    hw_buffer_append(saved, pieces, used);
    if (!saved->failed)
        memcpy(saved->data + start, &head, sizeof head);
}

void hw_post_row_load(hw_post_row *row, hw_text *saved) {
    saved_row head;
    const char *at = saved->data + sizeof head;
    memcpy(&head, saved->data, sizeof head);
    hw_post_row_clear(row);
    row->line = head.line;
    row->nulled = head.nulled;
    row->meaning = head.meaning;
    for (uint32_t i = 0; i < head.values; i++) {
        saved_value value;
        memcpy(&value, at, sizeof value);
        hw_post_row_set(row, value.slot, value.part, (hw_text){at + sizeof value, value.length});
        at += sizeof value + value.length;
    }
    *saved = (hw_text){at, saved->length - (size_t)(at - saved->data)};
}
