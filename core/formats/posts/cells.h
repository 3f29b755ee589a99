/* Objects within the cells of a table. A data frame that is saved as CSV writes each nested value
 * as JSON or as Python prints it: {'username': 'ann'}, PeerUser(user_id=7). */
#ifndef HW_FORMATS_POSTS_CELLS_H
#define HW_FORMATS_POSTS_CELLS_H

#include "formats/posts/paths.h"

/* Takes each value in the cell as if it lay under `path` in JSON. A cell that is cut short or
 * malformed is read as far as it goes. `row` lends room, in a survey too. */
hw_status hw_cell_walk(hw_paths *paths, hw_path *path, hw_text cell, hw_post_row *row);

#endif
