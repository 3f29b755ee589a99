/* What is done with a string depends on the member that holds it. An id becomes "[erased]" if it is
 * the account's, a sentence loses the name where it stands as a word, and an address that holds the
 * name is dropped. The account's posts go, with every copy of their words that stands as a label.
 * Other people's texts and the user's notes are left alone.
 *
 * A name such as "7" or "a" is also an ordinary word. It is looked for in sentences only where some
 * id has shown that the account takes part. */
#include "api/redact.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "api/values.h"

enum {
    TELLING_BYTES = 5, /* a name of this length is seldom there by chance */
    TELLING_DIGITS = 7,
    COMPARED_BYTES = 40 /* of a label, which may be cut short or have a mark at its end */
};
static const char MARK[] = HW_ERASED_MARK;

typedef enum role {
    ROLE_OTHER,    /* a member that is not known here: it may be an id or a sentence */
    ROLE_ACCOUNT,  /* an account's id, or a list of them */
    ROLE_POST,     /* a post's or a cascade's id, which may be made from its author's */
    ROLE_ADDRESS,  /* a link */
    ROLE_FILE,     /* the name of an imported file */
    ROLE_LABEL,    /* the opening words of a post */
    ROLE_UNTOUCHED /* someone's own text, or a word of the API's */
} role;

static role role_of(const char *key) {
    static const char *const accounts[] = {
        "node",          "account",       "source",   "target", "via",
        "active",        "inactive",      "accounts", "given",  "did_you_mean",
        "unknown_nodes", "first_account", NULL};
    static const char *const posts[] = {"id",      "key",     "cascade",    "post", "include",
                                        "exclude", "copy_of", "first_post", NULL};
    static const char *const addresses[] = {"url", "link", "links", NULL};
    static const char *const labels[] = {"label", "claim", NULL};
    static const char *const untouched[] = {
        "text",    "kind",      "code",    "method",  "status",   "scope", "basis",
        "name",    "platform",  "format",  "weights", "solver",   "time",  "origin",
        "sources", "direction", "columns", "imports", "timezone", NULL};
    hw_text name = hw_text_of(key);
    if (hw_text_choice(name, accounts) >= 0)
        return ROLE_ACCOUNT;
    if (hw_text_choice(name, posts) >= 0)
        return ROLE_POST;
    if (hw_text_choice(name, addresses) >= 0)
        return ROLE_ADDRESS;
    if (hw_text_is(name, "file"))
        return ROLE_FILE;
    if (hw_text_choice(name, labels) >= 0)
        return ROLE_LABEL;
    return hw_text_choice(name, untouched) >= 0 ? ROLE_UNTOUCHED : ROLE_OTHER;
}

typedef struct redactor {
    hw_context *ctx;
    const hw_redacted_account *account;
    bool takes_part;
    json_t *its_words; /* an array of the texts and labels that are the account's */
    uint64_t changes;
    bool failed; /* for want of memory */
} redactor;

static hw_text text_of(const json_t *string) {
    return (hw_text){json_string_value(string), json_string_length(string)};
}

/* A request may give an id as a number. */
static bool is_account(const redactor *self, const json_t *id) {
    char digits[24];
    if (!json_is_integer(id))
        return hw_erased_has(&self->account->hashes, text_of(id));
    snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(id));
    return hw_erased_has(&self->account->hashes, hw_text_of(digits));
}

/* Curly quotes and dashes, from U+2000 to U+203F, are the only marks known beyond ASCII. */
static bool is_letter_at(hw_text text, size_t at) {
    if (at >= text.length)
        return false;
    const unsigned char *bytes = (const unsigned char *)text.data;
    while (at && (bytes[at] & 0xC0) == 0x80)
        at--;
    if (bytes[at] == 0xE2 && at + 1 < text.length && bytes[at + 1] == 0x80)
        return false;
    return bytes[at] >= 0x80 || bytes[at] == '_' || isalnum(bytes[at]);
}

/* Whether a word goes on at `at`, which `beyond` follows, as "ann" does in "ann.lee". A place
 * before the text's start has wrapped round, and so lies past its end. */
static bool word_goes_on(hw_text text, size_t at, size_t beyond) {
    bool joins = at < text.length && strchr(".-@", text.data[at]);
    return is_letter_at(text, joins ? beyond : at);
}

bool hw_name_is_telling(hw_text name) {
    size_t digits = 0;
    while (digits < name.length && isdigit((unsigned char)name.data[digits]))
        digits++;
    return name.length >= (digits == name.length ? TELLING_DIGITS : TELLING_BYTES);
}

