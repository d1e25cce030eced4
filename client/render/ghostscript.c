#include "client/render/ghostscript.h"

#include "base/file.h"
#include "base/text.h"
#include "client/cups/filter/gs-wrapper.h"
#include "client/render/job-folder.h"

#define FILE_LINKS "links.txt"
/* Ghostscript's settings that decide what a colour is converted from, through and to. */
#define COLOUR_SETTINGS                                                                                        \
    "OutputICCProfile UseFastColor UsePDFX3Profile UseCIEColor OverrideICC SourceObjectICC ProofProfile "      \
    "DeviceLinkProfile PostRenderProfile DefaultGrayProfile DefaultRGBProfile DefaultCMYKProfile "             \
    "GraphicICCProfile VectorICCProfile ImageICCProfile TextICCProfile RenderIntent GraphicIntent "            \
    "VectorIntent "                                                                                            \
    "ImageIntent TextIntent BlackPtComp GraphicBlackPt VectorBlackPt ImageBlackPt TextBlackPt"

static uint32_t argument_number(const Strings *arguments, const char *prefix) {
    return (uint32_t)strtoul(text_or(argument_value(arguments, prefix), ""), NULL, 10);
}

RasterFormat ghostscript_form(const Strings *arguments) {
    const char *down = strchr(text_or(argument_value(arguments, "-r"), ""), 'x');
    RasterFormat form = {.space = (cups_cspace_t)argument_number(arguments, "-dcupsColorSpace="),
                         .order = (cups_order_t)argument_number(arguments, "-dcupsColorOrder="),
                         .bits = argument_number(arguments, "-dcupsBitsPerColor="),
                         .dpi[0] = argument_number(arguments, "-r")};
    form.dpi[1] = down ? (uint32_t)strtoul(down + 1, NULL, 10) : form.dpi[0];
    snprintf(form.medium, sizeof form.medium, "%s", text_or(argument_value(arguments, "-sMediaType="), ""));
    return form;
}

static const char *model_word(ColourModel model) {
    return model == MODEL_GREY ? "Gray" : model_colorspace(model);
}

static void add_sources(Arena *arena, const RenderParams *orders, const char *folder, Strings *out) {
    for (ColourModel model = MODEL_GREY; model <= MODEL_CMYK; model *= 2)
        if (orders->models[model_position(model)].has_source)
            LIST_PUSH(arena, out,
                      arena_printf(arena, "-sDefault%sProfile=%s", model_word(model),
                                   orders_source_path(arena, folder, model)));
}

static void add_links(Arena *arena, const RenderParams *orders, const char *folder, Strings *out) {
    static const char *const objects[] = {"Graphic", "Image", "Text"};
    _cleanup_(buffer_done) Buffer table = {0};
    for (ColourModel model = MODEL_GREY; model <= MODEL_CMYK; model *= 2)
        for (size_t i = 0; orders->models[model_position(model)].has_link && i < ELEMENTSOF(objects); i++)
            /* The intent, black point compensation, whether tagged colours are meant too, and for CMYK its
             * black. */
            buffer_printf(&table, "%s_%s\t%s\t0\t0\t%d%s\n", objects[i], model_colorspace(model),
                          orders_link_path(arena, folder, model),
                          orders->models[model_position(model)].link_is_for_all,
                          model == MODEL_CMYK ? "\t0" : "");
    if (table.size == 0)
        return;
    arena->failed |= table.failed ||
                     job_file_write(path_join(arena, folder, FILE_LINKS), buffer_span(&table), &(Error){0}) < 0;
    LIST_PUSH(arena, out, arena_printf(arena, "-sSourceObjectICC=%s/" FILE_LINKS, folder));
}

static void add_conversion(Arena *arena, const RenderParams *orders, const char *folder, Strings *out) {
    LIST_PUSH(arena, out, arena_printf(arena, "-sOutputICCProfile=%s/" FILE_PROFILE, folder));
    add_sources(arena, orders, folder, out);
    add_links(arena, orders, folder, out);
    if (orders->intent != INTENT_UNSET) {
        LIST_PUSH(arena, out, arena_printf(arena, "-dRenderIntent=%u", intent_number(orders->intent)));
        LIST_PUSH(arena, out, arena_printf(arena, "-dBlackPtComp=%d", intent_compensates(orders->intent)));
    }
    if (raster_format_model(&orders->form) == MODEL_CMYK)
        LIST_PUSH(arena, out, "-dTextKPreserve=1");
}

