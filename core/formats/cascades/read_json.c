/* {"cascades": [...]}, or the bare list. Shares go to the draft as they are read, so the fields of
 * a cascade may come in any order and no cascade is held twice. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "formats/cascades/reader.h"
#include "formats/text/json.h"
#include "formats/text/number.h"

typedef struct reader {
    hw_context *ctx;
    hw_cascade_reader *shared;
    hw_json json;
    hw_draft *draft;
    uint32_t cascade;
    size_t sharer; /* its place in `active` */
    /* How much of "cascades[i].active[j]" leads to the token. */
    enum {
        IN_BODY,
        IN_CASCADE,
        IN_SHARER
    } depth;
} reader;

/* Puts the blame for a failure on `name` within the present object, or on that object. */
static hw_status blame(const reader *from, hw_status status, hw_text name) {
    hw_error *error = &from->ctx->error;
    char path[64] = "";
    int used = 0;
    if (from->depth >= IN_CASCADE)
        used = snprintf(path, sizeof path, "cascades[%" PRIu32 "]", from->cascade);
    if (from->depth == IN_SHARER)
        snprintf(path + used, sizeof path - (size_t)used, ".active[%zu]", from->sharer);
    snprintf(error->field, sizeof error->field, "%s%s%.*s", path, used && name.length ? "." : "",
             (int)(name.length < 32 ? name.length : 32), name.data);
    error->line = from->json.input->line;
    return status;
}

static hw_status refuse(const reader *from, const char *name, const char *detail) {
    return blame(from, hw_fail(from->ctx, HW_ERR_INVALID, "invalid_field", "%s", detail),
                 hw_text_of(name));
}

/* Moves to the value of the next field and gives its place in `names`; -1 at the object's end. */
static hw_status next_field(reader *from, const char *const *names, const char *advice,
                            unsigned *met, int *field) {
    HW_TRY(hw_json_next(&from->json));
    *field = -1;
    if (from->json.kind == HW_JSON_CLOSE)
        return HW_OK;
    hw_text key = from->json.text;
    *field = hw_text_choice(key, names);
    if (*field < 0)
        return blame(from,
                     hw_fail(from->ctx, HW_ERR_INVALID, "unknown_field",
                             "There is no field \"%.*s\". %s", HW_QUOTE(key), advice),
                     key);
    if (*met >> *field & 1)
        return refuse(from, names[*field], "A field is given twice. Give it once.");
    *met |= 1U << *field;
    return hw_json_next(&from->json);
}

static hw_status take_id(const reader *from, const char *name, hw_text *id) {
    if (from->json.kind != HW_JSON_STRING && from->json.kind != HW_JSON_INTEGER)
        return refuse(from, name, "An id must be a string or an integer. Put it in quotes.");
    *id = hw_text_trim(from->json.text);
    if (!id->length)
        return refuse(from, name, "An id is empty. Fill it in or leave it out.");
    if (id->length > HW_MAX_ID_BYTES)
        return refuse(from, name, "An id is longer than 4,096 bytes. Shorten it.");
    return HW_OK;
}

static hw_status take_account(const reader *from, const char *name, uint32_t *account) {
    hw_text id = {0};
    HW_TRY(take_id(from, name, &id));
    return hw_history_read_account(from->shared, id, account);
}

static hw_status take_time(const reader *from, hw_draft_share *share) {
    hw_json_kind kind = from->json.kind;
    if (kind == HW_JSON_NULL || (kind == HW_JSON_NOT_FINITE && hw_text_is(from->json.text, "NaN")))
        return HW_OK;
    if (kind != HW_JSON_STRING && kind != HW_JSON_INTEGER && kind != HW_JSON_REAL)
        return refuse(from, "time", "`time` must be an RFC 3339 string or Unix seconds.");
    hw_time time;
    hw_status status = hw_times_read(from->ctx, &from->shared->times, from->json.text,
                                     hw_text_of(""), from->json.input->line, &time);
    if (status == HW_OK)
        status = hw_history_take_time(from->ctx, time, from->json.text, 0, share);
    return status == HW_OK ? HW_OK : blame(from, status, hw_text_of("time"));
}

static const char *const sharer_fields[] = {"node", "time", "via", "span", "url", NULL};
enum {
    NODE,
    TIME,
    VIA,
    SPAN
};

static hw_status take_span(const reader *from, hw_draft_share *share) {
    double span = 0;
    if (!hw_number_parse(from->json.text, &span) || !(span >= 0 && span < HW_END_OF_TIME / 2))
        return refuse(from, "span", "`span` must be a number of seconds, 0 or more.");
    share->span = (float)span;
    return HW_OK;
}

static hw_status read_sharer_field(reader *from, int field, hw_draft_share *share) {
    if (field == NODE)
        return take_account(from, "node", &share->account);
    if (field == TIME)
        return take_time(from, share);
    if (field == VIA && from->json.kind != HW_JSON_NULL)
        return take_account(from, "via", &share->via);
    if (field == SPAN && from->json.kind != HW_JSON_NULL)
        return take_span(from, share);
    return hw_json_skip(&from->json);
}

