/* Runs a fuzz target once on each file named, with no need of libFuzzer. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "support.h"

int main(int count, char **paths) {
    fuzz_require(count > 1);
    for (int i = 1; i < count; i++) {
        fprintf(stderr, "%s\n", paths[i]);
        FILE *file = fopen(paths[i], "rb");
        struct stat facts;
        fuzz_require(file && fstat(fileno(file), &facts) == 0);
        size_t size = (size_t)facts.st_size;
        uint8_t *data = malloc(size ? size : 1);
        fuzz_require(data && fread(data, 1, size, file) == size);
        fclose(file);
        LLVMFuzzerTestOneInput(data, size);
        free(data);
    }
    return 0;
}
