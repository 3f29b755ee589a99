/* From a row as a tool wrote it to one post and its parent. */
#include "formats/posts/links.h"
#include "formats/posts/row.h"
#include "formats/posts/text.h"
#include "formats/text/columns.h"
#include "formats/text/names.h"

enum {
    LEAST_POST_DIGITS = 15 /* X's ids have had more since 2010; a row's number has fewer */
};

static size_t count_digits(hw_text text) {
    size_t digits = 0;
    for (uint64_t word; digits + sizeof word <= text.length; digits += sizeof word) {
        const uint64_t ones = 0x0101010101010101U;
        memcpy(&word, text.data + digits, sizeof word);
        if (((word - '0' * ones) | (word + (0x7F - '9') * ones) | word) & 0x80 * ones)
            break;
    }
    while (digits < text.length && hw_is_digit(text.data[digits]))
        digits++;
    return digits;
}

/* Without what tools add: quotes that keep a spreadsheet from rounding it, a prefix, or ".0". */
static hw_text tidy_id(hw_text id, const char *prefixes, bool *rounded) {
    size_t digits = count_digits(id);
    if (!id.length || (digits == id.length && !prefixes))
        return id;
    id = hw_text_trim(id);
    if (id.length > 2 && id.data[0] == '"' && id.data[id.length - 1] == '"')
        id = (hw_text){id.data + 1, id.length - 2};
    while (prefixes && *prefixes) {
        hw_text prefix = hw_name_next(&prefixes);
        if (id.length > prefix.length && memcmp(id.data, prefix.data, prefix.length) == 0) {
            id = (hw_text){id.data + prefix.length, id.length - prefix.length};
            id.length -= id.data[id.length - 1] == ')';
            break;
        }
    }
    digits = count_digits(id);
    hw_text rest = {id.data + digits, id.length - digits};
    if (digits && hw_text_is(rest, ".0"))
        id.length = digits;
    bool point = hw_text_starts(rest, ".") || hw_text_starts(rest, ",");
    if (digits == 1 && point &&
        (memmem(id.data, id.length, "E+", 2) || memmem(id.data, id.length, "e+", 2))) {
        *rounded = true;
        id.length = 0;
    }
    return id;
}

/* at://AUTHOR/COLLECTION/KEY names its author, and may be a list or a feed in place of a post. */
static void read_at_uri(hw_text *values) {
    hw_text uri = values[HW_PART_POST], author = {uri.data + 5, uri.length - 5};
    const char *slash = memchr(author.data, '/', author.length);
    if (!slash)
        return;
    hw_text rest = {slash, author.length - (size_t)(slash - author.data)};
    author.length -= rest.length;
    if (!hw_text_starts(rest, "/app.bsky.feed.post/") &&
        !hw_text_starts(rest, "/app.bsky.feed.repost/"))
        memset(values, 0, HW_PARTS * sizeof *values);
    else if (!values[HW_PART_ID].length && hw_text_starts(author, "did:"))
        values[HW_PART_ID] = author;
}

static void read_address(hw_text *values, const hw_platform *platform) {
    hw_text id, handle;
    if (!values[HW_PART_URL].length)
        values[HW_PART_URL] = values[HW_PART_POST];
    if (!hw_link_is_status(values[HW_PART_POST], platform->site == HW_SITE_X, &id, &handle))
        return;
    values[HW_PART_POST] = id;
    if (!values[HW_PART_HANDLE].length && !values[HW_PART_ID].length)
        values[HW_PART_HANDLE] = handle;
}

/* False if an id is too long. */
static bool tidy_slot(hw_post_row *row, hw_post_slot slot, const hw_platform *platform,
                      bool *rounded) {
    hw_text *values = row->values[slot], *handle = &values[HW_PART_HANDLE];
    hw_text *post = &values[HW_PART_POST];
    *post = tidy_id(*post, platform->prefixes, rounded);
    values[HW_PART_ID] = tidy_id(values[HW_PART_ID], platform->prefixes, rounded);
    values[HW_PART_CASCADE] = hw_text_trim(values[HW_PART_CASCADE]);
    *handle = hw_text_trim(*handle);
    if (handle->length > 1 && handle->data[0] == '@')
        *handle = (hw_text){handle->data + 1, handle->length - 1};
    if (post->length && !hw_is_digit(post->data[0])) {
        if (hw_text_starts(*post, "at://"))
            read_at_uri(values);
        else if (hw_link_has_scheme(*post))
            read_address(values, platform);
    }
    /* Tools write these where there is no parent. */
    if (slot != HW_SLOT_OWN && post->length <= 2 && !values[HW_PART_HANDLE].length &&
        (hw_text_is(*post, "-1") || (hw_text_is(*post, "0") && platform->site != HW_SITE_OTHER)))
        post->length = 0;
    return post->length <= HW_MAX_ID_BYTES && values[HW_PART_ID].length <= HW_MAX_ID_BYTES &&
           handle->length <= HW_MAX_ID_BYTES && values[HW_PART_CASCADE].length <= HW_MAX_ID_BYTES;
}

static bool tells_of(const hw_post_row *row, hw_post_slot slot) {
    const hw_text *values = row->values[slot];
    if (!hw_post_row_has(row, slot))
        return false;
    return hw_post_is_named(values) || hw_cell_truth(values[HW_PART_MARK]) == 1;
}

static void set_value(hw_post_row *row, hw_post_slot slot, hw_post_part part, hw_text value) {
    row->values[slot][part] = value;
    row->slots |= 1U << slot;
}

