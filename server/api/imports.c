#include "api/history.h"
#include "api/paging.h"

const char *const hw_import_list_parameters[] = {HW_PAGE_PARAMETERS, NULL};

static json_t *json_of_count(uint64_t count) {
    return json_integer((json_int_t)count);
}

json_t *hw_json_of_import(const hw_import_report *report) {
    json_t *columns = json_object(), *skipped = json_object();
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (report->columns[i][0])
            json_object_set_new(columns, hw_post_column_names[i],
                                hw_json_of_string(report->columns[i]));
    for (size_t i = 0; i < HW_SKIP_REASONS; i++)
        if (report->skipped[i])
            json_object_set_new(skipped, hw_skip_reason_names[i],
                                json_of_count(report->skipped[i]));
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "id",
                     hw_json_of_string(report->id), "format", hw_json_of_string(report->format),
                     "columns", columns, "posts", json_of_count(report->posts), "new_posts",
                     json_of_count(report->new_posts), "lone_posts",
                     json_of_count(report->lone_posts), "accounts", json_of_count(report->accounts),
                     "cascades", json_of_count(report->cascades), "skipped", skipped, "created_at",
                     hw_json_of_time(report->created_at));
}

/* Newest first. */
hw_status hw_api_list_imports(hw_context *ctx, hw_request *request) {
    const hw_history *history = request->entry->network.history;
    const hw_import_report *report;
    hw_page page;
    HW_TRY(hw_page_begin(ctx, request, &page));
    for (size_t i = 0; (report = hw_history_import_at(history, i)); i++)
        hw_page_offer(&page, (hw_page_item){report->serial, 0, i});
    hw_page_end(&page);
    hw_json_begin(ctx);
    json_t *imports = json_array();
    for (size_t i = 0; i < page.count; i++)
        json_array_append_new(
            imports, hw_json_of_import(hw_history_import_at(history, page.items[i].index)));
    return hw_reply_json(ctx, &request->reply.body,
                         json_pack("{s:o, s:o}", "imports", imports, "next", hw_page_next(&page)));
}

hw_status hw_api_undo_import(hw_context *ctx, hw_request *request) {
    return hw_api_remove_from_history(ctx, request, hw_history_undo);
}