static hw_status read_sharer(reader *from) {
    hw_draft_share share = hw_draft_share_of(from->cascade, HW_NO_NODE, NAN, false);
    unsigned met = 0;
    bool object = from->json.kind == HW_JSON_OBJECT;
    if (!object)
        HW_TRY(take_account(from, "", &share.account));
    for (int field = 0; object && field >= 0;) {
        HW_TRY(next_field(from, sharer_fields, "A sharer has `node`, `time` and `via`.", &met,
                          &field));
        if (field >= 0)
            HW_TRY(read_sharer_field(from, field, &share));
    }
    if (share.account == HW_NO_NODE)
        return refuse(from, "node", "A sharer has no `node`. Give the account's id there.");
    return hw_draft_add(from->ctx, from->draft, share);
}

static hw_status read_active(reader *from) {
    if (from->json.kind != HW_JSON_ARRAY)
        return refuse(from, "active", "`active` must be a list of the accounts that shared.");
    from->depth = IN_SHARER;
    for (from->sharer = 0;; from->sharer++) {
        HW_TRY(hw_json_next(&from->json));
        if (from->json.kind == HW_JSON_CLOSE)
            break;
        HW_TRY(read_sharer(from));
    }
    from->depth = IN_CASCADE;
    return HW_OK;
}

/* Those after `active` are the rest of a simulation's reply or of a stored cascade, which may be
 * posted as they came. */
static const char *const cascade_fields[] = {
    "id",       "source", "source_known", "active",     "sharers",   "tree", "graph",
    "warnings", "label",  "link",         "first_time", "last_time", NULL};
enum {
    ID,
    SOURCE,
    SOURCE_KNOWN,
    ACTIVE,
    SHARER_COUNT
};

static hw_status read_field(reader *from, int field) {
    hw_text id = {0};
    uint32_t account;
    if (field == ACTIVE)
        return read_active(from);
    if (field == SHARER_COUNT && from->json.kind != HW_JSON_INTEGER)
        return blame(from,
                     hw_fail(from->ctx, HW_ERR_INVALID, "unknown_field",
                             "A cascade lists its sharers in `active`."),
                     hw_text_of("sharers"));
    if (field > ACTIVE || from->json.kind == HW_JSON_NULL)
        return hw_json_skip(&from->json);
    if (field == SOURCE_KNOWN) {
        if (from->json.kind != HW_JSON_TRUE && from->json.kind != HW_JSON_FALSE)
            return refuse(from, "source_known", "`source_known` must be true or false.");
        from->draft->cascades[from->cascade].unsure = from->json.kind == HW_JSON_FALSE;
        return HW_OK;
    }
    if (field == ID) {
        HW_TRY(take_id(from, "id", &id));
        return hw_draft_name(from->ctx, from->draft, from->cascade, id);
    }
    HW_TRY(take_account(from, "source", &account));
    return hw_draft_add(from->ctx, from->draft,
                        hw_draft_share_of(from->cascade, account, NAN, true));
}

static hw_status read_cascade(reader *from) {
    HW_TRY(hw_draft_open(from->ctx, from->draft, &from->cascade));
    from->depth = IN_CASCADE;
    from->sharer = 0;
    if (from->json.kind != HW_JSON_OBJECT)
        return refuse(from, "",
                      "A cascade must be an object such as {\"active\": [\"a\", \"b\"]}.");
    unsigned met = 0;
    for (int field = 0; field >= 0;) {
        HW_TRY(next_field(from, cascade_fields, "A cascade has `id`, `source` and `active`.", &met,
                          &field));
        if (field >= 0)
            HW_TRY(read_field(from, field));
    }
    if (!from->sharer)
        return blame(from,
                     hw_fail(from->ctx, HW_ERR_UNPROCESSABLE, "empty_active",
                             "A cascade has no sharers. List them in `active`, in order of sharing "
                             "or with times."),
                     hw_text_of("active"));
    from->depth = IN_BODY;
    return HW_OK;
}

static hw_status read_list(reader *from) {
    if (from->json.kind != HW_JSON_ARRAY)
        return refuse(from, "cascades", "`cascades` must be a list.");
    for (;;) {
        HW_TRY(hw_json_next(&from->json));
        if (from->json.kind == HW_JSON_CLOSE)
            return HW_OK;
        HW_TRY(read_cascade(from));
    }
}

hw_status hw_history_read_json(hw_cascade_reader *shared) {
    static const char *const names[] = {"cascades", NULL};
    reader from = {.ctx = shared->ctx,
                   .shared = shared,
                   .json = {.input = &shared->input},
                   .draft = &shared->draft};
    unsigned met = 0;
    HW_TRY(hw_json_next(&from.json));
    bool object = from.json.kind == HW_JSON_OBJECT;
    for (int field = 0; object && field >= 0;) {
        HW_TRY(next_field(&from, names, "Send {\"cascades\": [{\"active\": [\"a\", \"b\"]}]}.",
                          &met, &field));
        if (field >= 0)
            HW_TRY(read_list(&from));
    }
    if (!object)
        HW_TRY(read_list(&from));
    return hw_json_next(&from.json);
}
