#include <assert.h>

#include "formats/posts/collector.h"
#include "formats/text/names.h"
#include "graph/spelling.h"

uint32_t hw_collector_promise_name(hw_text name) {
    bool unknown = !name.length || (!hw_is_digit(name.data[0]) && hw_id_is_placeholder(name));
    return unknown ? HW_NO_NODE : HW_NAME_WAITING;
}

hw_status hw_collector_name(hw_collector *collector, hw_text name, uint32_t *number) {
    *number = hw_collector_promise_name(name);
    if (*number == HW_NO_NODE)
        return HW_OK;
    return hw_ids_add(collector->ctx, &collector->posts->names, name, number);
}

hw_status hw_collector_flush_names(hw_collector *collector) {
    struct hw_waiting_names *waiting = &collector->waiting;
    uint32_t numbers[HW_IDS_BATCH];
    if (!waiting->count)
        return HW_OK;
    HW_TRY(hw_ids_add_many(collector->ctx, &collector->posts->names, waiting->names, waiting->count,
                           numbers));
    for (size_t i = 0; i < waiting->count; i++) {
        hw_post *post = &collector->posts->items[waiting->records[i]];
        if (waiting->handles[i])
            post->handle = numbers[i];
        else
            post->id = numbers[i];
    }
    waiting->count = waiting->used = 0;
    return HW_OK;
}

static void queue_name(struct hw_waiting_names *waiting, uint32_t record, hw_text name,
                       bool handle) {
    assert(name.length <= HW_MAX_ID_BYTES);
    name.data = memcpy(waiting->text + waiting->used, name.data, name.length);
    waiting->used += name.length;
    waiting->names[waiting->count] = name;
    waiting->records[waiting->count] = record;
    waiting->handles[waiting->count++] = handle;
}

hw_status hw_collector_queue_names(hw_collector *collector, uint32_t record,
                                   const hw_text *values) {
    struct hw_waiting_names *waiting = &collector->waiting;
    const hw_post *post = &collector->posts->items[record];
    if (post->id == HW_NAME_WAITING)
        queue_name(waiting, record, values[HW_PART_ID], false);
    if (post->handle == HW_NAME_WAITING)
        queue_name(waiting, record, values[HW_PART_HANDLE], true);
    bool full = waiting->count + 2 > HW_IDS_BATCH || waiting->used > sizeof waiting->text / 2;
    return full ? hw_collector_flush_names(collector) : HW_OK;
}
