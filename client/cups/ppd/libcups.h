/* Includes libcups's headers. CUPS 2 calls its PPD functions deprecated, but its own filters have nothing else.
 */
#pragma once

#include <cups/cups.h>
#undef _CUPS_DEPRECATED_1_6_MSG
#define _CUPS_DEPRECATED_1_6_MSG(message)
#include <cups/ppd.h>
#include <cups/raster.h>
