/* Says of each converted file what was used and why, with a progress bar on a terminal. */
#pragma once

#include "client/cli/cli.h"
#include "client/convert/batch.h"

/* Runs the batch, and returns an Exit. The list takes an object for each file; without one, text is printed. */
int convert_and_report(const Batch *batch, Value *files, Error *err);