/* The page is to keep its own values. */
static void add_carrier(Arena *arena, const RenderParams *orders, const char *folder, Strings *out) {
    RasterFormat form = raster_format_for_model(&orders->form, orders->carrier);
    if (orders->tagged) {
        form = raster_format_model(&form) == orders->carrier
                   ? form
                   : raster_format_for_model(&(RasterFormat){0}, orders->carrier);
        LIST_PUSH(
            arena, out,
            arena_printf(arena, "-sOutputICCProfile=%s", orders_source_path(arena, folder, orders->carrier)));
        add_sources(arena, orders, folder, out);
    } else
        LIST_PUSH(arena, out, "-dUseFastColor");
    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsColorSpace=%u", form.space));
    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsColorOrder=%u", form.order));
    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsBitsPerColor=%u", form.bits));
}

static Strings settings_for(Arena *arena, const RenderParams *orders, const char *folder) {
    Strings settings = {0};
    LIST_PUSH(arena, &settings, arena_printf(arena, "--permit-file-read=%s/", folder));
    if (orders->method == METHOD_BY_RENDERER)
        add_conversion(arena, orders, folder, &settings);
    else if (orders->method == METHOD_ON_RASTER)
        add_carrier(arena, orders, folder, &settings);
    else
        LIST_PUSH(arena, &settings, "-dUseFastColor");
    return settings;
}

/* The NAME of -dNAME or -sNAME=VALUE, in any of Ghostscript's spellings; NULL for another argument. */
static const char *setting_name(Arena *arena, const char *argument) {
    bool is_setting = argument[0] == '-' && argument[1] && strchr("dDsS", argument[1]);
    return is_setting ? arena_strndup(arena, argument + 2, strcspn(argument + 2, "=#")) : NULL;
}

static bool is_overruled(Arena *arena, const char *argument, const Strings *settings) {
    const char *name = setting_name(arena, argument);
    FOREACH (setting, settings)
        if (streq(name, setting_name(arena, *setting)))
            return true;
    return text_in_list(name, COLOUR_SETTINGS);
}

/* PostScript that fails unless our settings still hold. A prologue or a file of arguments may have changed
 * them, and then the job is better printed as on the stock queue, and reported so. */
static const char *check_of(Arena *arena, const Strings *settings) {
    _cleanup_(buffer_done) Buffer code = {0};
    const char *profile = argument_value(settings, "-sOutputICCProfile=");
    buffer_printf(&code, "currentpagedevice /UseFastColor get %s ne ", profile ? "false" : "true");
    if (profile) {
        buffer_add_text(&code, "currentpagedevice /OutputICCProfile get <");
        for (const char *c = profile; *c; c++)
            buffer_printf(&code, "%02x", (uint8_t)*c);
        buffer_add_text(&code, "> ne or ");
    }
    buffer_add_text(&code, "{ iccmatch-is-overruled } if");
    return buffer_to_arena(&code, arena);
}

/* The document is the standard input, or else the last argument. */
static size_t document_position(const Strings *arguments) {
    for (size_t i = 1; i < arguments->count; i++)
        if (text_in_list(arguments->items[i], STANDARD_INPUT))
            return i;
    return arguments->count - 1;
}

Strings ghostscript_arguments(Arena *arena, const Strings *stock, const RenderParams *orders,
                              const char *folder) {
    if (orders->method == METHOD_STOCK || stock->count == 0)
        return *stock;

    /* Ours come first, because a setting counts only in front of the first thing that is run. */
    Strings settings = settings_for(arena, orders, folder), out = {0};
    LIST_PUSH(arena, &out, stock->items[0]);
    FOREACH (setting, &settings)
        LIST_PUSH(arena, &out, *setting);

    size_t document = document_position(stock);
    for (size_t i = 1; i < stock->count; i++) {
        if (i == document && orders->method != METHOD_UNMANAGED) {
            LIST_PUSH(arena, &out, "-c");
            LIST_PUSH(arena, &out, check_of(arena, &settings));
            LIST_PUSH(arena, &out, "-f");
        }
        if (!is_overruled(arena, stock->items[i], &settings))
            LIST_PUSH(arena, &out, stock->items[i]);
    }
    return out;
}
