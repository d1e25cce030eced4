/* The words by which drivers call their options and choices. This is the one place to add another maker's.
 *
 * They are compiled in, and not in the registry, because they are needed to read a PPD before any service is
 * asked, and when none answers. The registry has what is asked for anyway: the meaning of media and qualities,
 * and the options that turn a driver's correction off.
 *
 * Each list has shell patterns and ends in NULL. Case is ignored unless it is said otherwise, and earlier
 * patterns win. */
#pragma once

#include <stddef.h>

/* These find the option for the print quality, by its keyword. */
static const char *const quality_keywords[] = {"cupsPrintQuality", "StpQuality", "OutputMode",
                                               "PrintQuality",     "Quality",    "*PrintQuality",
                                               "EPIJ_Qual",        NULL};

/* These find the option for the medium, by its keyword or else by its label. */
static const char *const medium_keywords[] = {"*MediaType", "*PaperType", "*MediaTyp", "EPIJ_Medi", NULL};
static const char *const medium_labels[] = {"Media Type", "Paper Type", "Print Medi[au]*",
                                            "Media",      "Medium",     NULL};

/* Some drivers have each medium once for each quality. These end the keywords of such media, the lowest first.
 */
static const char *const medium_quality_endings[] = {"*_DRAFT", "*_NORMAL", "*_HIGH", NULL};

/* A PPD may name the option by which it chooses profiles. These say whether that option is the medium. */
static const char *const medium_qualifier_keywords[] = {"*medi*", "*paper*", NULL};
static const char *const other_qualifier_keywords[] = {"*resolution*", "*color*", NULL};

/* These find the option that chooses between colour and monochrome, by its keyword. */
static const char *const colour_mode_keywords[] = {"ColorModel", "Ink", NULL};

/* With such a choice of colour mode or quality, a driver prints grey even from RGB. They match its keyword. */
static const char *const grey_choices[] = {"*gr[ae]y*", "mono*", NULL};

/* These find the options that may choose a black ink. */
static const char *const ink_keywords[] = {"*ink*", "*black*", NULL};
static const char *const ink_labels[] = {"*ink*", NULL};

/* These name the two black inks, in a choice's label or keyword of which only letters and digits are left. */
static const char *const photo_black_choices[] = {"*photoblack*", "pk", "pbk", "photok", NULL};
static const char *const matte_black_choices[] = {"*matteblack*", "*mattblack*", "mk", "mbk", "mattek", NULL};

/* With such a choice, the driver applies a profile of its own. Case counts here. */
static const char *const own_profile_choices[] = {"*ICC*", "*ICM*", "*[Pp]rofile*", NULL};

/* These find the options that may hold the driver's colour correction, by keyword or label. */
static const char *const colour_option_words[] = {"*colo*", "*match*", "*icc*", "*profile*", NULL};

/* A PPD is Gutenprint's if it has this option. */
#define GUTENPRINT_QUALITY_OPTION "StpQuality"
