/* Ids that a spreadsheet or a data frame took for numbers and changed, and ids that look like
 * debris of a row that was not what it seemed. */
#ifndef HW_FORMATS_DAMAGED_IDS_H
#define HW_FORMATS_DAMAGED_IDS_H

#include "graph/ids.h"

/* Start zeroed. The ids noted must last until it has told. */
typedef struct hw_id_audit {
    hw_text as_real, rounded, debris; /* the first of each kind */
    uint64_t long_count, rounded_count;
} hw_id_audit;

void hw_id_audit_note(hw_id_audit *audit, hw_text id);
void hw_id_audit_tell(const hw_id_audit *audit, hw_warnings *warnings);

/* Warns of `similar_ids` if some differ only in spelling. The table's spellings are indexed. */
void hw_ids_warn_similar(const hw_ids *ids, hw_warnings *warnings);

#endif
