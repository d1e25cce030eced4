/* Turns a fact's evidence into the text, the code and the arguments that callers get. */
#pragma once

#include "daemon/facts/fact.h"

/* The result borrows from the fact. */
Explanation explain_evidence(Arena *arena, const Fact *fact);
