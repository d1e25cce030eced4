/* Tells whether a driver that is sent 8 bits for each colour would rather have 16. */
#pragma once

#include "base/macro.h"

/* Gutenprint says so at its best precision. cups-filters does not listen. */
bool driver_prefers_16_bits(const char *ppd_path, const char *options);
