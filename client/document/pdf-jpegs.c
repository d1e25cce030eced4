#include "client/document/pdf-jpegs.h"

#include "base/map.h"
#include "client/document/read.h"
#include "client/document/source-profile.h"

/* Returns NULL if the JPEG states no space of its own for this model. The result belongs to the document. */
static const IccProfile *profile_of_jpeg(Span bytes, ColourModel model, Document *jpeg) {
    DocumentFile input = {.path = "", .fd = -1, .size = bytes.size, .bytes = bytes, .flags = READ_LENIENTLY};
    jpeg->format = FORMAT_JPEG;

    Error ignored;
    if (document_finish_reading(&input, document_read_statements(&input, jpeg, &ignored), jpeg, &ignored) < 0)
        return NULL;

    const SourceSpace *source = document_source_of_page(jpeg, 0);
    const IccProfile *profile;
    if (!source || source_profile(&jpeg->arena, jpeg, source, &profile, &ignored) < 0)
        return NULL;
    return model_of_profile(profile) == model && !profile_is_srgb(profile) ? profile : NULL;
}

static int64_t count_components(ColourModel model) {
    if (model == MODEL_GREY)
        return 1;
    return model == MODEL_RGB ? 3 : 4;
}

static qpdf_oh make_space(Pdf *pdf, const IccProfile *profile) {
    qpdf_oh stream = pdf_hold(pdf, qpdf_oh_new_stream(pdf->qpdf));
    qpdf_oh count = pdf_hold(pdf, qpdf_oh_new_integer(pdf->qpdf, count_components(model_of_profile(profile))));
    pdf_replace_stream(pdf, stream, pdf_keep_bytes(pdf, icc_profile_bytes(profile)));
    qpdf_oh_replace_key(pdf->qpdf, pdf_hold(pdf, qpdf_oh_get_dict(pdf->qpdf, stream)), "/N", count);

    qpdf_oh space = pdf_hold(pdf, qpdf_oh_new_array(pdf->qpdf));
    qpdf_oh_append_item(pdf->qpdf, space, pdf_hold(pdf, qpdf_oh_new_name(pdf->qpdf, "/ICCBased")));
    qpdf_oh_append_item(pdf->qpdf, space, stream);
    return space;
}

/* The photographs of an album share one copy of their profile. */
static qpdf_oh find_or_make_space(Pdf *pdf, Map *space_by_id, const IccProfile *profile) {
    const char *id = icc_id_digits(&pdf->arena, icc_profile_id(profile));
    size_t known;
    if (map_find(space_by_id, id, &known))
        return (qpdf_oh)known;

    qpdf_oh space = make_space(pdf, profile);
    map_add(&pdf->arena, space_by_id, id, space);
    return space;
}

static bool tag_jpeg(Pdf *pdf, const UntaggedJpeg *untagged, Map *space_by_id) {
    qpdf_oh image = pdf_hold(pdf, qpdf_get_object_by_id(pdf->qpdf, untagged->number, untagged->generation));
    unsigned char *data = NULL;
    size_t size = 0;
    qpdf_oh_get_stream_data(pdf->qpdf, image, qpdf_dl_none, NULL, &data, &size);
    _cleanup_(freep) char *owned = (char *)data;

    _cleanup_(document_done) Document jpeg = {0};
    bool is_read = pdf_check(pdf, &(Error){0}) >= 0 && owned;
    const IccProfile *profile = is_read ? profile_of_jpeg((Span){data, size}, untagged->model, &jpeg) : NULL;
    pdf->arena.failed |= jpeg.arena.failed;
    if (!profile)
        return false;

    qpdf_oh_replace_key(pdf->qpdf, pdf_hold(pdf, qpdf_oh_get_dict(pdf->qpdf, image)), "/ColorSpace",
                        find_or_make_space(pdf, space_by_id, profile));
    return true;
}

bool pdf_tag_jpegs(Pdf *pdf, const UntaggedJpegs *jpegs) {
    Map space_by_id = {0};
    bool has_tagged = false;

    FOREACH (jpeg, jpegs)
        has_tagged |= tag_jpeg(pdf, jpeg, &space_by_id);
    return has_tagged;
}
