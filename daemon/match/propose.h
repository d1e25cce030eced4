/* Which of a driver's media a paper should be printed with. */
#pragma once

#include "base/pairs.h"
#include "daemon/facts/fact.h"

typedef struct MediumProposal {
    Strings media;      /* codes; one if there is no doubt */
    const char *by;     /* "stated", "advice", "name" or "finish"; NULL without media */
    const char *finish; /* the paper's, known or judged by its name; may be NULL */
    Pairs finishes;     /* of those media whose names tell one */
} MediumProposal;

/* media are the driver's codes with their labels, and printer is its make and model. */
MediumProposal propose_medium(const Registry *registry, Arena *arena, const Facts *facts, const char *printer,
                              const Pairs *media);
/* How the profile's printer stands to this one. A regional name or a member of its series is near. */
Outcome propose_printer(const Registry *registry, Arena *arena, const Facts *facts, const char *printer);
