#include "client/convert/conversion.h"

#include "base/text.h"
#include "client/document/read.h"
#include "client/lookup/profile-load.h"
#include "client/render/job-folder.h"
#include "icc/space.h"

static void warn(Conversion *conversion, const char *warning) {
    strings_add(&conversion->resolved.arena, &conversion->resolved.plan.warnings, warning);
}

/* A print takes such a picture as sRGB, but a file would then have a wrong profile for good. */
static int check_source(const Document *document, const JobSource *source, Error *err) {
    const SourceSpace *stated = document_source_of_page(document, 0);
    bool is_only_a_name = stated && !source->stated && source->model != MODEL_CMYK;

    if (!format_is_decodable(document->format))
        return error_set(err, -ENOTSUP, "it is %s, but convert reads " DECODABLE_FORMATS,
                         format_name(document->format));
    if (is_only_a_name)
        return error_set(err, -ENOTSUP,
                         "there is no ICC profile for its colour space, %s; save it in one such as "
                         "Display P3",
                         text_or(stated->enumerated, model_name(stated->model)));
    return 0;
}

static int check_plan(Conversion *conversion, Error *err) {
    const ColourPlan *plan = &conversion->resolved.plan;
    if (conversion->resolved.arena.failed)
        return error_memory(err);
    if (!plan->profile)
        return error_set(err, -EINVAL, "%s", plan->reason.text);
    if (plan->press_doubt.code)
        return error_set(err, -EINVAL, "%s", plan->press_doubt.text);
    if (conversion->resolved.has_tied_links)
        return error_set(err, -ENOTUNIQ,
                         "several device links lead from its colour space to the profile, as 'iccmatch links "
                         "--from FILE' shows; choose one with --link, or do without with --link none");

    const PagePlan *set = &plan->sets.items[0];
    bool has_meaning = conversion->source.profile || set->whole.link || set->for_press;
    if (!has_meaning && !set->whole.in_printer_space)
        return error_set(err, -ENODATA,
                         "it is CMYK without a profile, so its colours are not known; name a device "
                         "link with --link, or save it with its profile");
    if (!has_meaning)
        warn(conversion, "it is CMYK without a profile, and is taken to be in the destination's space already");
    return 0;
}

/* A link that was found by the profile's colours, or named, may have been made with another profile. */
static void embed_end_of_link(Conversion *conversion, const ConversionSettings *settings) {
    Arena *arena = &conversion->resolved.arena;
    ColourPlan *plan = &conversion->resolved.plan;
    const LoadedProfile *link = conversion_route(conversion)->link;
    if (!link || link_ends_at(link, plan->profile))
        return;

    const LoadedProfile *last;
    Error err;
    int r = link_load_last_profile(settings->service, arena, link, &last, &err);
    if (r < 0 && settings->destination->lookup.named_link)
        warn(conversion, arena_printf(arena, "%s, so %s is embedded", err.message, plan->profile->path));
    if (r < 0 || icc_id_equal(last->id, plan->profile->id))
        return;

    warn(conversion, arena_printf(arena, "the device link ends at %s, so that is embedded and not %s",
                                  last->path, plan->profile->path));
    plan->profile = last;
}

/* Returns whether the link is known to start from another space than the file's. */
static bool starts_elsewhere(Conversion *conversion, const ConversionSettings *settings,
                             const LoadedProfile *link) {
    Arena *arena = &conversion->resolved.arena;
    const JobSource *source = &conversion_route(conversion)->source;
    IccId first = link->profile.psid.count > 0 ? link->profile.psid.items[0].id : (IccId){0};
    if (!icc_id_is_set(first) || !source->profile || icc_id_equal(first, source->id))
        return false;

    const LoadedProfile *start;
    if (profile_load_named(settings->service, arena, icc_id_digits(arena, first), &start, &(Error){0}) < 0)
        return !icc_id_equal(first, source->profile->header_id);
    return !icc_profiles_have_same_space(&start->profile, source->profile);
}

static void warn_of_link(Conversion *conversion, const ConversionSettings *settings) {
    Arena *arena = &conversion->resolved.arena;
    const Destination *destination = settings->destination;
    const LoadedProfile *link = conversion_route(conversion)->link;
    if (!link)
        return;

    if (destination->job.intent != INTENT_UNSET)
        warn(conversion,
             "--intent has no effect, since a device link has its own; --link none does without the link");
    if (destination->lookup.press.link.kind == WISH_NAMED && starts_elsewhere(conversion, settings, link)) {
        const char *start = text_or(icc_text_pick(&link->profile.psid.items[0].description, NULL), "");
        warn(conversion,
             arena_printf(arena,
                          "the device link was made for another profile than the file's, '%s', so the "
                          "colours may be wrong",
                          text_excerpt(arena, start)));
    }
}

