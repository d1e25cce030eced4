#include "client/cups/ppd/driver-correction.h"

#include "base/text.h"
#include "client/cups/ppd/cups-options.h"
#include "client/cups/ppd/driver-options.h"

/* Unless a paper was chosen, what a person has set in the driver stays, if that is no second profile. */
static bool is_turned_off(ppd_option_t *option, const Job *job, const ColourPlan *plan) {
    const char *current = pairs_find(&job->driver_settings, option->keyword);

    bool may_change = job->correction == CORRECTION_OFF || strcaseeq(current, option->defchoice);
    if (plan->uncorrected && may_change)
        return true;
    return plan->driver_profile_off && choice_applies_profile(ppdFindChoice(option, current));
}

const char *driver_options_for_plan(Arena *arena, ppd_file_t *ppd, const char *correction, const Job *job,
                                    const ColourPlan *plan) {
    _cleanup_(options_done) CupsOptions off = options_parse(text_or(correction, ""));

    Pairs options = {0};
    for (int i = 0; i < off.count; i++) {
        ppd_option_t *option = ppdFindOption(ppd, off.list[i].name);
        if (option && is_turned_off(option, job, plan))
            LIST_PUSH(arena, &options, (Pair){off.list[i].name, off.list[i].value});
    }

    /* A driver that would ask colord or the PPD for a profile leaves that for this option. */
    const char *calibration = plan->driver_profile_off ? "cm-calibration " : "";
    return arena_printf(arena, "%s%s", calibration, options_text(arena, &options));
}
