/* The options that the methods take, with their types. */
#pragma once

#include "base/value.h"

/* Fails with -EINVAL for an option that must be refused. The method is given by its D-Bus name.
 *
 * With the option "strict-options", that is every option which the method does not take or which has the wrong
 * type. Without it, unknown options pass, so that newer clients can talk to this service. */
int method_options_check(Arena *arena, const char *method, const Value *options, Error *err);