static int start_task(Conversion *conversion, const ConversionSettings *settings, Error *err) {
    Arena *arena = &conversion->resolved.arena;
    RasterFormat format = raster_format_for_model(&(RasterFormat){0}, settings->destination->job.output.model);
    RenderPlan plan;

    int r = job_folder_make(arena, &conversion->folder, err);
    if (r >= 0)
        r = render_plan_make(arena, &conversion->resolved.plan, &format, conversion->folder, &plan, err);
    if (r >= 0)
        r = result_file_open(arena, conversion->result.path, &conversion->file, err);
    if (r < 0)
        return r;

    PictureTask task = {
        .action = PICTURE_CONVERT,
        .threads = settings->threads,
        .params = plan.sets[0],
        .format = conversion->result.format,
        .bits = settings->names->bits,
    };
    r = picture_task_start(&task, conversion->original, conversion->folder, conversion->file.fd,
                           &conversion->run, err);
    conversion->is_running = r >= 0;
    return r;
}

/* The document has been read. */
static int plan_and_start(Conversion *conversion, const ConversionSettings *settings, Error *err) {
    ResolvedJob *resolved = &conversion->resolved;
    conversion->source = job_source_of_picture(&resolved->arena, &resolved->document);
    int r = check_source(&resolved->document, &conversion->source, err);
    if (r < 0)
        return r;

    resolve_picture(settings->service, &settings->destination->job, &settings->destination->lookup, resolved);
    r = check_plan(conversion, err);
    if (r >= 0)
        r = result_names_claim(settings->names, conversion->original, resolved->document.format,
                               &conversion->result, err);
    if (r < 0)
        return r;

    warn_of_link(conversion, settings);
    embed_end_of_link(conversion, settings);
    return start_task(conversion, settings, err);
}

static int name_original(const Conversion *conversion, int status, Error *err) {
    return status < 0 ? error_set(err, status, "%s: %s", conversion->original, err->message) : 0;
}

int conversion_start(Conversion *conversion, const ConversionSettings *settings, const char *original,
                     Error *err) {
    *conversion = (Conversion){.original = original, .file = RESULT_FILE_NONE};

    int r = document_read(original, 0, &conversion->resolved.document, err);
    if (r < 0)
        return r;
    return name_original(conversion, plan_and_start(conversion, settings, err), err);
}

static void warn_of_losses(Conversion *conversion, unsigned losses) {
    static const struct {
        PictureLoss loss;
        const char *text;
    } texts[] = {
        {LOST_ALPHA, "a JPEG has no transparency, so the picture is laid on white"},
        {LOST_CHANNELS, "its further channels, such as saved selections or spot colours, are left out"},
        {LOST_PAGES, "only its first page or frame is converted"},
        {LOST_EXIF, "its Exif is left out, because it is damaged or too large"},
        {LOST_XMP, "its XMP is left out, because it cannot be read"},
        {LOST_EXTENDED_XMP, "its extended XMP, which is the part beyond 64 KiB, is left out"},
        {LOST_XMP_HISTORY,
         "the history of its editing is left out of its XMP, since a JPEG has no room for it"},
        {LOST_LARGE_XMP, "its XMP is left out, since a JPEG has no room for it; write a TIFF or a PNG"},
        {LOST_PIXELS, "its data has flaws, which may have spoilt the picture; look at the result"},
    };

    for (size_t i = 0; i < ELEMENTSOF(texts); i++)
        if (losses & texts[i].loss)
            warn(conversion, texts[i].text);
}

int conversion_finish(Conversion *conversion, const ConversionSettings *settings, Error *err) {
    PictureReport report;
    conversion->is_running = false;
    int r = picture_task_finish(&conversion->run, &report, err);
    if (r < 0)
        return name_original(conversion, r, err);

    warn_of_losses(conversion, report.losses);
    r = result_file_publish(&conversion->file, &conversion->resolved.arena, settings->names->replaces, err);
    return name_original(conversion, r, err);
}

void conversion_done(Conversion *conversion) {
    if (conversion->is_running)
        picture_task_cancel(&conversion->run);
    result_file_close(&conversion->file);
    job_folder_remove(conversion->folder);

    resolved_job_done(&conversion->resolved);
    *conversion = (Conversion){.file = RESULT_FILE_NONE};
}
