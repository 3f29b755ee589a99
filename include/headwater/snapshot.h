/* A graph as stored: versioned, checksummed and little-endian. */
#ifndef HEADWATER_SNAPSHOT_H
#define HEADWATER_SNAPSHOT_H

#include "headwater/graph.h"

hw_status hw_graph_encode(hw_context *ctx, const hw_graph *graph, hw_sink sink);
/* Trusts nothing that it reads: any fault is HW_ERR_CORRUPT. O(nodes + edges). */
hw_status hw_graph_decode(hw_context *ctx, hw_source source, hw_graph **graph);

#endif
