#include "client/render/ghostscript.h"

#include "base/buffer.h"
#include "client/render/job-folder.h"

#define FILE_LINKS "links.txt"

/* These are Ghostscript's settings that decide what a colour is converted from, through and to. */
static const char colour_settings[] =
    "OutputICCProfile UseFastColor UsePDFX3Profile UseCIEColor OverrideICC SourceObjectICC ProofProfile "
    "DeviceLinkProfile PostRenderProfile DefaultGrayProfile DefaultRGBProfile DefaultCMYKProfile "
    "GraphicICCProfile VectorICCProfile ImageICCProfile TextICCProfile RenderIntent GraphicIntent "
    "VectorIntent ImageIntent TextIntent BlackPtComp GraphicBlackPt VectorBlackPt ImageBlackPt TextBlackPt";

static const struct {
    ColourModel model;
    const char *default_profile_setting;
} device_models[] = {
    {MODEL_GREY, "DefaultGrayProfile"},
    {MODEL_RGB, "DefaultRGBProfile"},
    {MODEL_CMYK, "DefaultCMYKProfile"},
};

static uint32_t argument_number(const Strings *arguments, const char *prefix) {
    return (uint32_t)strtoul(text_or(argument_value(arguments, prefix), ""), NULL, 10);
}

RasterFormat ghostscript_raster_format(const Strings *arguments) {
    RasterFormat format = {
        .space = (RasterSpace)argument_number(arguments, "-dcupsColorSpace="),
        .order = (RasterOrder)argument_number(arguments, "-dcupsColorOrder="),
        .bits = argument_number(arguments, "-dcupsBitsPerColor="),
    };

    const char *down = strchr(text_or(argument_value(arguments, "-r"), ""), 'x');
    format.dpi[0] = argument_number(arguments, "-r");
    format.dpi[1] = down ? (uint32_t)strtoul(down + 1, NULL, 10) : format.dpi[0];

    snprintf(format.medium, sizeof format.medium, "%s", text_or(argument_value(arguments, "-sMediaType="), ""));
    return format;
}

/* Tells Ghostscript the space to render in, and what untagged colours mean. */
static void add_output_profile(Arena *arena, const RenderParams *params, const char *folder, Strings *out) {
    LIST_PUSH(arena, out,
              arena_printf(arena, "-sOutputICCProfile=%s", render_rendered_space_path(arena, folder, params)));

    /* Without this, a spot colour knocks out what it should overprint. */
    if (params->in_inks)
        LIST_PUSH(arena, out, "-dOverprint=/simulate");

    for (size_t i = 0; i < ELEMENTSOF(device_models); i++) {
        ColourModel model = device_models[i].model;
        if (!render_params_of_model(params, model)->has_source)
            continue;

        LIST_PUSH(arena, out,
                  arena_printf(arena, "-s%s=%s", device_models[i].default_profile_setting,
                               render_source_path(arena, folder, params, model)));
    }
}

static void add_link_rows(Arena *arena, const RenderParams *params, const char *folder, ColourModel model,
                          Buffer *table) {
    static const char *const objects[] = {"Graphic", "Image", "Text"};

    const ModelParams *own = render_params_of_model(params, model);
    if (!own->has_link)
        return;

    /* After the path come the intent, black point compensation, whether tagged colours are meant too, and for
     * CMYK the handling of black. */
    for (size_t i = 0; i < ELEMENTSOF(objects); i++)
        buffer_printf(table, "%s_%s\t%s\t0\t0\t%d%s\n", objects[i], model_colorspace(model),
                      render_link_path(arena, folder, params, model), own->link_is_for_all,
                      model == MODEL_CMYK ? "\t0" : "");
}

/* Ghostscript takes its links from a table in a file. */
static int add_links(Arena *arena, const RenderParams *params, const char *folder, Strings *out, Error *err) {
    _cleanup_(buffer_done) Buffer table = {0};
    for (size_t i = 0; i < ELEMENTSOF(device_models); i++)
        add_link_rows(arena, params, folder, device_models[i].model, &table);

    if (table.failed)
        return error_memory(err);
    if (table.size == 0)
        return 0;

    const char *path = render_file_path(arena, folder, params, FILE_LINKS);
    LIST_PUSH(arena, out, arena_printf(arena, "-sSourceObjectICC=%s", path));
    return job_file_write(path, buffer_span(&table), err);
}

static int add_settings_to_convert(Arena *arena, const RenderParams *params, const char *folder, Strings *out,
                                   Error *err) {
    add_output_profile(arena, params, folder, out);

    int r = add_links(arena, params, folder, out, err);
    if (r < 0)
        return r;

    if (params->intent != INTENT_UNSET) {
        LIST_PUSH(arena, out, arena_printf(arena, "-dRenderIntent=%u", intent_number(params->intent)));
        LIST_PUSH(arena, out, arena_printf(arena, "-dBlackPtComp=%d", intent_compensates(params->intent)));
    }

    /* This is all that can be done for PostScript. */
    if (params->keeps_black && !params->is_repainted && raster_format_model(&params->format) == MODEL_CMYK)
        LIST_PUSH(arena, out, "-dTextKPreserve=1");
    if (!params->keeps_black && !params->in_inks)
        LIST_PUSH(arena, out, "-dDeviceGrayToK=false");
    return 0;
}

