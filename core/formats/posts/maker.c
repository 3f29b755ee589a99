#include "formats/posts/maker.h"

#include "formats/posts/text.h"

/* A reshare has its parent's text, so nothing of that is kept twice. */
hw_status hw_post_read_content(hw_post_maker *work) {
    hw_collector *collector = work->collector;
    const hw_post_source *source = work->source;
    hw_post_content *content = &work->content;
    hw_text cascade = source->values[HW_PART_CASCADE];
    hw_post_content_read(source, content);
    work->strings.url = content->url;
    if (cascade.length)
        HW_TRY(hw_ids_add(collector->ctx, &collector->posts->topics, cascade, &work->post.cascade));
    if (source->kind == HW_POST_RESHARE && !(source->flags & HW_POST_RELAYS))
        return HW_OK;
    work->strings.label = hw_post_text_label(content->text, work->label);
    bool by_link = !cascade.length && (collector->group != HW_GROUP_RESHARE || source->by_link);
    for (size_t i = 0; by_link && i < content->link_count && i < HW_POST_LINKS; i++)
        HW_TRY(hw_ids_add(collector->ctx, &collector->posts->topics, content->compared[i],
                          &work->post.links[i]));
    work->post.text = hw_post_content_hash(source, content);
    hw_signature signature;
    if (collector->group == HW_GROUP_TEXT && !source->parent && !cascade.length &&
        hw_signature_of(content->text, &signature))
        return hw_posts_add_signature(collector->ctx, collector->posts, &signature,
                                      &work->post.signature);
    return HW_OK;
}
