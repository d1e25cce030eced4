/* Reads a file's parts together with its colour spaces. */
#pragma once

#include "client/document/input.h"
#include "client/plan/parts.h"

/* Does what document_read() does, and also reads the parts of a PDF or PPML file. The tree must be released
 * with part_tree_done() even after a failure. */
int part_tree_read(const char *path, ReadFlags flags, PartTree *tree, Error *err);
