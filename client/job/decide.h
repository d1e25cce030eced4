/* The rules that turn a job's settings, its source spaces and the service's answers into a colour plan. They
 * read nothing but their arguments and change nothing, so the filter and every dry run come to the same plan.
 */
#pragma once

#include "client/job/colour-plan.h"
#include "client/job/plan-input.h"

ColourPlan decide_colour_plan(Arena *arena, const PlanInput *input);

/* Returns true, with the plan, if no answer of the service could give the job a profile. */
bool decide_without_profile(Arena *arena, const PlanInput *input, ColourPlan *ret);
/* Returns false if the job keeps its colours whatever its options are. */
bool decide_may_convert(const JobCircumstances *circumstances);
/* Returns the plan for a job whose profile cannot be applied after all. */
ColourPlan decide_after_failure(const JobCircumstances *circumstances, Explanation cause);
/* Returns the plan for a file that cannot be printed at all. */
ColourPlan decide_refusal(Explanation cause);
/* Returns why the job is held, or NULL if it prints. The doubt is why it lacks a profile, and may be NULL. */
const Explanation *decide_hold(const JobCircumstances *circumstances, const Explanation *doubt);
