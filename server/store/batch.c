#include "store/batch.h"

#include <assert.h>
#include <endian.h>
#include <string.h>

enum {
    MOST_ROWS = 4096,
    MOST_BYTES = 1 << 20
};

static bool takes_arrays(const hw_batch *batch) {
    return batch->session->store->driver->dialect == HW_POSTGRES;
}

void hw_batch_begin(hw_batch *batch, hw_session *session, const char *sql, size_t columns) {
    const char *rows = strchr(sql, '@');
    assert(rows && columns <= HW_MAX_VALUES);
    *batch = (hw_batch){.session = session, .columns = columns, .sql = {.ctx = session->ctx}};
    for (size_t i = 0; i < columns; i++)
        batch->arrays[i].ctx = session->ctx;
    if (session->status != HW_OK)
        return;
    hw_buffer_append(&batch->sql, sql, (size_t)(rows - sql));
    hw_buffer_string(&batch->sql, takes_arrays(batch) ? "SELECT * FROM unnest(" : "VALUES (");
    for (size_t i = 1; i <= columns; i++)
        hw_buffer_format(&batch->sql, "$%zu%s", i, i < columns ? ", " : ")");
    hw_buffer_append(&batch->sql, rows + 1, strlen(rows));
    if (batch->sql.failed)
        session->status = HW_ERR_MEMORY;
}

static void run(hw_batch *batch, const hw_value *values) {
    hw_session_run(batch->session, (hw_statement){batch->sql.data, values, batch->columns,
                                                  .read = batch->read, .state = batch->state});
}

static void flush(hw_batch *batch) {
    for (size_t i = 0; i < batch->columns; i++) {
        hw_buffer *array = &batch->arrays[i];
        if (array->failed && batch->session->status == HW_OK)
            batch->session->status = HW_ERR_MEMORY;
        batch->kinds[i].text = (hw_text){array->data, array->length};
        batch->kinds[i].elements = (uint32_t)batch->rows;
        batch->kinds[i].header = array->data;
        array->length = 0;
    }
    run(batch, batch->kinds);
    batch->rows = batch->bytes = 0;
}

/* An element of an array in PostgreSQL's binary form is its length and then its bytes. */
static size_t append_element(hw_buffer *array, hw_value value) {
    static const char header[HW_ARRAY_HEADER_BYTES];
    if (value.type == HW_VALUE_REAL)
        memcpy(&value.integer, &value.real, sizeof value.integer);
    uint64_t word = htobe64((uint64_t)value.integer);
    if (value.type == HW_VALUE_INTEGER || value.type == HW_VALUE_REAL)
        value.text = (hw_text){(const char *)&word, sizeof word};
    uint32_t length = htobe32((uint32_t)value.text.length);
    if (!array->length)
        hw_buffer_append(array, header, sizeof header);
    hw_buffer_append(array, &length, sizeof length);
    hw_buffer_append(array, value.text.data, value.text.length);
    return value.text.length;
}

void hw_batch_add(hw_batch *batch, const hw_value *row) {
    if (batch->session->status != HW_OK)
        return;
    if (!takes_arrays(batch)) {
        run(batch, row);
        return;
    }
    for (size_t i = 0; i < batch->columns; i++) {
        batch->kinds[i].type = row[i].type;
        batch->bytes += append_element(&batch->arrays[i], row[i]);
    }
    if (++batch->rows == MOST_ROWS || batch->bytes >= MOST_BYTES)
        flush(batch);
}

void hw_batch_end(hw_batch *batch) {
    if (batch->rows)
        flush(batch);
    hw_free(batch->sql.data);
    for (size_t i = 0; i < batch->columns; i++)
        hw_free(batch->arrays[i].data);
}
