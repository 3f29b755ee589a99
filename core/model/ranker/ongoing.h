/* Training cases for requests with `ongoing`. */
#ifndef HW_MODEL_RANKER_ONGOING_H
#define HW_MODEL_RANKER_ONGOING_H

#include "model/ranker/scenario.h"

extern const hw_scenario hw_scenario_ongoing;

#endif
