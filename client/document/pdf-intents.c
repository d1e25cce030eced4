#include "client/document/pdf-intents.h"

#include "base/map.h"
#include "base/text.h"
#include "client/document/stated-space.h"

#define PAGE_ORDER 10

typedef struct Intents {
    Pdf *pdf;
    Map known; /* many pages share few intents */
} Intents;

static int add_intent(Intents *intents, qpdf_oh intent, uint32_t page, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    _cleanup_(buffer_done) Buffer profile = {0};
    Pdf *pdf = intents->pdf;
    Document *document = pdf->document;
    qpdf_oh stream = pdf_key(pdf, intent, "/DestOutputProfile");
    const char *subtype = pdf_text(pdf, &scratch, pdf_key(pdf, intent, "/S")),
               *identifier = pdf_text(pdf, &scratch, pdf_key(pdf, intent, "/OutputConditionIdentifier"));
    const char *key = arena_printf(&scratch, "%d %d %s %s", page > 0, qpdf_oh_get_object_id(pdf->qpdf, stream),
                                   text_or(subtype, ""), text_or(identifier, ""));
    size_t position = document->sources.count;
    if (!map_find(&intents->known, key, &position)) {
        bool embedded = qpdf_oh_is_stream(pdf->qpdf, stream);
        int r = embedded ? pdf_read_stream(pdf, stream, &profile, err) : 0;
        if (r == -EBADMSG)
            document_reject_profile(document, err->message);
        else if (r < 0)
            return error_set(err, r, "an output intent's profile: %s", err->message);
        SourceSpace *source = r < 0
                                  ? NULL
                                  : document_add_source(document, "OutputIntent",
                                                        embedded ? &(Span){profile.data, profile.size} : NULL);
        position = source ? position : UINT32_MAX;
        map_add(&pdf->arena, &intents->known, arena_strdup(&pdf->arena, key), position);
        if (!source)
            return 0;
        source->role = SOURCE_INTENT;
        source->order = (page > 0 ? PAGE_ORDER : 0) + (streq(subtype, "GTS_PDFX")    ? 0U
                                                       : streq(subtype, "GTS_PDFA1") ? 1U
                                                                                     : 2U);
        if (!embedded && text_in_list(text_squash(&scratch, text_or(identifier, "")), "srgb srgbiec6196621")) {
            source->enumerated = "sRGB";
            source->numbers = known_space(KNOWN_SRGB);
            source->model = MODEL_RGB;
        }
        source->order += embedded || source->enumerated ? 0 : 3;
        value_set_string(source->details, "subtype", subtype);
        value_set_string(source->details, "identifier", identifier);
    }
    if (page > 0 && position < document->sources.count)
        LIST_PUSH(&document->arena, &document->sources.items[position].pages, page);
    return arena_check(&scratch, err);
}

/* Returns how many intents the catalogue or page has. */
static int add_intents(Intents *intents, qpdf_oh owner, uint32_t page, Error *err) {
    Pdf *pdf = intents->pdf;
    qpdf_oh list = pdf_key(pdf, owner, "/OutputIntents");
    int count = 0;
    for (int i = 0; i < pdf_length(pdf, list); i++) {
        qpdf_oh intent = pdf_item(pdf, list, i);
        if (!qpdf_oh_is_dictionary(pdf->qpdf, intent))
            continue;
        int r = add_intent(intents, intent, page, err);
        if (r < 0)
            return r;
        count++;
    }
    return count;
}

static void note_isolation(Pdf *pdf, qpdf_oh page) {
    _cleanup_(arena_done) Arena scratch = {0};
    Document *document = pdf->document;
    qpdf_oh group = pdf_key(pdf, page, "/Group");
    if (!qpdf_oh_is_dictionary(pdf->qpdf, group))
        return;
    qpdf_oh isolated = pdf_key(pdf, group, "/I"), space = pdf_key(pdf, group, "/CS");
    if (!qpdf_oh_is_bool(pdf->qpdf, isolated) || !qpdf_oh_get_bool_value(pdf->qpdf, isolated) ||
        (!qpdf_oh_is_name(pdf->qpdf, space) && !qpdf_oh_is_array(pdf->qpdf, space)))
        return;
    const char *name = pdf_text(pdf, &scratch, space);
    ColourModel model = streq(name, "DeviceRGB")    ? MODEL_RGB
                        : streq(name, "DeviceCMYK") ? MODEL_CMYK
                        : streq(name, "DeviceGray") ? MODEL_GREY
                                                    : MODEL_OTHER;
    document->isolated_in =
        document->isolated_pages++ == 0 || document->isolated_in == model ? model : MODEL_OTHER;
}

int pdf_read_intents(Pdf *pdf, Error *err) {
    Intents intents = {.pdf = pdf};
    Document *document = pdf->document;
    uint32_t overridden = 0;
    int r = add_intents(&intents, pdf->catalog, 0, err);
    for (uint32_t page = 1; page <= document->page_count && r >= 0; page++) {
        size_t mark = pdf->held.count;
        qpdf_oh object = pdf_hold(pdf, qpdf_get_page_n(pdf->qpdf, page - 1));
        note_isolation(pdf, object);
        r = add_intents(&intents, object, page, err);
        overridden += r > 0;
        pdf_release(pdf, mark);
    }
    /* The catalogue's intent governs the document, unless it governs none of its pages. */
    FOREACH (source, &document->sources)
        if (overridden == document->page_count && source->pages.count == 0)
            source->order += 2 * PAGE_ORDER;
    return r < 0 ? r : pdf_check(pdf, err);
}
