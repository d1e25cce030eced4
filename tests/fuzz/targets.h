/* One entry point for each parser, shared by the fuzzer and by the replay of fixtures and findings. */
#pragma once

#include "base/span.h"

/* Returns the parser's result, so that a replay can tell running out of memory from success. */
typedef int (*FuzzTarget)(Span input);

/* Sets up what the target needs. Exits for an unknown name. */
FuzzTarget fuzz_target(const char *name);
