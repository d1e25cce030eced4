/* Checks the rules of CIP4's common metadata that concern a whole document. The types and closed lists of
 * single properties are checked while they are read, in cip4.c. */
#pragma once

#include "client/plan/parts.h"

/* Adds what it finds to the document's problems. Recipients' data is never quoted. */
void parts_check_conformance(PartTree *tree);
