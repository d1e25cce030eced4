/* Converts one picture file. Its plan is decided as a print's is, and iccmatch-picture carries that out. */
#pragma once

#include "client/convert/destination.h"
#include "client/convert/result-file.h"
#include "client/convert/result-names.h"
#include "client/lookup/resolve.h"
#include "client/render/picture-task.h"

/* What is the same for all files of a run. */
typedef struct ConversionSettings {
    const ServiceProxy *service;
    const Destination *destination;
    ResultNames *names;
    uint32_t threads; /* for each file */
} ConversionSettings;

typedef struct Conversion {
    const char *original;
    ResolvedJob resolved; /* its plan has the profile that is embedded, and all warnings */
    JobSource source;
    ResultName result;

    const char *folder; /* for the profiles, or NULL */
    ResultFile file;
    PictureRun run;
    bool is_running;
} Conversion;

/* The conversion must stay where it is, and must be released even after a failure. Fails with -ENOTUNIQ if
 * several links fit. The errors of both functions name the original. */
int conversion_start(Conversion *conversion, const ConversionSettings *settings, const char *original,
                     Error *err);
/* Waits for the pixels, and gives the result its name. They are ready when run.report becomes readable. */
int conversion_finish(Conversion *conversion, const ConversionSettings *settings, Error *err);
/* Stops one that has not been finished, and leaves nothing of it. */
void conversion_done(Conversion *conversion);

/* Returns the way from the file's space, or from its press, to the profile. The start must have succeeded. */
static inline const SourceConversion *conversion_route(const Conversion *conversion) {
    return &conversion->resolved.plan.sets.items[0].whole;
}
