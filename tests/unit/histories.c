#include "histories.h"

#include "reading.h"

hw_history *read_history(hw_context *ctx, const char *file) {
    hw_text text = hw_text_of(file);
    hw_history *history = NULL;
    hw_warnings warnings = {0};
    assert_ok(
        ctx, hw_history_read(ctx, hw_source_of(&text), &(hw_read_options){0}, &history, &warnings));
    return history;
}

hw_history *repeat_cascades(hw_context *ctx, const char *const *orders, uint32_t times) {
    hw_buffer file = {.ctx = ctx};
    hw_buffer_string(&file, "cascade,node\n");
    for (uint32_t cascade = 0; *orders; orders++) {
        for (uint32_t time = 0; time < times; time++) {
            hw_buffer_format(&file, "%u,", ++cascade);
            for (const char *at = *orders; *at; at++) {
                if (*at == ' ')
                    hw_buffer_format(&file, "\n%u,", cascade);
                else
                    hw_buffer_append(&file, at, 1);
            }
            hw_buffer_string(&file, "\n");
        }
    }
    hw_buffer_append(&file, "", 1);
    hw_history *history = read_history(ctx, file.data);
    hw_free(file.data);
    return history;
}

void learn_network(hw_context *ctx, const char *edges, hw_history *history, hw_network *network) {
    *network = (hw_network){.graph = read_graph(ctx, hw_text_of(edges), (hw_read_options){0}),
                            .history = history};
    assert_ok(ctx, hw_model_learn(ctx, network->graph, history, &network->model));
}
