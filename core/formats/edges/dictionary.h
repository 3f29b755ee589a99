/* The attributes that NetworkX writes after an edge, such as {'weight': 0.5, 'kind': 'reply'}. */
#ifndef HW_FORMATS_DICTIONARY_H
#define HW_FORMATS_DICTIONARY_H

#include "formats/loader.h"

/* The text of the weight in `cell`: empty if it has none, and all of it if it is no dictionary. */
hw_text hw_dictionary_weight(hw_loader *loader, hw_text cell);

#endif
