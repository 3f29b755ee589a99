#include "api/claim_request.h"

#include <math.h>

#include "api/search.h"

enum {
    LONGEST_CLAIM = 40000, /* bytes: 10,000 characters of any script */
    MOST_KEYS = 1000       /* in `include` or `exclude` */
};

static hw_status read_keys(hw_context *ctx, const hw_fields *fields, const char *name,
                           hw_key_list *keys) {
    static const char wanted[] = "an array of up to 1000 keys of posts";
    json_t *array;
    HW_TRY(hw_field_array(ctx, fields, name, wanted, &array));
    keys->count = json_array_size(array);
    keys->items = hw_scratch(ctx, keys->count, sizeof *keys->items);
    if (!keys->items)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < keys->count; i++) {
        const char *key = json_string_value(json_array_get(array, i));
        if (!key || i == MOST_KEYS)
            return hw_field_invalid(ctx, fields, name, wanted);
        keys->items[i] = hw_text_of(key);
    }
    return HW_OK;
}

static hw_status read_members(hw_context *ctx, const hw_fields *fields, hw_claim_request *claim) {
    static const char *const allowed[] = {"text",    "url",   "post",  "include",
                                          "exclude", "since", "until", NULL};
    hw_fields inner;
    HW_TRY(hw_field_object(ctx, fields, "claim", &inner));
    HW_TRY(hw_fields_allow(ctx, &inner, allowed));
    hw_text *forms[] = {&claim->text, &claim->url, &claim->post};
    for (size_t i = 0; i < sizeof forms / sizeof(hw_text *); i++) {
        const char *given = hw_field_text(&inner, allowed[i]);
        if (!given && hw_fields_has(&inner, allowed[i]))
            return hw_field_invalid(ctx, &inner, allowed[i], "a string");
        *forms[i] = hw_text_trim(hw_text_of(given ? given : ""));
    }
    if (claim->url.length && !hw_is_one_link(claim->url))
        return hw_field_invalid(ctx, &inner, "url", "one link, such as https://example.org/story");
    HW_TRY(read_keys(ctx, &inner, "include", &claim->include));
    HW_TRY(read_keys(ctx, &inner, "exclude", &claim->exclude));
    for (size_t i = 0; i < claim->include.count; i++)
        for (size_t k = 0; k < claim->exclude.count; k++)
            if (hw_text_compare(claim->include.items[i], claim->exclude.items[k]) == 0)
                return hw_field_invalid(ctx, &inner, "exclude", "free of the keys in \"include\"");
    return hw_period_read(ctx, &inner, &claim->period);
}

hw_status hw_claim_request_read(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    if (!hw_fields_has(fields, "claim"))
        return HW_OK;
    hw_claim_request *claim = hw_scratch(ctx, 1, sizeof *claim);
    if (!claim)
        return HW_ERR_MEMORY;
    *claim = (hw_claim_request){.period = HW_ANY_POST};
    const char *bare = hw_field_text(fields, "claim");
    if (bare)
        claim->text = hw_text_trim(hw_text_of(bare));
    else
        HW_TRY(read_members(ctx, fields, claim));
    if (!!claim->text.length + !!claim->url.length + !!claim->post.length != 1)
        return hw_field_invalid(ctx, fields, "claim",
                                "a sentence, a link, or an object with just one of \"text\", "
                                "\"url\" and \"post\"");
    if (claim->text.length > LONGEST_CLAIM)
        return hw_field_invalid(ctx, fields, "claim", "at most 40,000 bytes; a sentence is best");
    if (query->cascade.length)
        return hw_field_invalid(ctx, fields, "claim", "left out when \"cascade\" is given");
    if (hw_is_one_link(claim->text)) {
        claim->url = claim->text;
        claim->text.length = 0;
    }
    query->claim = claim;
    return HW_OK;
}