static void swap_accounts(hw_post_row *row, hw_post_slot slot) {
    for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++) {
        hw_text own = row->values[HW_SLOT_OWN][part];
        set_value(row, HW_SLOT_OWN, (hw_post_part)part, row->values[slot][part]);
        set_value(row, slot, (hw_post_part)part, own);
    }
}

/* A stream of events gives the three parts of a post's address apart. */
static void join_at_uri(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN];
    const hw_text parts[] = {hw_text_of("at:/"), own[HW_PART_ID], own[HW_PART_KIND],
                             own[HW_PART_POST]};
    size_t length = parts[0].length + parts[1].length + parts[2].length + parts[3].length + 3;
    char *uri = hw_post_row_take(row, length + 1), *at = uri;
    if (!uri || !parts[1].length || !parts[3].length)
        return;
    for (size_t i = 0; i < 4; i++) {
        at = mempcpy(at, parts[i].data, parts[i].length);
        *at++ = '/';
    }
    own[HW_PART_POST] = (hw_text){uri, length};
}

static void read_object(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], object = own[HW_PART_CASCADE];
    hw_link link;
    if (hw_link_has_scheme(object) && hw_link_read(object, &link) == HW_LINK_MESSAGE)
        own[HW_PART_LINK] = object;
    else if (object.length < LEAST_POST_DIGITS || count_digits(object) < object.length)
        return;
    else if (hw_text_compare(object, own[HW_PART_POST]) != 0)
        set_value(row, HW_SLOT_RESHARED, HW_PART_POST, object);
    own[HW_PART_CASCADE].length = 0;
}

/* Applies the platform's traits. Returns the kind that the row states. */
static int read_traits(hw_post_row *row, unsigned traits) {
    hw_text *own = row->values[HW_SLOT_OWN];
    int stated = hw_post_row_kind(row, own[HW_PART_KIND]);
    bool vetoed = own[HW_PART_VETO].length && (hw_cell_truth(own[HW_PART_VETO]) == 1 ||
                                               hw_text_is(own[HW_PART_VETO], "delete"));
    if (traits & HW_TRAIT_SENDER_FIRST && stated != HW_POST_RESHARE && stated != HW_POST_QUOTE) {
        swap_accounts(row, HW_SLOT_RELATED);
        vetoed &= stated != HW_POST_ORIGINAL;
    }
    if (vetoed || (traits & HW_TRAIT_EVENTS && stated == HW_KIND_UNKNOWN))
        return HW_KIND_NOT_A_POST;
    if (traits & HW_TRAIT_EVENTS && stated >= HW_POST_ORIGINAL)
        join_at_uri(row);
    if (traits & HW_TRAIT_FOLLOWED)
        swap_accounts(row, HW_SLOT_RESHARED);
    if (traits & HW_TRAIT_OBJECTS)
        read_object(row);
    if (hw_post_row_has(row, HW_SLOT_RELATED))
        hw_post_row_relate(row, own[HW_PART_KIND]);
    return stated;
}

/* "RT @name: text" is a reshare of that text, whatever else the row says. */
static bool read_retweet(hw_post_row *row) {
    hw_text handle, *reshared = row->values[HW_SLOT_RESHARED];
    if (!hw_post_text_take_retweet(&row->values[HW_SLOT_OWN][HW_PART_TEXT], &handle))
        return false;
    if (!reshared[HW_PART_HANDLE].length)
        set_value(row, HW_SLOT_RESHARED, HW_PART_HANDLE, handle);
    return true;
}

hw_row_meaning hw_post_row_interpret(hw_post_row *row, const hw_platform *platform) {
    hw_row_meaning meaning = {.skip = -1};
    int stated = read_traits(row, platform->traits);
    if (stated == HW_KIND_NOT_A_POST)
        meaning.skip = HW_SKIP_NOT_A_POST;
    for (int slot = 0; slot < HW_SLOTS && meaning.skip < 0; slot++)
        if (hw_post_row_has(row, (hw_post_slot)slot) &&
            !tidy_slot(row, (hw_post_slot)slot, platform, &meaning.rounded))
            meaning.skip = HW_SKIP_LONG_ID;
    if (meaning.skip >= 0)
        return meaning;
    hw_text *parent = &row->values[HW_SLOT_RESHARED][HW_PART_POST];
    if (parent->length && hw_text_compare(*parent, row->values[HW_SLOT_OWN][HW_PART_POST]) == 0)
        hw_post_row_clear_slot(row, HW_SLOT_RESHARED);
    bool retweet = read_retweet(row);
    if (tells_of(row, HW_SLOT_RESHARED) || stated == HW_POST_RESHARE) {
        /* A table with one column for any parent tells a quote or a reply by its kind. */
        meaning.kind =
            stated > HW_POST_RESHARE && !retweet ? (hw_post_kind)stated : HW_POST_RESHARE;
        meaning.parent = HW_SLOT_RESHARED;
    } else if (tells_of(row, HW_SLOT_QUOTED) || stated == HW_POST_QUOTE) {
        meaning.kind = HW_POST_QUOTE;
        meaning.parent = HW_SLOT_QUOTED;
    } else if (tells_of(row, HW_SLOT_REPLIED) || stated == HW_POST_REPLY) {
        meaning.kind = HW_POST_REPLY;
        meaning.parent = HW_SLOT_REPLIED;
    }
    return meaning;
}
