/* The input as a key file, as a key's list of graphs, and as a query string. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "http/keys.h"
#include "support.h"

static void check_key_file(hw_context *ctx, hw_text input) {
    int file = memfd_create("keys", 0);
    fuzz_require(file >= 0 && write(file, input.data, input.length) == (ssize_t)input.length);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    hw_keys keys = {0};
    if (fuzz_passed(ctx, hw_keys_load(ctx, &(hw_config){.read_key_file = path}, &keys))) {
        hw_grant grant = hw_keys_grant(&keys, hw_text_of("k"));
        fuzz_require(keys.count && grant.access != HW_ACCESS_WRITE);
        fuzz_require(!grant.scope || hw_scope_is_valid(hw_text_of(grant.scope)));
        /* Whatever else is in the file, a limit once written holds. */
        if (input.length > 2 && memcmp(input.data, "k g", 3) == 0)
            fuzz_require(grant.scope);
    }
    hw_keys_clear(&keys);
    close(file);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    check_key_file(ctx, input);
    char *string = hw_scratch_zero(ctx, input.length + 1, 1);
    fuzz_require(string);
    memcpy(string, input.data, input.length);
    if (hw_scope_is_valid(input) && !strpbrk(string, "*,"))
        fuzz_require(hw_scope_allows(string, "demo") == (strcmp(string, "demo") == 0));
    else if (hw_scope_is_valid(input) && hw_scope_allows(string, "demo"))
        fuzz_require(strchr(string, '*') || strstr(string, "demo"));
    static const char *const allowed[] = {"a", "b", NULL};
    hw_parameters parameters = {0};
    if (fuzz_passed(ctx, hw_parameters_parse(ctx, &parameters, allowed, string)))
        fuzz_require(parameters.count <= 2);
    hw_parameters_clear(&parameters);
}
