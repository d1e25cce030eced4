/* Proposes the driver's medium that a profile's paper should be printed with. */
#pragma once

#include "base/pairs.h"
#include "daemon/facts/fact.h"

typedef struct MediumProposal {
    Strings media;  /* the codes of the proposed media; only one if there is no doubt */
    const char *by; /* the rule that found them: "stated", "advice", "name" or "finish"; NULL without media */
    const char *finish; /* the paper's finish, known or judged by its name; may be NULL */
    Pairs finishes;     /* the code and the finish of each driver medium whose name tells a finish */
} MediumProposal;

/* `media` has the driver's codes with their labels, and `printer` is its make and model. */
MediumProposal propose_medium(const Registry *registry, Arena *arena, const Facts *facts, const char *printer,
                              const Pairs *media);

/* Compares the profile's printer with this one. A regional name or a member of its series is near. */
Outcome propose_printer(const Registry *registry, Arena *arena, const Facts *facts, const char *printer);
