#include "client/cli/colours.h"

#include <math.h>

#include "base/file.h"
#include "client/cli/text-table.h"
#include "icc/profile.h"

#if HAVE_LCMS
#define TENTHS 10
#define HUNDREDTHS 100

/* Adding zero turns a negative zero into a plain one. */
static double round_to(double number, double steps_per_unit) {
    return round(number * steps_per_unit) / steps_per_unit + 0.0;
}

static void round_lab(Lab *colour) {
    colour->l = round_to(colour->l, TENTHS);
    colour->a = round_to(colour->a, TENTHS);
    colour->b = round_to(colour->b, TENTHS);
}

static void round_figures(GamutFigures *figures) {
    round_lab(&figures->white);
    round_lab(&figures->black);
    figures->density = round_to(figures->density, HUNDREDTHS);
    figures->volume = round(figures->volume);

    for (ReferenceSpace reference = 0; reference < N_REFERENCES; reference++)
        figures->coverage[reference] = round_to(figures->coverage[reference], HUNDREDTHS);
}

int colours_measure(const char *path, GamutFigures *ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    int r = file_read(path, ICC_PROFILE_MAX, &bytes, err);
    if (r < 0)
        return r;

    _cleanup_(gamut_freep) Gamut *gamut = NULL;
    r = gamut_measure(buffer_span(&bytes), &gamut, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);

    r = figures_of(gamut, ret, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);

    round_figures(ret);
    return 0;
}
#else
int colours_measure(const char *path, GamutFigures *ret, Error *err) {
    (void)path;
    (void)ret;

    return error_set(err, -ENOTSUP, "this iccmatch was built without lcms2, which --colors needs");
}
#endif

static const Value *lab_to_value(Arena *arena, Lab colour) {
    Value *list = value_list(arena);
    value_append(list, value_real(arena, colour.l));
    value_append(list, value_real(arena, colour.a));
    value_append(list, value_real(arena, colour.b));
    return list;
}

const Value *colours_to_value(Arena *arena, const GamutFigures *figures) {
    static const char *const reference_keys[N_REFERENCES] = {
        [REFERENCE_SRGB] = "srgb",
        [REFERENCE_ADOBE_RGB] = "adobe_rgb",
    };

    Value *object = value_object(arena);
    value_set(object, "white", lab_to_value(arena, figures->white));
    value_set(object, "black", lab_to_value(arena, figures->black));
    value_set(object, "density", value_real(arena, figures->density));
    value_set_integer(object, "volume", lround(figures->volume));

    Value *coverage = value_set_object(object, "coverage");
    for (ReferenceSpace reference = 0; reference < N_REFERENCES; reference++)
        value_set(coverage, reference_keys[reference], value_real(arena, figures->coverage[reference]));
    return object;
}

static const char *lab_text(Arena *arena, Lab colour) {
    return arena_printf(arena, "L* %.1f, a* %.1f, b* %.1f", colour.l, colour.a, colour.b);
}

void print_colours(const GamutFigures *figures) {
    TextTable table = {.indent = 2};
    Arena *arena = &table.arena;

    TABLE_ROW(&table, "Paper white", lab_text(arena, figures->white));
    TABLE_ROW(&table, "Deepest black",
              arena_printf(arena, "%s; density %.2f", lab_text(arena, figures->black), figures->density));
    TABLE_ROW(&table, "Gamut volume", arena_printf(arena, "%ld cubic CIELAB units", lround(figures->volume)));
    for (ReferenceSpace reference = 0; reference < N_REFERENCES; reference++)
        TABLE_ROW(&table, arena_printf(arena, "Covers of %s", reference_name(reference)),
                  arena_printf(arena, "%.0f%%", 100 * figures->coverage[reference]));

    puts("\nColours");
    table_flush(&table, stdout);
}
