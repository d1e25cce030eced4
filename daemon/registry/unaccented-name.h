/* Removes the accents from a name, so that "Hahnemühle" and "Hahnemuhle" are looked up alike. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define NAME_MAX_LENGTH 400
/* A name of up to this length is never cut short. It leaves room for one more character of four bytes. */
#define NAME_SAFE_LENGTH (NAME_MAX_LENGTH - 4)

typedef struct UnaccentedName {
    char text[NAME_MAX_LENGTH + 1];
    char lower[NAME_MAX_LENGTH + 1];       /* `text` with its ASCII letters in lower case */
    uint16_t origins[NAME_MAX_LENGTH + 1]; /* for each byte, the offset of its character in the original name */
    size_t length;
} UnaccentedName;

/* Turns Latin-1 letters into ASCII ones, and symbols such as ® into blanks. Other scripts stay as they are. */
void remove_accents(const char *name, UnaccentedName *unaccented);
