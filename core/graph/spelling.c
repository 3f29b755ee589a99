#include "graph/spelling.h"

#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "headwater/links.h"

enum {
    LONGEST_FOLDED = 256 /* longer ids are no one's name, and are compared as they are */
};

/* An account's name, and the site that it is on if the id was a URL. */
typedef struct address {
    hw_text name, site;
    bool federated; /* its full name is name@site */
    hw_link link;   /* where those may lie */
} address;

static bool take_prefix(hw_text *text, const char *prefix) {
    size_t length = strlen(prefix);
    if (text->length < length || strncasecmp(text->data, prefix, length) != 0)
        return false;
    *text = (hw_text){text->data + length, text->length - length};
    return true;
}

static bool take_any_prefix(hw_text *text, const char *const *prefixes) {
    while (*prefixes)
        if (take_prefix(text, *prefixes++))
            return true;
    return false;
}

static bool is_one_of(hw_text text, const char *const *names) {
    for (; *names; names++)
        if (text.length == strlen(*names) && strncasecmp(text.data, *names, text.length) == 0)
            return true;
    return false;
}

/* Reads an id as a link. Without a scheme, it is one only on a platform that we know. */
static bool read_link(hw_text id, hw_link *link) {
    return id.length && memchr(id.data, '/', id.length) && hw_link_read(id, link) != HW_LINK_NONE &&
           (link->platform || hw_link_has_scheme(id));
}

/* Whether the full name of its account is name@host. */
static bool is_federated(const hw_link *link) {
    return link->platform && strcmp(link->platform, "mastodon") == 0 &&
           !memchr(link->account.data, '@', link->account.length);
}

/* On a site that we do not know, a single name after the host is taken for a profile. */
static bool read_profile(hw_text id, address *found) {
    const hw_link *link = &found->link;
    if (!read_link(id, &found->link) || link->post.length || link->shortened)
        return false;
    hw_text name = link->account;
    if (!name.length && !link->platform) {
        name = (hw_text){link->host.data + link->host.length + 1,
                         link->text.length - link->host.length - 1};
        if (memchr(name.data, '/', name.length) || memchr(name.data, '?', name.length))
            return false;
    }
    if (!name.length)
        return false;
    found->name = name;
    found->site = link->host;
    found->federated = is_federated(link);
    return true;
}

static hw_text without_point_zero(hw_text id) {
    size_t digits = id.length && id.data[0] == '-';
    while (digits < id.length && id.data[digits] >= '0' && id.data[digits] <= '9')
        digits++;
    bool found = digits && hw_text_is((hw_text){id.data + digits, id.length - digits}, ".0");
    return found ? (hw_text){id.data, digits} : id;
}

static void read_address(hw_text id, address *found) {
    static const char *const marks[] = {"@", "u/", "/u/", NULL};
    found->site = (hw_text){"", 0};
    found->name = id.length ? id : found->site;
    found->federated = false;
    if (!id.length || read_profile(id, found))
        return;
    take_any_prefix(&found->name, marks);
    found->name = found->name.length ? without_point_zero(found->name) : id;
}

hw_text hw_id_bare(hw_text id) {
    address found;
    read_address(id, &found);
    hw_text bare = hw_text_trim(found.name);
    if (found.federated || !bare.length)
        return id;
    bare.data = memmem(id.data, id.length, bare.data, bare.length);
    return bare.data ? bare : id;
}

bool hw_id_is_other_link(hw_text id, hw_id_key_space *space, hw_text *author) {
    address found;
    const hw_link *link = &found.link;
    if (!read_link(id, &found.link) || read_profile(id, &found))
        return false;
    *author = hw_text_of("[unknown]");
    if (!link->account.length)
        return true;
    char *start = (char *)space->points,
         *end = mempcpy(start, link->account.data, link->account.length);
    if (is_federated(link)) {
        *end++ = '@';
        end = mempcpy(end, link->host.data, link->host.length);
    }
    *author = (hw_text){start, (size_t)(end - start)};
    return true;
}

static bool is_ascii(hw_text text) {
    unsigned char seen = 0;
    for (size_t i = 0; i < text.length; i++)
        seen |= (unsigned char)text.data[i];
    return seen < 0x80;
}

