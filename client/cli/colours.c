#include "client/cli/colours.h"

#include <math.h>

#include "base/file.h"
#include "client/cli/text-table.h"
#include "client/colour/figures.h"
#include "icc/profile.h"

static const char *const reference_keys[N_REFERENCES] = {"srgb", "adobe_rgb"};

#if HAVE_LCMS
static const Value *rounded(Arena *arena, double number, double parts) {
    return value_real(arena, round(number * parts) / parts + 0.0);
}

static void set_lab(Value *object, const char *key, Lab colour) {
    Value *list = value_set_list(object, key);
    const double numbers[] = {colour.l, colour.a, colour.b};
    for (size_t i = 0; list && i < ELEMENTSOF(numbers); i++)
        value_append(list, rounded(list->arena, numbers[i], 10));
}

int colours_of_file(Arena *arena, const char *path, const Value **ret, Error *err) {
    _cleanup_(buffer_done) Buffer bytes = {0};
    _cleanup_(gamut_freep) Gamut *gamut = NULL;
    Figures figures;
    int r = file_read(path, ICC_PROFILE_MAX, &bytes, err);
    if (r < 0)
        return r;
    if ((r = gamut_measure(buffer_span(&bytes), &gamut, err)) < 0 || (r = figures_of(gamut, &figures, err)) < 0)
        return error_set(err, r, "%s: %s", path, err->message);
    Value *colours = value_object(arena);
    set_lab(colours, "white", figures.white);
    set_lab(colours, "black", figures.black);
    value_set(colours, "density", rounded(arena, figures.density, 100));
    value_set_integer(colours, "volume", lround(figures.volume));
    Value *coverage = value_set_object(colours, "coverage");
    for (Reference reference = 0; reference < N_REFERENCES; reference++)
        value_set(coverage, reference_keys[reference], rounded(arena, figures.coverage[reference], 100));
    *ret = colours;
    return arena_check(arena, err);
}
#else
int colours_of_file(Arena *arena, const char *path, const Value **ret, Error *err) {
    (void)arena, (void)path, (void)ret;
    return error_set(err, -ENOTSUP, "this iccmatch was built without lcms2, which --colors needs");
}
#endif

static const char *lab_text(Arena *arena, const Value *lab) {
    return arena_printf(arena, "L* %.1f, a* %.1f, b* %.1f", value_as_real(value_at(lab, 0), 0),
                        value_as_real(value_at(lab, 1), 0), value_as_real(value_at(lab, 2), 0));
}

void print_colours(const Value *colours) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    Arena *arena = &table.arena;
    TABLE_ROW(&table, "Paper white", lab_text(arena, value_get(colours, "white")));
    TABLE_ROW(&table, "Deepest black",
              arena_printf(arena, "%s; density %.2f", lab_text(arena, value_get(colours, "black")),
                           value_as_real(value_get(colours, "density"), 0)));
    TABLE_ROW(&table, "Gamut volume",
              arena_printf(arena, "%jd cubic CIELAB units", (intmax_t)value_get_integer(colours, "volume")));
    for (Reference reference = 0; reference < N_REFERENCES; reference++)
        TABLE_ROW(
            &table, arena_printf(arena, "Covers of %s", reference_name(reference)),
            arena_printf(
                arena, "%.0f%%",
                100 * value_as_real(value_get(value_get(colours, "coverage"), reference_keys[reference]), 0)));
    puts("\nColours");
    table_flush(&table, stdout);
}
