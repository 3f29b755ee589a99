#include "formats/posts/interpret.h"

#include <string.h>

#include "formats/posts/text.h"
#include "formats/text/columns.h"
#include "graph/spelling.h"
#include "headwater/links.h"

enum {
    LEAST_TELLING_ID = 5,  /* a shorter one may be in a link by chance, as a page's number */
    LEAST_POST_DIGITS = 15 /* X's ids have had more since 2010; a row's number has fewer */
};

static bool same(hw_text one, hw_text other) {
    return one.length == other.length && hw_text_compare(one, other) == 0;
}

static bool contains(hw_text text, hw_text part) {
    return text.length && part.length && memmem(text.data, text.length, part.data, part.length);
}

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
    if (digits == id.length)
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

static bool is_on_x(const hw_platform *platform) {
    return platform && platform->site == HW_SITE_X;
}

/* X's posts have the same paths on Nitter's many hosts, and tools may leave the host out. */
static bool read_post_link(hw_text address, bool on_x, hw_link *link) {
    return (on_x ? hw_link_read_on("x", address, link) : hw_link_read(address, link)) &&
           link->platform;
}

/* Whether an address among a row's links is that of the row's own post. */
static bool is_own_address(const hw_text *own, hw_text address) {
    hw_text id = own[HW_PART_POST];
    hw_link link;
    bool status = contains(address, hw_text_of("/status/"));
    if (!read_post_link(address, status, &link) || !link.post.length)
        return false;
    if (same(link.post, id) && id.length >= LEAST_TELLING_ID)
        return true;
    if (same(link.post, id) && strcmp(link.platform, "telegram") == 0)
        return true;
    return count_digits(id) < LEAST_POST_DIGITS && link.account.length &&
           hw_ids_alike(link.account, hw_text_trim(own[HW_PART_HANDLE]));
}

/* An unknown tool's "url" or "link" may be the post's own address, and then tells the platform. */
static void find_own_address(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], rest = own[HW_PART_LINK], address = rest;
    if (hw_text_starts(rest, "/") && is_own_address(own, rest)) {
        const hw_text pieces[] = {hw_text_of("https://x.com"), rest};
        own[HW_PART_URL] = hw_post_row_join(row, pieces, 2);
        own[HW_PART_LINK].length = 0;
        return;
    }
    /* Most links name neither the post nor its author, and are not read twice. */
    static const char *const marks[] = {"/status/", "t.me/", "/post", "/video/"};
    bool likely = own[HW_PART_POST].length >= LEAST_TELLING_ID && contains(rest, own[HW_PART_POST]);
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        likely |= contains(rest, hw_text_of(marks[i]));
    while (likely && !own[HW_PART_URL].length && hw_link_next(&rest, &address))
        if (is_own_address(own, address))
            own[HW_PART_URL] = address;
}

/* What the post's own address tells: the platform, and at times the id and the author. */
static const hw_platform *read_own_address(hw_post_row *row, const hw_post_layout *layout) {
    hw_text *own = row->values[HW_SLOT_OWN];
    hw_text address = hw_link_has_scheme(own[HW_PART_POST]) ? own[HW_PART_POST] : own[HW_PART_URL];
    hw_link link;
    if (!address.length ||
        !read_post_link(address, contains(address, hw_text_of("/status/")), &link))
        return NULL;
    if (layout->author_in_address)
        own[HW_PART_HANDLE] = hw_post_row_join(row, &link.account, 1);
    if (!own[HW_PART_POST].length && link.post.length && link.account.length &&
        hw_ids_alike(link.account, hw_text_trim(own[HW_PART_HANDLE])))
        own[HW_PART_POST] = address;
    /* Each chat numbers its own posts, but a column of parents would not say in which chat. */
    if (strcmp(link.platform, "telegram") == 0 && same(link.post, own[HW_PART_POST]) &&
        !hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST))
        own[HW_PART_CHAT] = hw_post_row_join(row, &link.account, 1);
    return hw_platform_named(hw_text_of(link.platform));
}