bool hw_file_is_named_after(const hw_redacted_account *account, hw_text file) {
    for (size_t i = 0; i < account->count; i++) {
        hw_text name = account->names[i];
        for (size_t at = 0; hw_name_is_telling(name) && at + name.length <= file.length; at++)
            if (strncasecmp(file.data + at, name.data, name.length) == 0)
                return true;
    }
    return false;
}

/* The length of the account's name if it stands at `at` as a word, or else 0. */
static size_t name_at(const redactor *self, hw_text text, size_t at, bool only_telling) {
    for (size_t i = 0; i < self->account->count; i++) {
        hw_text name = self->account->names[i];
        size_t end = at + name.length;
        if (end <= text.length && strncasecmp(text.data + at, name.data, name.length) == 0 &&
            (!only_telling || hw_name_is_telling(name)) && !word_goes_on(text, at - 1, at - 2) &&
            !word_goes_on(text, end, end + 1))
            return name.length;
    }
    return 0;
}

static bool mentions(const redactor *self, hw_text text, bool only_telling) {
    for (size_t at = 0; at < text.length; at++)
        if (name_at(self, text, at, only_telling))
            return true;
    return false;
}

static void blank(redactor *self, json_t *string) {
    json_string_set(string, MARK);
    self->changes++;
}

static void blank_mentions(redactor *self, json_t *string, bool only_telling) {
    hw_text text = text_of(string);
    if (!mentions(self, text, only_telling))
        return;
    hw_buffer out = {.ctx = self->ctx};
    for (size_t at = 0; at < text.length;) {
        size_t length = name_at(self, text, at, only_telling);
        hw_buffer_append(&out, length ? MARK : text.data + at, length ? sizeof MARK - 1 : 1);
        at += length ? length : 1;
    }
    self->failed |= out.failed || json_string_setn(string, out.data, out.length) != 0;
    self->changes++;
    hw_free(out.data);
}

static bool repeats_its_words(const redactor *self, const json_t *string) {
    hw_text text = text_of(string);
    for (size_t i = 0; text.length && i < json_array_size(self->its_words); i++) {
        hw_text own = text_of(json_array_get(self->its_words, i));
        bool are_long = text.length >= COMPARED_BYTES && own.length >= COMPARED_BYTES;
        if (are_long ? memcmp(text.data, own.data, COMPARED_BYTES) == 0
                     : hw_text_compare(text, own) == 0)
            return true;
    }
    return false;
}

static void note_words(redactor *self, const json_t *string) {
    if (json_string_length(string))
        json_array_append_new(self->its_words, json_copy((json_t *)string));
}

/* The first pass: whether the account takes part, and which words are its own. JSON is nested to
 * the depth that its parser allows. */
// NOLINTNEXTLINE(misc-no-recursion)
static void survey(redactor *self, json_t *value, role as) {
    for (size_t i = 0; i < json_array_size(value); i++)
        survey(self, json_array_get(value, i), as);
    if (as == ROLE_ACCOUNT && !self->takes_part)
        self->takes_part = is_account(self, value);
    if (!json_is_object(value))
        return;
    if (is_account(self, json_object_get(value, "account")))
        note_words(self, json_object_get(value, "text"));
    const json_t *lead = json_array_get(json_object_get(value, "candidates"), 0);
    if (is_account(self, json_object_get(value, "source")) ||
        is_account(self, json_object_get(lead, "node")))
        note_words(self, json_object_get(value, "label"));
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) survey(self, member, role_of(key));
}

static bool is_wholly_its(const redactor *self, const json_t *string, role as) {
    if (as == ROLE_FILE)
        return hw_file_is_named_after(self->account, text_of(string));
    if (as == ROLE_LABEL)
        return repeats_its_words(self, string);
    return (as == ROLE_ACCOUNT || as == ROLE_OTHER) && is_account(self, string);
}

/* Whether the string should be dropped. */
static bool redact_string(redactor *self, json_t *string, role as) {
    if (as == ROLE_ADDRESS)
        return mentions(self, text_of(string), !self->takes_part);
    if (is_wholly_its(self, string, as))
        blank(self, string);
    else if (as == ROLE_POST || as == ROLE_LABEL || as == ROLE_OTHER)
        blank_mentions(self, string, as == ROLE_POST || !self->takes_part);
    return false;
}

static void drop_member(redactor *self, json_t *object, const char *key) {
    self->changes += json_object_del(object, key) == 0;
}

/* A share keeps its place in the spread, but not its address. A reshare shows the words of the post
 * that it reshares, and a claim may be a pasted post. */
