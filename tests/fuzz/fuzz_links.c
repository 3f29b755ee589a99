/* Links in text, and the text's sketch. A link is found within the text and compared as valid text,
 * a post's compared address names that post again, and a text is a copy of itself. */
#include <string.h>

#include "graph/spelling.h"
#include "support.h"
#include "text/copies.h"
#include "text/link.h"

static void check_link(hw_text address) {
    hw_link link, again;
    hw_link_read_on("x", address, &link);
    hw_link_of_post("telegram", address, address, &link);
    hw_id_key_space space;
    hw_id_key(address, &space);
    hw_id_bare(address);
    if (hw_link_read(address, &link) == HW_LINK_NONE)
        return;
    fuzz_require(link.text.length <= HW_LINK_BYTES && link.host.length < link.text.length);
    fuzz_require(link.platform || !link.post.length);
    for (hw_text rest = link.text; rest.length;) {
        size_t length = hw_text_character(rest);
        fuzz_require(length && (unsigned char)rest.data[0] > ' ');
        rest = (hw_text){rest.data + length, rest.length - length};
    }
    hw_link_steadiness_of(link.text);
    if (link.post.length && link.text.length < HW_LINK_NAME_BYTES &&
        strcmp(link.platform, "x") == 0)
        fuzz_require(hw_link_read(link.text, &again) == HW_LINK_MESSAGE &&
                     hw_text_compare(link.text, again.text) == 0);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    (void)ctx;
    check_link(input);
    for (hw_text rest = input, address; hw_link_next(&rest, &address);) {
        fuzz_require(address.data >= input.data && address.data + address.length <= rest.data);
        check_link(address);
    }
    char room[HW_SKETCH_BYTES];
    int64_t keys[HW_SKETCH_KEYS];
    hw_text sketch = hw_sketch_of(input, room);
    fuzz_require(!hw_sketch_keys(sketch, keys) || hw_sketches_alike(sketch, sketch));
    hw_sketch_keys(input, keys); /* as if the stored bytes were damaged */
    hw_sketches_compare(input, sketch);
}