static char lower(char byte) {
    return (char)(byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte);
}

/* Unicode's NFKC_Casefold, which also drops invisible marks. Text that it cannot fold stays. */
static hw_text fold(hw_text text, hw_id_key_space *space) {
    const utf8proc_option_t options =
        UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
    char *out = (char *)space->points;
    if (!is_ascii(text)) {
        utf8proc_ssize_t count =
            utf8proc_decompose((const utf8proc_uint8_t *)text.data, (utf8proc_ssize_t)text.length,
                               space->points, HW_ID_KEY_BYTES, options);
        if (count > 0 && count <= HW_ID_KEY_BYTES)
            count = utf8proc_reencode(space->points, count, options);
        if (count > 0 && count <= HW_ID_KEY_BYTES) {
            bool at = count > 1 && out[0] == '@'; /* it was behind an invisible mark */
            return (hw_text){out + at, (size_t)count - at};
        }
    }
    for (size_t i = 0; i < text.length; i++)
        out[i] = lower(text.data[i]);
    return (hw_text){out, text.length};
}

hw_text hw_id_key(hw_text id, hw_id_key_space *space) {
    if (!id.length || id.length > LONGEST_FOLDED)
        return id;
    address found;
    read_address(id, &found);
    if (!found.federated)
        return fold(found.name, space);
    char full[2 * HW_LINK_NAME_BYTES + 1];
    char *end = mempcpy(full, found.name.data, found.name.length);
    *end++ = '@';
    end = mempcpy(end, found.site.data, found.site.length);
    return fold((hw_text){full, (size_t)(end - full)}, space);
}

bool hw_id_is_plain(hw_text id) {
    bool suspect = false;
    for (size_t i = 0; i < id.length; i++)
        suspect |= id.data[i] == '/' || id.data[i] & 0x80;
    suspect |= id.length > 2 && id.data[id.length - 2] == '.';
    suspect |= id.length == 1 && id.data[0] == '@';
    if (!suspect || id.length > LONGEST_FOLDED)
        return true;
    hw_id_key_space space;
    hw_text key = hw_id_key(id, &space);
    take_prefix(&id, "@");
    for (size_t i = 0; i < id.length && key.length == id.length; i++)
        if (lower(id.data[i]) != key.data[i])
            return false;
    return key.length == id.length;
}

bool hw_ids_alike(hw_text one, hw_text other) {
    hw_id_key_space spaces[2];
    if (hw_text_compare(hw_id_key(one, &spaces[0]), hw_id_key(other, &spaces[1])) != 0)
        return false;
    address first, second;
    read_address(one, &first);
    read_address(other, &second);
    return !first.site.length || !second.site.length ||
           hw_text_compare(first.site, second.site) == 0;
}

/* Bare words such as "null", "NA" and "deleted" are not here, since people have them as names. */
bool hw_id_is_placeholder(hw_text id) {
    static const char *const bracketed[] = {
        "deleted", "removed",   "unavailable",  "unknown",         "suspended", "redacted",
        "private", "anonymous", "deleted user", "deleted account", "na",        "null",
        "none",    "blank",     "not set",      "erased",          "missing",   NULL};
    static const char *const whole[] = {"deleted account",
                                        "deleted user",
                                        "account deleted",
                                        "account suspended",
                                        "anonymous member",
                                        "anonymous participant",
                                        "facebook user",
                                        "instagram user",
                                        "unknown user",
                                        "hidden user",
                                        "handle.invalid",
                                        "#n/a",
                                        "#name?",
                                        "#ref!",
                                        "#value!",
                                        "n/a",
                                        NULL};
    if (id.length < 3 || id.length > sizeof "anonymous participant" ||
        !hw_id_may_be_placeholder(id))
        return false;
    char first = id.data[0], last = id.data[id.length - 1];
    if ((first == '[' && last == ']') || (first == '(' && last == ')') ||
        (first == '<' && last == '>'))
        return is_one_of((hw_text){id.data + 1, id.length - 2}, bracketed);
    for (const char *const *name = whole; *name; name++)
        if (**name == lower(first) && (*name)[1] == lower(id.data[1]))
            return is_one_of(id, name);
    return false;
}
