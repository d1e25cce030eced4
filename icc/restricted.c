#include "icc/restricted.h"

#include "base/text.h"
#include "icc/fault.h"
#include "icc/lut.h"

#define JP2_REFUSAL "not for JP2's restricted method: "
#define JP2_ADVICE "embed it in a JPX file, or convert the image to a matrix profile"

/* Takes signatures followed by NULL. Returns those that the profile lacks, joined by commas, or else NULL. */
static const char *list_missing_tags(Arena *arena, const IccProfile *profile, const char *const signatures[]) {
    Strings missing = {0};
    for (size_t i = 0; signatures[i]; i++)
        if (!icc_profile_tag(profile, signatures[i]))
            LIST_PUSH(arena, &missing, signatures[i]);

    if (missing.count == 0)
        return NULL;

    return strings_join(arena, &missing, ", ");
}

static bool check_class(Arena *arena, const IccProfile *profile, Problems *reasons) {
    if (profile->device_class == fourcc("scnr") || profile->device_class == fourcc("mntr"))
        return true;

    ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-wrong-class",
                  JP2_REFUSAL "the class must be input or display, and is {class}",
                  text_or(icc_class_name(arena, profile->device_class), "none"));
    return false;
}

static bool check_intact(Arena *arena, const IccProfile *profile, Problems *reasons) {
    if (!profile->damaged)
        return true;

    ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-damaged", JP2_REFUSAL "the profile is damaged");
    return false;
}

static bool check_pcs(Arena *arena, const IccProfile *profile, Problems *reasons) {
    if (profile->pcs == fourcc("XYZ "))
        return true;

    ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-wrong-pcs",
                  JP2_REFUSAL "the PCS must be XYZ, and is {pcs}",
                  text_or(icc_signature_text(arena, profile->pcs), "none"));
    return false;
}

static bool check_monochrome_or_matrix(Arena *arena, const IccProfile *profile, Problems *reasons) {
    static const char *const monochrome_tags[] = {"kTRC", NULL};
    static const char *const matrix_tags[] = {"rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC", NULL};

    bool is_grey = profile->colorspace == fourcc("GRAY");
    if (!is_grey && icc_channel_count(profile->colorspace) != 3) {
        ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-wrong-channels",
                      JP2_REFUSAL "it must have one channel or three, and its space is {colorspace}",
                      text_or(icc_signature_text(arena, profile->colorspace), "none"));
        return false;
    }

    const char *missing = list_missing_tags(arena, profile, is_grey ? monochrome_tags : matrix_tags);
    if (!missing)
        return true;

    ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-not-matrix",
                  JP2_REFUSAL "it is neither monochrome nor matrix-based, for lack of {tags}", missing);
    return false;
}

static bool check_required_tags(Arena *arena, const IccProfile *profile, Problems *reasons) {
    static const char *const required_tags[] = {"desc", "cprt", "wtpt", NULL};

    const char *missing = list_missing_tags(arena, profile, required_tags);
    if (!missing)
        return true;

    ICC_FAULT_ADD(arena, reasons, JP2_ADVICE, "jp2-profile-tags-missing",
                  JP2_REFUSAL "required tags are missing: {tags}", missing);
    return false;
}

static void add_remarks(Arena *arena, const IccProfile *profile, bool fits, Problems *reasons) {
    if (icc_profile_tag(profile, "A2B0"))
        PROBLEM_ADD(arena, reasons, SEVERITY_WARNING, "jp2-profile-has-table",
                    "it has an A2B0 table, which JP2 readers ignore and some validators refuse; prefer a "
                    "profile without tables");

    if (fits && profile->major >= 4)
        PROBLEM_ADD(arena, reasons, SEVERITY_INFO, "jp2-profile-version-unclear",
                    "JPEG 2000 is unclear about version {version} profiles; use version 2 for the strictest "
                    "readers",
                    arena_printf(arena, "%u", profile->major));
}

bool icc_fits_jp2(Arena *arena, const IccProfile *profile, Problems *reasons) {
    /* The scan asks this of every profile, and most are for printers. */
    bool fits = check_class(arena, profile, reasons);
    if (!fits && !reasons)
        return false;

    fits &= check_intact(arena, profile, reasons);
    fits &= check_pcs(arena, profile, reasons);
    fits &= check_monochrome_or_matrix(arena, profile, reasons);
    fits &= check_required_tags(arena, profile, reasons);

    if (reasons)
        add_remarks(arena, profile, fits, reasons);
    return fits;
}
