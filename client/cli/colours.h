/* Measures and prints a profile's paper white, deepest black and gamut, for show --colors. */
#pragma once

#include "base/value.h"
#include "client/colour/figures.h"

/* Gives the figures rounded as they are shown, so that the table and JSON agree. */
int colours_measure(const char *path, GamutFigures *ret, Error *err);

const Value *colours_to_value(Arena *arena, const GamutFigures *figures);
void print_colours(const GamutFigures *figures);
