#include "formats/text/names.h"

#include <string.h>
#include <utf8proc.h>

#include "text/letters.h"

/* Takes one character that is not ASCII, and appends the letters that it becomes. */
static size_t append_folded(hw_text *text, char *name, size_t length) {
    hw_letter letters[HW_MAX_FOLDED];
    size_t count = hw_letters_take(text, letters, 0);
    for (size_t i = 0; i < count && length < HW_NAME_BYTES; i++) {
        utf8proc_uint8_t bytes[4];
        if (letters[i].class == HW_LETTER_NONE)
            continue;
        size_t size = (size_t)utf8proc_encode_char(letters[i].point, bytes);
        if (length + size >= HW_NAME_BYTES)
            return HW_NAME_BYTES;
        memcpy(name + length, bytes, size);
        length += size;
    }
    return length;
}

hw_name hw_name_of(hw_text text) {
    hw_name name;
    size_t length = 0;
    while (text.length && length < HW_NAME_BYTES) {
        char byte = text.data[0];
        if (byte & 0x80) {
            length = append_folded(&text, name.text, length);
            continue;
        }
        if (hw_is_letter(byte) || hw_is_digit(byte))
            name.text[length++] = (char)(byte | 0x20);
        text = (hw_text){text.data + 1, text.length - 1};
    }
    name.text[length % HW_NAME_BYTES] = '\0';
    return name;
}

hw_text hw_name_next(const char **names) {
    hw_text name = {*names, 0};
    while ((unsigned char)name.data[name.length] > ' ')
        name.length++;
    *names += name.length + (name.data[name.length] == ' ');
    return name;
}

int hw_name_rank(hw_text text, const char *names) {
    hw_name name = hw_name_of(text);
    size_t length = strlen(name.text);
    for (int rank = 0; *names; rank++) {
        hw_text other = hw_name_next(&names);
        if (other.length == length && memcmp(other.data, name.text, length) == 0)
            return rank;
    }
    return -1;
}

bool hw_name_matches(hw_text text, const char *typed) {
    if (hw_text_is(text, typed))
        return true;
    hw_name name = hw_name_of(text), other = hw_name_of(hw_text_of(typed));
    return name.text[0] && strcmp(name.text, other.text) == 0;
}

bool hw_name_ends_in(hw_name name, const char *endings) {
    size_t length = strlen(name.text);
    while (*endings) {
        hw_text ending = hw_name_next(&endings);
        if (length >= ending.length &&
            memcmp(name.text + length - ending.length, ending.data, ending.length) == 0)
            return true;
    }
    return false;
}

bool hw_name_is_time(hw_text text) {
    hw_name name = hw_name_of(text);
    return hw_name_ends_in(name, "time date timestamp edat utc") ||
           hw_text_starts(hw_text_of(name.text), "timestamp") ||
           hw_name_rank(text,
                        "t ts when epoch unixts year day created posted published seconds "
                        "timems timeus datepublished dateposted datecreated createtime takenat "
                        "zeit zeitpunkt datum fecha fechahora datahora horodatage дата время") >= 0;
}

bool hw_name_is_id(hw_text text) {
    return hw_name_ends_in(hw_name_of(text), "id idstr");
}

int hw_name_weight_rank(hw_text text) {
    enum {
        LAST_RANK = 100
    };
    if (hw_text_is(text, "weight"))
        return 0;
    int rank = hw_name_rank(text, "weight weights edgeweight probability prob p w wt value count n "
                                  "freq frequency strength gewicht poids peso");
    if (rank >= 0)
        return rank;
    hw_name name = hw_name_of(text);
    return hw_text_starts(hw_text_of(name.text), "weight") ||
                   hw_name_ends_in(name, "weight probability prob")
               ? LAST_RANK
               : -1;
}

bool hw_name_may_be_weight(hw_text text) {
    hw_name name = hw_name_of(text);
    return name.text[0] && !hw_name_is_time(text) && !hw_name_ends_in(name, "id key index") &&
           !hw_text_starts(hw_text_of(name.text), "unnamed");
}

int hw_cell_truth(hw_text cell) {
    if (!cell.length)
        return -1;
    if (hw_name_rank(cell, "1 true yes wahr vrai verdadero verdadeiro") >= 0)
        return 1;
    return hw_name_rank(cell, "0 false no falsch faux falso") >= 0 ? 0 : -1;
}
