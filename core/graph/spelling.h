/* The ways people spell one account. Stored ids stay exact, but two ids are alike if they agree
 * once letter case, a leading @, a profile's URL, Unicode form and a trailing ".0" are set aside.
 */
#ifndef HW_GRAPH_SPELLING_H
#define HW_GRAPH_SPELLING_H

#include "headwater/text.h"

enum {
    HW_ID_KEY_BYTES = 512
};

typedef struct hw_id_key_space {
    int32_t points[HW_ID_KEY_BYTES + 1];
} hw_id_key_space;

/* What ids that are alike have in common. It lies in `space`, or in `id` if that is very long. */
hw_text hw_id_key(hw_text id, hw_id_key_space *space);
/* `id` without a profile's URL round it, a leading @ or a trailing ".0". */
hw_text hw_id_bare(hw_text id);
/* Whether `id` is a link to a post or a page, and so is no account. If it is, `*author` is the
 * post's author, in `space`, or a placeholder if the link does not say. */
bool hw_id_is_other_link(hw_text id, hw_id_key_space *space, hw_text *author);
/* Whether the key is just `id` without any leading @, with its ASCII letters in lower case. */
bool hw_id_is_plain(hw_text id);
bool hw_ids_alike(hw_text one, hw_text other);
/* Whether `id` is what a platform shows in place of an account that is gone, such as [deleted].
 * Each use of one is another unknown person. */
bool hw_id_is_placeholder(hw_text id);

/* A test that most other ids fail at once, for a loop over millions. `id` is not empty. Each set of
 * characters is a word of bits, by a character's lowest five, which letter case does not change. */
#define HW_BIT_OF(byte) (UINT32_C(1) << ((byte)&31))
static inline bool hw_id_may_be_placeholder(hw_text id) {
    const uint32_t firsts = HW_BIT_OF('[') | HW_BIT_OF('(') | HW_BIT_OF('<') | HW_BIT_OF('#') |
                            HW_BIT_OF('a') | HW_BIT_OF('d') | HW_BIT_OF('f') | HW_BIT_OF('h') |
                            HW_BIT_OF('i') | HW_BIT_OF('n') | HW_BIT_OF('u');
    const uint32_t lasts = HW_BIT_OF(']') | HW_BIT_OF(')') | HW_BIT_OF('>') | HW_BIT_OF('?') |
                           HW_BIT_OF('!') | HW_BIT_OF('a') | HW_BIT_OF('d') | HW_BIT_OF('r') |
                           HW_BIT_OF('t');
    char first = id.data[0], last = id.data[id.length - 1];
    return (last < '0' || last > '9') && lasts & HW_BIT_OF(last) && firsts & HW_BIT_OF(first);
}

#endif
