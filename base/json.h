/* Writes values as JSON. */
#pragma once

#include "base/buffer.h"
#include "base/value.h"

/* Appends value as JSON on one line. Control characters are escaped; bytes become a list of numbers. */
void json_format(Buffer *out, const Value *value);
