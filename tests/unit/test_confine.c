/* What a limited key may do on routes that do not exist yet. */
#include "http/exchange.h"
#include "support.h"

static hw_status confine(hw_context *ctx, hw_route route, bool limited) {
    char scope[] = "desk";
    hw_request request = {.route = &route, .name = "secret", .scope = limited ? scope : NULL};
    unsigned status = 0;
    route.method = "GET";
    return hw_confine_request(ctx, &request, &status);
}

static void a_new_route_under_a_graph_is_covered(void **state) {
    hw_context *ctx = *state;
    hw_route route = {.path = "/v1/graphs/{name}/new/{id}", .filters = true};
    assert_fails(ctx, confine(ctx, route, true), "graph_not_found");
    assert_ok(ctx, confine(ctx, route, false));
}

static void any_other_that_reads_the_catalogue_is_closed_until_it_filters(void **state) {
    hw_context *ctx = *state;
    const hw_route routes[] = {
        {.path = "/v1/search", .need = HW_NEEDS_CATALOG},
        {.path = "/v2/graphs/{name}", .need = HW_NEEDS_GRAPH},
        {.path = "/v1/jobs/{id}/log", .need = HW_NEEDS_CATALOG, .lane = HW_LANE_LOOP}};
    for (size_t i = 0; i < sizeof routes / sizeof *routes; i++) {
        assert_fails(ctx, confine(ctx, routes[i], true), "forbidden");
        assert_ok(ctx, confine(ctx, routes[i], false));
    }
    hw_route search = routes[0];
    search.filters = true;
    assert_ok(ctx, confine(ctx, search, true));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_new_route_under_a_graph_is_covered),
        context_test(any_other_that_reads_the_catalogue_is_closed_until_it_filters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
