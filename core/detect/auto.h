/* The methods that choose between the paper's model and the ranker. */
#ifndef HW_DETECT_AUTO_H
#define HW_DETECT_AUTO_H

#include "methods/common/method.h"

/* `forest` goes by the uploaded graph alone, and `learned` insists on the history too. */
hw_detector hw_detect_auto, hw_detect_forest, hw_detect_learned;

#endif
