#include <math.h>
#include <time.h>

#include "api/history.h"
#include "api/options.h"

const char *const hw_post_parameters[] = {"dry_run", "header", HW_TEXT_PARAMETERS,
                                          HW_POST_PARAMETERS, NULL};

typedef struct importing {
    hw_posts *posts;
    hw_posts_outline outline;
    bool dry_run;
    hw_warnings of_file, warnings;
    json_t *members;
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

static hw_status import(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    importing *work = state;
    hw_history *newer = NULL;
    hw_import_report report;
    work->warnings = work->of_file;
    HW_TRY(hw_history_import(ctx, *history, *graph, work->posts, (double)time(NULL), &newer,
                             &report, &work->warnings));
    if (newer) {
        hw_history_release(*history);
        *history = newer;
    }
    describe_import(work, &report);
    return HW_OK;
}

hw_status hw_api_import_posts(hw_context *ctx, hw_request *request) {
    importing *work = hw_scratch_zero(ctx, 1, sizeof *work);
    if (!work)
        return HW_ERR_MEMORY;
    HW_TRY(hw_option_flag(ctx, "dry_run", hw_parameters_get(&request->parameters, "dry_run"),
                          &work->dry_run));
    HW_TRY(hw_api_check_early(ctx, request, false));
    hw_read_options options = hw_options_of(request);
    HW_TRY(hw_posts_read(ctx, request->stream, &options, &work->posts,
                         work->dry_run ? &work->outline : NULL, &work->of_file));
    hw_json_begin(ctx);
    work->members = json_object();
    hw_change change = {
        .edit = import, .state = work, .may_create = true, .dry_run = work->dry_run};
    hw_status status = work->members
                           ? hw_api_write(ctx, request, change, &work->warnings, work->members)
                           : HW_ERR_MEMORY;
    hw_posts_release(work->posts);
    return status;
}