/* Leaves the platform's name in the row. A column of platforms may name one that we do not know. */
static const hw_platform *find_platform(hw_post_row *row, const hw_post_layout *layout) {
    hw_text *own = row->values[HW_SLOT_OWN], word = own[HW_PART_PLATFORM];
    const hw_platform *platform = layout->platform;
    bool generic = hw_shape_is_generic(layout->shape);
    if (generic && own[HW_PART_LINK].length && !own[HW_PART_URL].length)
        find_own_address(row);
    if (!platform || layout->author_in_address)
        platform = read_own_address(row, layout);
    const hw_platform *stated = word.length ? hw_platform_named(word) : NULL;
    platform = stated ? stated : platform;
    if (platform) {
        own[HW_PART_PLATFORM] = hw_text_of(platform->name);
    } else if (word.length) {
        hw_name name = hw_name_of(word);
        hw_text plain = hw_text_of(generic ? name.text : "");
        own[HW_PART_PLATFORM] = hw_post_row_join(row, &plain, 1);
    }
    return platform;
}

/* A post that goes by its address on X goes by the id in it, as it does in other exports. */
static void read_address(hw_post_row *row, hw_text *values, bool on_x) {
    hw_link link;
    if (!values[HW_PART_URL].length)
        values[HW_PART_URL] = values[HW_PART_POST];
    if (!read_post_link(values[HW_PART_POST], on_x, &link) || strcmp(link.platform, "x") != 0 ||
        !link.post.length)
        return;
    values[HW_PART_POST] = hw_post_row_join(row, &link.post, 1);
    if (!hw_post_has_account(values))
        values[HW_PART_HANDLE] = hw_post_row_join(row, &link.account, 1);
}

/* False if an id is too long. */
static bool tidy_ids(hw_post_row *row, hw_post_slot slot, const hw_post_layout *layout) {
    const hw_shape *shape = layout->shape;
    hw_text *values = row->values[slot], *handle = &values[HW_PART_HANDLE];
    hw_text *post = &values[HW_PART_POST];
    bool *rounded = &row->meaning.rounded;
    *post = tidy_id(*post, shape->prefixes, rounded);
    values[HW_PART_ID] = tidy_id(values[HW_PART_ID], shape->prefixes, rounded);
    values[HW_PART_CHAT] = tidy_id(values[HW_PART_CHAT], shape->prefixes, rounded);
    if (values[HW_PART_CASCADE].length)
        values[HW_PART_CASCADE] = hw_text_trim(values[HW_PART_CASCADE]);
    *handle = hw_text_trim(*handle);
    if (handle->length > 1 && handle->data[0] == '@')
        *handle = (hw_text){handle->data + 1, handle->length - 1};
    if (post->length && !hw_is_digit(post->data[0])) {
        if (hw_text_starts(*post, "at://"))
            read_at_uri(values);
        else if (hw_link_has_scheme(*post))
            read_address(row, values, is_on_x(row->meaning.platform));
    }
    /* Tools write these where there is no parent. In an unknown table, 0 may be a missing source.
     */
    bool no_zero = shape->platform || (slot != HW_SLOT_RESHARED && !layout->counts_from_zero);
    if (slot != HW_SLOT_OWN && post->length <= 2 && !values[HW_PART_HANDLE].length &&
        (hw_text_is(*post, "-1") || (hw_text_is(*post, "0") && no_zero)))
        post->length = 0;
    return post->length <= HW_MAX_ID_BYTES && values[HW_PART_ID].length <= HW_MAX_ID_BYTES &&
           handle->length <= HW_MAX_ID_BYTES && values[HW_PART_CASCADE].length <= HW_MAX_ID_BYTES &&
           values[HW_PART_CHAT].length <= HW_MAX_ID_BYTES &&
           values[HW_PART_ALIAS].length <= HW_LINK_BYTES;
}

/* The platform's form of address with the post's values filled in, or nothing if one is missing.
 * A chat that goes by its number has no public address. */
