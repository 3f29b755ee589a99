#include "text/link_pattern.h"

#include "base/slices.h"

enum {
    TID_BYTES = 13
};

/* The part that a placeholder such as "{id}" stands for. */
static hw_text *part_of(hw_url_captures *found, hw_text placeholder) {
    return hw_text_is(placeholder, "{url}") ? &found->address
           : hw_text_is(placeholder, "{account}") || hw_text_is(placeholder, "{chat}")
               ? &found->account
               : &found->id;
}

static bool suits(hw_text placeholder, hw_text value) {
    if (hw_text_is(placeholder, "{number}") || hw_text_is(placeholder, "{chat}"))
        return value.length && hw_text_count_of(value, HW_URL_DIGITS) == value.length;
    return hw_text_is(placeholder, "{tid}") ? value.length == TID_BYTES : value.length > 0;
}

static bool match_segment(hw_text pattern, hw_text value, hw_url_captures *found) {
    const char *brace = memchr(pattern.data, '{', pattern.length);
    if (brace) {
        hw_text placeholder = hw_text_after(pattern, (size_t)(brace - pattern.data));
        pattern.length -= placeholder.length;
        if (!hw_text_take_start(&value, pattern) || !suits(placeholder, value))
            return false;
        *part_of(found, placeholder) = value;
        return true;
    }
    if (pattern.data[pattern.length - 1] == '*')
        return value.length &&
               hw_text_take_start(&value, (hw_text){pattern.data, pattern.length - 1});
    while (pattern.length)
        if (hw_text_same_but_case(hw_text_take_until(&pattern, '|'), value))
            return true;
    return false;
}

static bool match_query(hw_text pattern, hw_text query, hw_url_captures *found) {
    hw_text name = hw_text_take_until(&pattern, '=');
    found->escaped = true;
    while (query.length) {
        hw_text value = hw_url_take_parameter(&query);
        if (hw_text_same_but_case(hw_text_take_until(&value, '='), name))
            return match_segment(pattern, value, found);
    }
    return false;
}

static bool match(hw_text pattern, const hw_url *parts, hw_url_captures *found) {
    hw_text wanted = hw_text_take_until(&pattern, '?'), path = parts->path;
    *found = (hw_url_captures){0};
    while (wanted.length) {
        hw_text segment = hw_text_take_until(&wanted, '/');
        if (segment.length == 2 && segment.data[0] == '*') {
            path.length = 0;
        } else if (path.length && segment.data[0] == '{' && hw_text_is(segment, "{url}")) {
            found->address = (hw_text){path.data, (size_t)(parts->end - path.data)};
            return true;
        } else if (!path.length || !match_segment(segment, hw_text_take_until(&path, '/'), found)) {
            return false;
        }
    }
    return !path.length && (!pattern.length || match_query(pattern, parts->query, found));
}

bool hw_url_match(const char *patterns, const hw_url *parts, hw_url_captures *found) {
    for (hw_text pattern; hw_link_list_next(&patterns, &pattern);)
        if (match(pattern, parts, found))
            return true;
    return false;
}

bool hw_url_put_form(hw_url_writer *out, const char *form, hw_text host, hw_url_captures *found) {
    for (hw_text rest = hw_text_of(form); rest.length;) {
        hw_url_put(out, hw_text_take_until(&rest, '{'));
        if (!rest.length)
            break;
        hw_text name = hw_text_take_until(&rest, '}'),
                placeholder = {name.data - 1, name.length + 2};
        const hw_text *value =
            hw_text_is(placeholder, "{host}") ? &host : part_of(found, placeholder);
        if (!suits(placeholder, *value))
            return false;
        char *start = out->at;
        hw_url_put_decoded(out, *value, false);
        if (value == &found->account)
            hw_url_lower(out, start);
    }
    return true;
}
