/* Files compiled into the binary. assets.cmake writes the table, which ends with a NULL path. */
#ifndef HW_API_ASSETS_H
#define HW_API_ASSETS_H

typedef struct hw_asset {
    const char *path; /* of its URL */
    const char *start, *end;
} hw_asset;

extern const hw_asset hw_assets[];

#endif
