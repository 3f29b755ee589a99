/* A part's bytes, as rows of headwater_chunks. */
#ifndef HW_SERVER_STORE_CHUNKS_H
#define HW_SERVER_STORE_CHUNKS_H

#include "store/session.h"

/* Writes a part under the version in the record's stamp, and fills in the stamp's digest. */
void hw_chunks_write(hw_session *session, hw_record *record, hw_part part, hw_part_encoder encode,
                     const void *state);
void hw_chunks_delete(hw_session *session, const hw_record *record, hw_part part);

#endif
