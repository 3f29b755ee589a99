/* The graph of who reshares whom in an export of posts. */
#include "formats/posts/hook.h"
#include "formats/readers.h"

/* An export has no first and second column for `direction` to speak of. */
hw_status hw_read_reshares(hw_loader *loader, hw_table *table) {
    if (loader->direction == HW_DIRECTION_REVERSE) {
        loader->direction = HW_DIRECTION_FORWARD;
        hw_warn(&loader->warnings, "parameters_ignored",
                "direction=reverse was not used: the posts show who reshared whom, and messages "
                "pass from the reshared to the resharer.");
    }
    hw_loader_imply(loader, HW_DIRECTION_FORWARD, "its posts show who reshared whom");
    return hw_posts_read_graph(loader, table);
}
