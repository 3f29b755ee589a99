#include "api/options.h"

const char *const hw_graph_parameters[] = {HW_GRAPH_PARAMETERS, NULL};

hw_read_options hw_options_read(const hw_parameters *parameters) {
    return (hw_read_options){
        .format = hw_parameters_get(parameters, "format"),
        .direction = hw_parameters_get(parameters, "direction"),
        .weights = hw_parameters_get(parameters, "weights"),
        .source = hw_parameters_get(parameters, "source"),
        .target = hw_parameters_get(parameters, "target"),
        .weight = hw_parameters_get(parameters, "weight"),
        .skip_rows = hw_parameters_get(parameters, "skip_rows"),
        .delimiter = hw_parameters_get(parameters, "delimiter"),
        .encoding = hw_parameters_get(parameters, "encoding"),
        .header = hw_parameters_get(parameters, "header"),
        .decimal = hw_parameters_get(parameters, "decimal"),
        .label = hw_parameters_get(parameters, "label"),
        .column = hw_parameters_get(parameters, "column"),
        .time_column = hw_parameters_get(parameters, "time_column"),
        .sheet = hw_parameters_get(parameters, "sheet"),
        .timezone = hw_parameters_get(parameters, "timezone"),
        .date_order = hw_parameters_get(parameters, "date_order"),
        .merge_ids = hw_parameters_get(parameters, "merge_ids"),
        .group = hw_parameters_get(parameters, "group"),
        .ids = hw_parameters_get(parameters, "ids"),
        .replies = hw_parameters_get(parameters, "replies"),
        .platform = hw_parameters_get(parameters, "platform"),
        .keep_text = hw_parameters_get(parameters, "keep_text"),
        .account = hw_parameters_get(parameters, "account"),
        .time = hw_parameters_get(parameters, "time"),
        .post = hw_parameters_get(parameters, "post"),
        .parent = hw_parameters_get(parameters, "parent"),
        .via = hw_parameters_get(parameters, "via"),
        .link = hw_parameters_get(parameters, "link"),
        .text = hw_parameters_get(parameters, "text"),
        .cascade = hw_parameters_get(parameters, "cascade"),
    };
}

hw_read_options hw_options_of(const hw_request *request) {
    const hw_config *config = request->service->config;
    hw_read_options options = hw_options_read(&request->parameters);
    options.gzip = request->gzip;
    options.max_bytes =
        request->route->intake == HW_BODY_STREAM ? config->max_upload : config->max_request;
    return options;
}
