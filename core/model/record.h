#include "model/activity.h"
