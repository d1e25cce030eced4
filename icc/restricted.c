#include "icc/restricted.h"

#include "icc/lut.h"

static const char *missing_tags(Arena *arena, const IccProfile *profile, const char *signatures) {
    Strings missing = {0};
    for (; *signatures; signatures += 4 + (signatures[4] == ' '))
        if (!icc_profile_tag(profile, signatures))
            LIST_PUSH(arena, &missing, arena_strndup(arena, signatures, 4));
    return missing.count > 0 ? strings_join(arena, &missing, ", ") : NULL;
}

static bool refuse(Arena *arena, Problems *reasons, const char *what, const char *found) {
    if (reasons)
        problems_add(arena, reasons, SEVERITY_ERROR,
                     "not for JP2's restricted method: %s%s; embed it in a JPX file, or convert the image to a "
                     "matrix profile",
                     what, found ? found : "none");
    return false;
}

bool icc_fits_jp2(Arena *arena, const IccProfile *profile, Problems *reasons) {
    bool fits = true, grey = profile->colorspace == fourcc("GRAY");
    if (profile->device_class != fourcc("scnr") && profile->device_class != fourcc("mntr"))
        fits = refuse(arena, reasons, "the class must be input or display, and is ",
                      icc_class_name(arena, profile->device_class));
    if (!fits && !reasons)
        return false;
    if (profile->damaged)
        fits = refuse(arena, reasons, "the profile is damaged", "");
    if (profile->pcs != fourcc("XYZ "))
        fits = refuse(arena, reasons, "the PCS must be XYZ, and is ", icc_signature_text(arena, profile->pcs));
    const char *missing = missing_tags(arena, profile, grey ? "kTRC" : "rXYZ gXYZ bXYZ rTRC gTRC bTRC");
    if (!grey && icc_channel_count(profile->colorspace) != 3)
        fits = refuse(arena, reasons, "it must have one channel or three, and its space is ",
                      icc_signature_text(arena, profile->colorspace));
    else if (missing)
        fits = refuse(arena, reasons, "it is neither monochrome nor matrix-based, for lack of ", missing);
    missing = missing_tags(arena, profile, "desc cprt wtpt");
    if (missing)
        fits = refuse(arena, reasons, "required tags are missing: ", missing);

    if (reasons && icc_profile_tag(profile, "A2B0"))
        problems_add(arena, reasons, SEVERITY_WARNING,
                     "it has an A2B0 table, which JP2 readers ignore and some validators refuse; prefer a "
                     "profile without tables");
    if (reasons && fits && profile->major >= 4)
        problems_add(arena, reasons, SEVERITY_INFO,
                     "JPEG 2000 is unclear about version %u profiles; use version 2 for the strictest readers",
                     profile->major);
    return fits;
}
