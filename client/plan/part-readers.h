/* There is one reader for each format that has parts. */
#pragma once

#include "client/document/input.h"
#include "client/plan/parts.h"

int read_pdf_parts(const DocumentFile *input, PartTree *tree, Error *err);
int read_ppml(const DocumentFile *input, PartTree *tree, Error *err);
