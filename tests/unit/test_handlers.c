/* Fails the Nth allocation, for every N, through each route's whole handler. */
#include "../support/service.h"
#include "support.h"

enum {
    EVERY_ONE = 2000
};

static test_service bench;

static const char ring[] = "a b 0.1\nb c 0.3\nc d 0.6\nd a 0.2\nd b 0.4\nd e 0.5\nf e 0.5\n";

typedef struct call {
    const char *method, *path, *query, *body;
    const char *expected; /* a part of the reply */
} call;

static hw_status make(const call *what, hw_buffer *reply) {
    return service_call(&bench, what->method, what->path, what->query, hw_text_of(what->body),
                        reply);
}

static void must(call what) {
    hw_buffer reply;
    assert_ok(&bench.ctx, make(&what, &reply));
    hw_free(reply.data);
}

static bool holds(const hw_buffer *reply, const char *part) {
    return reply->data && memmem(reply->data, reply->length, part, strlen(part));
}

static uint64_t version(void) {
    hw_description description;
    assert_ok(&bench.ctx,
              hw_catalog_describe(&bench.ctx, bench.service.catalog, "g", &description));
    return description.version;
}

/* Each run either gives the right reply, or is refused for want of memory and changes nothing.
 * Only a first calibration goes past EVERY_ONE, by repeating its rehearsal thousands of times, and
 * those are sampled. Returns the number of allocations. */
static long fail_each(call what) {
    long failures = 0, nth = 1;
    for (;; nth += nth < EVERY_ONE ? 1 : nth / 8) {
        uint64_t before = version();
        hw_buffer reply;
        bench.memory.fail_countdown = nth;
        hw_status status = make(&what, &reply);
        bool injected = atomic_exchange(&bench.memory.fail_countdown, 0) <= 0;
        bool refused = status != HW_OK || holds(&reply, "out_of_memory");
        if (status != HW_OK) {
            assert_fails(&bench.ctx, status, "out_of_memory");
            assert_int_equal(version(), before);
        }
        assert_true(refused ? injected : holds(&reply, what.expected));
        hw_free(reply.data);
        failures += refused;
        if (!injected)
            break;
    }
    assert_true(failures > 2);
    return nth;
}

static int open_service(void **state) {
    (void)state;
    service_open(&bench, 0);
    return 0;
}

static int upload(void **state) {
    (void)state;
    must((call){"PUT", "", .body = ring});
    return 0;
}

/* A deleted name keeps its version, and a worker its scratch, so one round sets the baseline. */
static size_t used_when_empty(void) {
    must((call){"DELETE", "", .body = ""});
    return bench.memory.used;
}

static void check(const call *calls, size_t count) {
    for (size_t i = 0; i < count; i++) {
        must(calls[i]);
        size_t baseline = used_when_empty();
        upload(NULL);
        if (fail_each(calls[i]) > EVERY_ONE)
            assert_in_range(fail_each(calls[i]), 1, EVERY_ONE);
        assert_int_equal(used_when_empty(), baseline);
        assert_int_equal(bench.reserve.used, 0);
        upload(NULL);
    }
}

static void uploads(void **state) {
    (void)state;
    const call calls[] = {
        {"PUT", "", "direction=both", "Source;Target;Weight\nx;y;2\ny;z;3\n", "\"edges\":4"},
        {"PUT", "", NULL, "{\"edges\":[[1,2,0.5],{\"source\":2,\"target\":3,\"weight\":0.5}]}",
         "\"edges\":2"},
        {"PUT", "", NULL,
         "<graphml><graph edgedefault=\"directed\"><edge source=\"x\" "
         "target=\"y\"/></graph></graphml>",
         "\"edges\":1"},
        {"PATCH", "/edges", NULL, "{\"upsert\":[[\"a\",\"z\",0.5]],\"remove\":[[\"f\",\"e\"]]}",
         "\"nodes\":7"},
        {"POST", "/cascades", NULL,
         "{\"cascades\":[{\"id\":\"one\",\"active\":[\"a\",\"b\",\"new\"]}]}", "\"cascades\":1"},
    };
    check(calls, sizeof calls / sizeof *calls);
}

static void detections(void **state) {
    (void)state;
    const call calls[] = {
        {"POST", "/detect", NULL, "{\"active\":[\"a\",\"b\",\"c\",\"d\"],\"explain\":true}",
         "\"node\":\"c\",\"score\":0.416666666666667"},
        {"POST", "/detect", "top_k=1", "id\na\nb\nc\nd\n",
         "\"node\":\"c\",\"score\":0.416666666666667"},
        {"POST", "/detect", NULL,
         "{\"active\":[{\"node\":\"a\",\"time\":\"2025-01-01\"},\"c\",\"f\",18446744073709551615],"
         "\"prior\":{\"a\":2},\"explain\":true}",
         "\"unknown_nodes\":[\"18446744073709551615\"]"},
        {"POST", "/detect", NULL, "{\"active\":[\"d\",\"e\",\"f\"],\"method\":\"no-loops\"}",
         "no_single_source"},
        {"POST", "/detect/batch", NULL,
         "{\"requests\":[{\"active\":[\"a\",\"b\"]},{\"active\":[]}]}", "empty_active"},
        {"POST", "/simulate", NULL, "{\"source\":\"c\",\"min_size\":3}", "\"source\":\"c\""},
    };
    check(calls, sizeof calls / sizeof *calls);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test_setup(uploads, upload),
                                       cmocka_unit_test_setup(detections, upload)};
    return cmocka_run_group_tests(tests, open_service, NULL);
}
