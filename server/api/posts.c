#include <math.h>
#include <nettle/sha2.h>
#include <string.h>

#include "api/history.h"
#include "api/options.h"

const char *const hw_post_parameters[] = {"dry_run",          "file",   "platform",
                                          "keep_text",        "header", HW_TEXT_PARAMETERS,
                                          HW_POST_PARAMETERS, NULL};

typedef struct importing {
    hw_post_edit edit;
    hw_posts_outline outline;
    bool dry_run;
    hw_warnings of_file, warnings;
    json_t *members;
    hw_source body;
    struct sha256_ctx hash;
    char sha256[2 * SHA256_DIGEST_SIZE + 1], options[HW_IMPORT_OPTION_BYTES];
} importing;

static json_t *text_or_nothing(hw_text text) {
    return text.length ? hw_json_of_text(text) : NULL;
}

static json_t *json_of_sample(const hw_post_sample *sample) {
    char words[HW_POST_WORDS_BYTES], time[HW_TIME_BYTES];
    hw_text when = isnan(sample->time) ? (hw_text){0} : hw_time_spell(sample->time, time);
    return json_pack("{s:o, s:o*, s:o*, s:s, s:o*, s:o*, s:o*, s:o*, s:o*}", "words",
                     hw_json_of_text(hw_post_sample_words(sample, when, words)), "account",
                     text_or_nothing(sample->account), "time", text_or_nothing(when), "kind",
                     hw_post_kind_names[sample->kind], "post", text_or_nothing(sample->post),
                     "parent", text_or_nothing(sample->parent), "via", text_or_nothing(sample->via),
                     "link", text_or_nothing(sample->link), "text", text_or_nothing(sample->text));
}

static void describe_import(const importing *work, const hw_import_report *report) {
    json_t *import = hw_json_of_import(report);
    const hw_regrouped *result = &work->edit.result;
    json_t *changed = json_array();
    for (const hw_source_change *one = result->changed;
         one < result->changed + result->changed_count; one++)
        json_array_append_new(
            changed, json_pack("{s:o, s:o, s:o, s:o}", "cascade", hw_json_of_text(one->cascade),
                               "label", hw_json_of_text(one->label), "was",
                               hw_json_of_text(one->was), "now", hw_json_of_text(one->now)));
    if (result->changed_count)
        json_object_set_new(work->members, "changed", changed);
    if (work->dry_run) {
        json_t *samples = json_array();
        for (size_t i = 0; i < work->outline.sample_count; i++)
            json_array_append_new(samples, json_of_sample(&work->outline.samples[i]));
        json_object_set_new(import, "id", json_null());
        json_object_del(import, "created_at");
        json_object_set_new(import, "sample", samples);
    }
    json_object_set_new(work->members, "import", import);
}

static hw_status report(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    (void)graph;
    (void)history;
    importing *work = state;
    work->warnings = work->of_file;
    hw_warn_all(&work->warnings, &work->edit.warnings);
    hw_json_begin(ctx);
    describe_import(work, &work->edit.import.report);
    return HW_OK;
}

static hw_status read_and_hash(hw_context *ctx, void *state, void *into, size_t capacity,
                               size_t *got) {
    importing *work = state;
    HW_TRY(work->body.read(ctx, work->body.state, into, capacity, got));
    sha256_update(&work->hash, *got, into);
    return HW_OK;
}

/* A reader may stop before the end, as that of an archive does. */
static hw_status finish_hash(hw_context *ctx, importing *work) {
    char rest[4096];
    for (size_t got = 1; got;)
        HW_TRY(read_and_hash(ctx, work, rest, sizeof rest, &got));
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(&work->hash, sizeof digest, digest);
    for (size_t i = 0; i < sizeof digest; i++)
        snprintf(work->sha256 + 2 * i, 3, "%02x", digest[i]);
    return HW_OK;
}

/* Notes the file's name, and the parameters that say how it was read. */
static hw_status note_parameters(hw_context *ctx, const hw_parameters *parameters,
                                 importing *work) {
    hw_post_edit *edit = &work->edit;
    edit->file = hw_parameters_get(parameters, "file");
    edit->sheet = hw_parameters_get(parameters, "sheet");
    if (edit->file && strlen(edit->file) >= HW_FILE_NAME_BYTES)
        return hw_option_refuse(ctx, "file", edit->file, "a name of at most 255 bytes");
    char *end = work->options;
    for (size_t i = 0; i < parameters->count; i++) {
        const char *name = parameters->items[i].name, *value = parameters->items[i].value;
        if (strcmp(name, "file") == 0 || strcmp(name, "dry_run") == 0)
            continue;
        if (strlen(name) + strlen(value) + 5 > sizeof work->options - (size_t)(end - work->options))
            return hw_option_refuse(ctx, name, value, "a shorter value");
        end = stpcpy(stpcpy(end, name) + 1, value) + 1;
    }
    edit->options = (hw_text){work->options, (size_t)(end - work->options)};
    edit->sha256 = work->sha256;
    return HW_OK;
}

static hw_status import(hw_context *ctx, hw_request *request, importing *work) {
    hw_read_options options = hw_options_of(request);
    hw_description known;
    options.is_sequel =
        hw_catalog_describe(ctx, request->service->catalog, request->name, &known) == HW_OK &&
        known.cascades;
    work->body = request->stream;
    sha256_init(&work->hash);
    HW_TRY(hw_posts_read(ctx, (hw_source){read_and_hash, work}, &options, &work->edit.posts,
                         work->dry_run ? &work->outline : NULL, &work->of_file));
    HW_TRY(finish_hash(ctx, work));
    hw_json_begin(ctx);
    work->members = json_object();
    if (!work->members)
        return HW_ERR_MEMORY;
    hw_change change = {.edit = report,
                        .posts = &work->edit,
                        .state = work,
                        .may_create = true,
                        .dry_run = work->dry_run};
    return hw_api_write(ctx, request, change, &work->warnings, work->members);
}

hw_status hw_api_import_posts(hw_context *ctx, hw_request *request) {
    importing *work = hw_scratch_zero(ctx, 1, sizeof *work);
    if (!work)
        return HW_ERR_MEMORY;
    HW_TRY(hw_option_flag(ctx, "dry_run", hw_parameters_get(&request->parameters, "dry_run"),
                          &work->dry_run));
    HW_TRY(note_parameters(ctx, &request->parameters, work));
    HW_TRY(hw_api_check_early(ctx, request, false));
    hw_status status = import(ctx, request, work);
    hw_posts_release(work->edit.posts);
    return status;
}
