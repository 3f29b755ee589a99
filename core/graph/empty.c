#include "graph/builder.h"

hw_status hw_graph_empty(hw_context *ctx, hw_graph **graph) {
    hw_builder *builder = hw_builder_create(ctx);
    if (!builder)
        return HW_ERR_MEMORY;
    hw_status status = hw_builder_finish(ctx, builder, HW_WEIGHTS_CASCADE, 1, graph);
    hw_builder_destroy(builder);
    return status;
}
