/* Reads Ghostscript's command line. */
#pragma once

#include "base/text.h"

/* Returns whether this argument has Ghostscript read the document from its standard input. */
static inline bool argument_is_standard_input(const char *argument) {
    return text_in_list(argument, "- -_");
}

/* Returns what follows the prefix in the last argument that has it, or NULL. */
static inline const char *argument_value(const Strings *arguments, const char *prefix) {
    const char *value = NULL;
    FOREACH (argument, arguments)
        value = text_or(startswith(*argument, prefix), value);
    return value;
}