/* The page is to keep its own values, which are converted afterwards. */
static void add_settings_to_keep_values(Arena *arena, const RenderParams *params, const char *folder,
                                        Strings *out) {
    RasterFormat format = raster_format_for_model(&params->format, render_params_rendered_model(params));

    if (params->route == ROUTE_COMPOSED) {
        /* With an output profile, the raster must have that profile's very model: grey cannot travel as RGB. */
        if (raster_format_model(&format) != params->intermediate)
            format = raster_format_for_model(&(RasterFormat){0}, params->intermediate);
        add_output_profile(arena, params, folder, out);
    } else {
        LIST_PUSH(arena, out, "-dUseFastColor");
    }

    if (params->has_black_marks && params->intermediate == MODEL_RGB)
        format.bits = 16;
    if (params->by_guide)
        format.bits = 8;

    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsColorSpace=%u", format.space));
    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsColorOrder=%u", format.order));
    LIST_PUSH(arena, out, arena_printf(arena, "-dcupsBitsPerColor=%u", format.bits));
}

static int make_settings(Arena *arena, const RenderParams *params, const char *folder, Strings *out,
                         Error *err) {
    LIST_PUSH(arena, out, arena_printf(arena, "--permit-file-read=%s/", folder));
    if (params->route == ROUTE_BY_OBJECT)
        return add_settings_to_convert(arena, params, folder, out, err);

    add_settings_to_keep_values(arena, params, folder, out);
    return 0;
}

/* Returns the NAME of -dNAME or -sNAME=VALUE, in any of Ghostscript's spellings, or NULL for another argument.
 */
static const char *setting_name(Arena *arena, const char *argument) {
    bool is_setting = argument[0] == '-' && argument[1] && strchr("dDsS", argument[1]);
    return is_setting ? arena_strndup(arena, argument + 2, strcspn(argument + 2, "=#")) : NULL;
}

static bool is_replaced(Arena *arena, const char *argument, const Strings *settings) {
    const char *name = setting_name(arena, argument);

    FOREACH (setting, settings)
        if (streq(name, setting_name(arena, *setting)))
            return true;
    return text_in_list(name, colour_settings);
}

/* Returns PostScript that fails unless our settings still hold. A prologue or a file of arguments may have
 * changed them, and then the job is better printed as on the stock queue, and reported so. */
static const char *postscript_to_check(Arena *arena, const Strings *settings) {
    const char *profile = argument_value(settings, "-sOutputICCProfile=");
    _cleanup_(buffer_done) Buffer code = {0};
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

/* The check may be NULL. */
static Strings with_settings(Arena *arena, const GhostscriptRun *stock, const Strings *settings,
                             const char *check, const char *document) {
    /* Ours come first, because a setting counts only in front of the first thing that is run. */
    Strings arguments = {0};
    LIST_PUSH(arena, &arguments, stock->arguments.items[0]);
    FOREACH (setting, settings)
        LIST_PUSH(arena, &arguments, *setting);

    size_t position = document_position(&stock->arguments);
    for (size_t i = 1; i < stock->arguments.count; i++) {
        const char *argument = stock->arguments.items[i];
        if (i == position && check) {
            LIST_PUSH(arena, &arguments, "-c");
            LIST_PUSH(arena, &arguments, check);
            LIST_PUSH(arena, &arguments, "-f");
        }

        if (i == position)
            LIST_PUSH(arena, &arguments, document);
        else if (settings->count == 0 || !is_replaced(arena, argument, settings))
            LIST_PUSH(arena, &arguments, argument);
    }
    return arguments;
}

int ghostscript_commands(Arena *arena, const GhostscriptRun *stock, const RenderPlan *plan, const char *folder,
                         Commands *ret, Error *err) {
    *ret = (Commands){0};

    if (plan->n_sets == 0) {
        Strings settings = {0};
        if (plan->method == METHOD_UNMANAGED)
            LIST_PUSH(arena, &settings, "-dUseFastColor");
        LIST_PUSH(arena, ret, with_settings(arena, stock, &settings, NULL, stock->document));
    }

    for (size_t i = 0; i < plan->n_sets; i++) {
        const RenderParams *params = &plan->sets[i];
        Strings settings = {0};
        int r = make_settings(arena, params, folder, &settings, err);
        if (r < 0)
            return r;

        const char *document = params->has_own_document
                                   ? render_file_path(arena, folder, params, RENDER_FILE_DOCUMENT)
                                   : stock->document;
        LIST_PUSH(arena, ret,
                  with_settings(arena, stock, &settings, postscript_to_check(arena, &settings), document));
    }
    return arena_check(arena, err);
}
