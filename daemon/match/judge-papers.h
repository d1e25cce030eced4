/* Judges a profile as each of its papers, since every one has settings of its own. */
#pragma once

#include "daemon/match/judge.h"

typedef struct PaperFit {
    IndexRecord record; /* the profile, with only the facts that fit best */
    Strings paper_ids;  /* the paper records that fit so well */
    Facts accepted;     /* for a query that collects values, the facts of every set that it accepts */
} PaperFit;

/* Does what judge_profile() does. The judgement is for the fit's record, and both borrow from the arena. */
bool judge_papers(const Query *query, Arena *arena, const IndexRecord *record, Judgement *ret,
                  PaperFit *ret_fit);