static void drop_what_is_its_own(redactor *self, json_t *object) {
    if (is_account(self, json_object_get(object, "node")))
        drop_member(self, object, "url");
    json_t *text = json_object_get(object, "text");
    bool is_reshare = hw_text_is(text_of(json_object_get(object, "kind")), "reshare");
    if ((is_reshare || !json_object_get(object, "account")) && repeats_its_words(self, text))
        blank(self, text);
}

/* Whether the account has no place at all in this list, not even as someone unknown. */
static bool is_struck_off(const redactor *self, const char *list, const json_t *item) {
    if (strcmp(list, "inactive") == 0)
        return is_account(self, item);
    return is_account(self, json_object_get(item, strcmp(list, "checks") ? "account" : "node"));
}

/* The second pass. Gives the value that takes this one's place, or NULL to drop it. */
// NOLINTNEXTLINE(misc-no-recursion)
static json_t *redact(redactor *self, json_t *value, const char *key) {
    role as = role_of(key);
    if (json_is_integer(value) && as == ROLE_ACCOUNT && strcmp(key, "accounts") != 0 &&
        is_account(self, value)) {
        self->changes++;
        return json_string(MARK);
    }
    if (json_is_string(value))
        return redact_string(self, value, as) ? NULL : value;
    for (size_t i = json_array_size(value); i--;) {
        json_t *item = json_array_get(value, i);
        json_t *kept = is_struck_off(self, key, item) ? NULL : redact(self, item, key);
        if (!kept)
            self->changes += json_array_remove(value, i) == 0;
        else if (kept != item)
            json_array_set(value, i, kept);
    }
    if (!json_is_object(value) || strcmp(key, "columns") == 0)
        return value;
    drop_what_is_its_own(self, value);
    bool keyed_by_account = strcmp(key, "prior") == 0;
    const char *name;
    json_t *member;
    void *spare;
    json_object_foreach_safe(value, spare, name, member) {
        bool is_its_key =
            keyed_by_account && hw_erased_has(&self->account->hashes, hw_text_of(name));
        json_t *kept = is_its_key ? NULL : redact(self, member, name);
        if (!kept)
            drop_member(self, value, name);
        else if (kept != member)
            json_object_set(value, name, kept);
    }
    return value;
}

/* Text that is empty or damaged gives no tree, and stays as it is. */
static hw_status parse(redactor *self, hw_text json, json_t **tree) {
    json_error_t error;
    HW_TRY(hw_json_load(self->ctx, json, tree, &error));
    survey(self, *tree, ROLE_OTHER);
    return hw_check(self->ctx);
}

static hw_status rewrite(redactor *self, json_t *tree, hw_text *json) {
    uint64_t before = self->changes;
    redact(self, tree, "");
    if (self->failed)
        return HW_ERR_MEMORY;
    return self->changes == before ? HW_OK : hw_json_dump(self->ctx, tree, json);
}

hw_status hw_redact_json(hw_context *ctx, const hw_redacted_account *account, hw_text *json,
                         bool *changed) {
    hw_json_begin(ctx);
    redactor self = {ctx, account, .its_words = json_array()};
    json_t *tree;
    HW_TRY(parse(&self, *json, &tree));
    HW_TRY(rewrite(&self, tree, json));
    *changed = self.changes > 0;
    return hw_json_check(ctx);
}

hw_status hw_redact_case(hw_context *ctx, const hw_redacted_account *account, hw_saved_case *saved,
                         bool *changed) {
    hw_json_begin(ctx);
    redactor self = {ctx, account, .its_words = json_array()};
    json_t *request, *answer, *evidence, *title = hw_json_of_text(saved->title);
    HW_TRY(parse(&self, saved->request, &request));
    HW_TRY(parse(&self, saved->answer, &answer));
    HW_TRY(parse(&self, saved->evidence, &evidence));
    redact(&self, title, "label");
    HW_TRY(rewrite(&self, request, &saved->request));
    HW_TRY(rewrite(&self, answer, &saved->answer));
    HW_TRY(rewrite(&self, evidence, &saved->evidence));
    *changed = self.changes > 0;
    if (*changed && evidence) {
        json_int_t earlier = json_integer_value(json_object_get(evidence, "erased"));
        json_object_set_new(evidence, "erased", json_integer(earlier + 1));
        HW_TRY(hw_json_dump(ctx, evidence, &saved->evidence));
    }
    HW_TRY(hw_json_check(ctx));
    saved->title = text_of(title);
    return HW_OK;
}
