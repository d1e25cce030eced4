/* Explains an answer to Select or FindLinks to a person. */
#pragma once

#include "client/common/answer.h"

/* Prints the verdict, and how each condition compares with the profiles that fit or come nearest. Advice that
 * names a command starts it with `program`. */
void print_reasons(FILE *stream, const Answer *answer, const char *program);
