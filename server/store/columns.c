#include "store/columns.h"

#include <stdio.h>
#include <string.h>
#include <uv.h>

hw_status hw_read_integer(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    *(int64_t *)state = columns[0].integer;
    return HW_OK;
}

void hw_column_copy(hw_value column, char *string, size_t capacity) {
    size_t length = column.text.length < capacity ? column.text.length : capacity - 1;
    snprintf(string, capacity, "%.*s", (int)length, length ? column.text.data : "");
}

hw_status hw_column_keep(hw_context *ctx, hw_value column, hw_text *text) {
    size_t length = column.text.length;
    *text = (hw_text){"", 0};
    if (!length)
        return HW_OK;
    char *copy = hw_scratch(ctx, length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    *text = (hw_text){memcpy(copy, column.text.data, length), length};
    return HW_OK;
}

hw_status hw_row_id_create(hw_context *ctx, char id[HW_ROW_ID_LENGTH + 1]) {
    unsigned char random[HW_ROW_ID_LENGTH / 2];
    if (uv_random(NULL, NULL, random, sizeof random, 0, NULL) != 0)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "The system gave no random bytes.");
    for (size_t i = 0; i < sizeof random; i++)
        snprintf(id + 2 * i, 3, "%02x", random[i]);
    return HW_OK;
}

bool hw_row_id_is_valid(const char *id) {
    return id[strspn(id, "0123456789abcdef")] == '\0';
}
