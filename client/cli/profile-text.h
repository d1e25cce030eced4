/* Puts what the service says of a profile into words for people. */
#pragma once

#include "client/common/profile-info.h"

/* Prints all that is known of a profile to stdout. */
void print_profile(const ProfileInfo *profile);
/* Returns the main facts on one line, as in "printer=Epson SC-P900?, finish=Matte". An inferred fact has a
 * question mark. */
const char *facts_summary(Arena *arena, const ProfileInfo *profile);
/* Returns the file that a link's step stands for, or why it has none. */
const char *link_step_location(Arena *arena, const LinkStep *step);
