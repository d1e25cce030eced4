/* Judges whether a text that is not valid UTF-8 may be read as Windows-1252. */
#pragma once

#include "base/span.h"

unsigned damaged_utf8_line(const char *text);
unsigned foreign_line(Span text);