static hw_text spell_address(hw_post_row *row, const hw_text *values, const char *form) {
    hw_text pieces[8];
    size_t count = 0;
    for (const char *mark; (mark = strchr(form, '%')); form = mark + 2) {
        hw_post_part part = mark[1] == 'p'   ? HW_PART_POST
                            : mark[1] == 'h' ? HW_PART_HANDLE
                                             : HW_PART_CHAT;
        hw_text value = values[part];
        if (!value.length || memchr(value.data, ' ', value.length) ||
            memchr(value.data, '/', value.length) ||
            (part == HW_PART_CHAT && !hw_is_letter(value.data[0])))
            return hw_text_of("");
        pieces[count++] = (hw_text){form, (size_t)(mark - form)};
        pieces[count++] = value;
    }
    pieces[count++] = hw_text_of(form);
    return hw_post_row_join(row, pieces, count);
}

/* Makes a post's text whole and plain, and its address absolute. */
static void finish_post(hw_post_row *row, hw_text *values, const hw_post_layout *layout) {
    const hw_platform *platform = row->meaning.platform;
    hw_text *text = &values[HW_PART_TEXT], *url = &values[HW_PART_URL],
            title = values[HW_PART_TITLE];
    if (title.length && !contains(*text, title))
        *text = hw_post_row_join(row, (hw_text[]){title, {"\n\n", text->length ? 2 : 0}, *text}, 3);
    if (text->length && (layout->shape->html || memchr(text->data, '&', text->length))) {
        char *room = hw_post_row_take(row, text->length);
        *text = room ? hw_post_text_plain(*text, layout->shape->html, room) : *text;
    }
    if (platform && platform->home && url->length && url->data[0] == '/')
        *url = hw_post_row_join(row, (hw_text[]){hw_text_of(platform->home), *url}, 2);
    if (layout->platform && layout->platform->address && !url->length)
        *url = spell_address(row, values, layout->platform->address);
    values[HW_PART_PLATFORM] = row->values[HW_SLOT_OWN][HW_PART_PLATFORM];
}

static bool tells_of(const hw_post_row *row, hw_post_slot slot) {
    const hw_text *values = row->values[slot];
    return hw_post_row_has(row, slot) &&
           (hw_post_is_named(values) || hw_cell_truth(values[HW_PART_MARK]) == 1);
}

/* "RT @name: text" is a reshare of that text, whatever else the row says. */
static bool read_retweet(hw_post_row *row) {
    hw_text handle;
    if (!hw_post_text_take_retweet(&row->values[HW_SLOT_OWN][HW_PART_TEXT], &handle))
        return false;
    if (!row->values[HW_SLOT_RESHARED][HW_PART_HANDLE].length)
        hw_post_row_set(row, HW_SLOT_RESHARED, HW_PART_HANDLE, handle);
    return true;
}

/* On X, to link to another post is to quote it. */
static bool read_linked_quote(hw_post_row *row) {
    const hw_text *own = row->values[HW_SLOT_OWN];
    hw_text rest = own[HW_PART_LINK].length ? own[HW_PART_LINK] : own[HW_PART_TEXT], address;
    if (!own[HW_PART_POST].length || !contains(rest, hw_text_of("/status")))
        return false;
    while (hw_link_next(&rest, &address)) {
        hw_link link;
        if (!read_post_link(address, false, &link) || strcmp(link.platform, "x") != 0 ||
            !link.post.length || same(link.post, own[HW_PART_POST]) ||
            same(address, own[HW_PART_URL]) ||
            (own[HW_PART_POST].length > link.post.length && contains(own[HW_PART_POST], link.post)))
            continue;
        hw_post_row_set(row, HW_SLOT_QUOTED, HW_PART_POST, hw_post_row_join(row, &link.post, 1));
        hw_post_row_set(row, HW_SLOT_QUOTED, HW_PART_HANDLE,
                        hw_post_row_join(row, &link.account, 1));
        return true;
    }
    return false;
}

