/* Names as they are looked up. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define NAME_MAX_LENGTH 400

/* A name without accents, and where each of its bytes came from. */
typedef struct UnaccentedName {
    char text[NAME_MAX_LENGTH + 1], lower[NAME_MAX_LENGTH + 1];
    uint16_t origins[NAME_MAX_LENGTH + 1];
    size_t length;
} UnaccentedName;

void remove_accents(const char *name, UnaccentedName *unaccented);
