/* What is known of how sites write their addresses. A site is data: one row in link_sites.c.
 *
 * Every list has spaces between its items. A pattern is a path without its first slash, perhaps
 * followed by one parameter that the query must have, as in "watch?v={id}". Letter case does not
 * count. A segment of a pattern is a word, a choice such as "p|reel", or one of these, which may
 * have a fixed start as "@{account}" has:
 *
 *     {id}       the post's id                 {account}  an account's name
 *     {number}   the same, all in digits       {chat}     the same, all in digits
 *     {tid}      the same, of 13 characters    {url}      another address, to the end
 *     *          any segment                   **         all that follows, if anything does */
#ifndef HW_TEXT_LINK_SITES_H
#define HW_TEXT_LINK_SITES_H

#include "headwater/text.h"

enum {
    HW_SITE_POST_FORMS = 2
};

typedef struct hw_link_site {
    const char *platform;
    /* The first is the one that is compared. One that starts with a dot stands for subdomains. */
    const char *hosts;
    const char *wrappers; /* patterns that hold the address which is meant */
    struct hw_post_form {
        const char *patterns;
        const char *form; /* what all of them are compared as, from the host on */
    } posts[HW_SITE_POST_FORMS];
    const char *places;   /* patterns of what is no message and no account */
    const char *pages;    /* patterns of messages that would else be taken for profiles */
    const char *profiles; /* patterns; the five kinds are tried in this order */
    const char *trackers; /* parameters that only track here; "*" ends a prefix */
    char id_prefix_ends;  /* the mark after what exports put before an id, as in t3_abc */
    bool shortens;        /* its addresses stand for others, which are not known */
} hw_link_site;

/* The rules of hosts that have no row. Their trackers hold on every site. */
extern const hw_link_site hw_any_site;
/* Mastodon and its kin run on any host, and are known by a path that starts with "@" or "users/".
 */
extern const hw_link_site hw_mastodon_site;

/* Parameters that mostly say where a reader came from, but on some sites name the page. */
extern const char hw_doubtful_parameters[];
/* Subdomains that give the same page in another shape. */
extern const char hw_same_page_subdomains[];
/* Words in a path that mark a page which is rewritten as news comes in. */
extern const char hw_live_words[];

/* The row of a host, which is in lower case, or NULL. `*exact` is false for a subdomain. O(1). */
const hw_link_site *hw_link_site_of_host(hw_text host, bool *exact);
/* The first row of a platform, or NULL. */
const hw_link_site *hw_link_site_of_platform(const char *platform);

/* Takes the next item of a list, which may be NULL. False at its end. */
bool hw_link_list_next(const char **list, hw_text *item);
/* Whether a word is in a list, in any letter case. An item that ends in "*" is a prefix. */
bool hw_link_list_has(const char *list, hw_text word);

#endif