/* Among comments that have ids, a row with none is the post that they are under. */
static bool is_comment(hw_post_row *row, const hw_post_layout *layout) {
    hw_text *own = row->values[HW_SLOT_OWN];
    if (own[HW_PART_POST].length || !hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_POST))
        return true;
    own[HW_PART_POST] = row->values[HW_SLOT_REPLIED][HW_PART_POST];
    hw_post_row_clear_slot(row, HW_SLOT_REPLIED);
    return false;
}

static void find_parent(hw_post_row *row, int stated) {
    static const hw_post_slot parents[] = {HW_SLOT_RESHARED, HW_SLOT_QUOTED, HW_SLOT_REPLIED};
    hw_row_meaning *meaning = &row->meaning;
    const hw_text *own = row->values[HW_SLOT_OWN];
    hw_text *replied = row->values[HW_SLOT_REPLIED];
    if (hw_post_row_has(row, HW_SLOT_REPLIED) && !replied[HW_PART_CHAT].length)
        replied[HW_PART_CHAT] = own[HW_PART_CHAT];
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++) {
        const hw_text *parent = row->values[parents[i]];
        if (parent[HW_PART_POST].length && same(parent[HW_PART_POST], own[HW_PART_POST]) &&
            same(parent[HW_PART_CHAT], own[HW_PART_CHAT]))
            hw_post_row_clear_slot(row, parents[i]);
    }
    bool retweet = read_retweet(row);
    bool reply = tells_of(row, HW_SLOT_REPLIED) || stated == HW_POST_REPLY;
    if (tells_of(row, HW_SLOT_RESHARED) || stated == HW_POST_RESHARE) {
        /* A table with one column for any parent tells a quote or a reply by its kind. */
        meaning->kind =
            stated > HW_POST_RESHARE && !retweet ? (hw_post_kind)stated : HW_POST_RESHARE;
        meaning->parent = HW_SLOT_RESHARED;
    } else if (tells_of(row, HW_SLOT_QUOTED) || stated == HW_POST_QUOTE ||
               (!reply && is_on_x(meaning->platform) && read_linked_quote(row))) {
        meaning->kind = HW_POST_QUOTE;
        meaning->parent = HW_SLOT_QUOTED;
    } else if (reply) {
        meaning->kind = HW_POST_REPLY;
        meaning->parent = HW_SLOT_REPLIED;
    }
    if (meaning->kind != HW_POST_ORIGINAL)
        hw_post_row_set(row, meaning->parent, HW_PART_PLATFORM, own[HW_PART_PLATFORM]);
}

void hw_post_row_interpret(hw_post_row *row, const hw_post_layout *layout) {
    hw_text *own = row->values[HW_SLOT_OWN];
    row->meaning = (hw_row_meaning){.skip = -1};
    row->slots |= 1U << HW_SLOT_OWN;
    if (layout->author.length) {
        own[HW_PART_ID] = layout->author_id;
        own[HW_PART_HANDLE] = layout->author;
    }
    if (layout->shape->mend)
        layout->shape->mend(row);
    int stated = hw_post_row_kind(row, own[HW_PART_KIND]);
    if (layout->comments && is_comment(row, layout) && stated <= HW_POST_ORIGINAL)
        stated = HW_POST_REPLY;
    row->meaning.platform = find_platform(row, layout);
    if (stated == HW_KIND_NOT_A_POST || own[HW_PART_DELETED].length ||
        hw_cell_truth(own[HW_PART_VETO]) == 1) {
        row->meaning.skip = HW_SKIP_NOT_A_POST;
        return;
    }
    if (hw_post_row_has(row, HW_SLOT_RELATED))
        hw_post_row_relate(row, HW_SLOT_RELATED, own[HW_PART_KIND]);
    for (uint64_t slots = row->slots; slots; slots &= slots - 1) {
        hw_post_slot slot = (hw_post_slot)__builtin_ctzll(slots);
        if (!tidy_ids(row, slot, layout)) {
            row->meaning.skip = HW_SKIP_LONG_ID;
            return;
        }
        finish_post(row, row->values[slot], layout);
    }
    find_parent(row, stated);
}
