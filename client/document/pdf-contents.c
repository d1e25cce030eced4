#include "client/document/pdf-contents.h"

#include "client/document/pdf-interplay.h"
#include "client/document/pdf-interpreter.h"

#define ANNOTATION_FLAG_HIDDEN 2

/* Returns the device spaces of the colours in which renderers draw an annotation that has no appearance. */
static unsigned device_spaces_of_annotation(Pdf *pdf, qpdf_oh annotation) {
    if (pdf_key_is_name(pdf, annotation, "/Subtype", "/Link") ||
        pdf_key_is_name(pdf, annotation, "/Subtype", "/Popup"))
        return 0;

    ColourModel border = pdf_model_of_components(pdf_length(pdf, pdf_key(pdf, annotation, "/C")));
    ColourModel interior = pdf_model_of_components(pdf_length(pdf, pdf_key(pdf, annotation, "/IC")));
    return border | interior;
}

static void add_annotation(PdfInterpreter *interpreter, qpdf_oh annotation, PdfResourceScope scope,
                           PdfUsage *usage) {
    Pdf *pdf = interpreter->pdf;
    qpdf_oh appearance = pdf_key(pdf, pdf_key(pdf, annotation, "/AP"), "/N");
    if (pdf_key_integer(pdf, annotation, "/F") & ANNOTATION_FLAG_HIDDEN)
        return;

    /* An annotation states its opacity and its blend mode as a graphics state does. */
    usage->colours.interplay |= pdf_interplay_of_parameters(pdf, annotation);
    if (qpdf_oh_is_null(pdf->qpdf, appearance))
        usage->colours.untagged |= device_spaces_of_annotation(pdf, annotation);
    else
        pdf_interpret_appearance(interpreter, appearance, scope, usage);
}

static void add_annotations(PdfInterpreter *interpreter, qpdf_oh page, PdfResourceScope scope,
                            PdfUsage *usage) {
    Pdf *pdf = interpreter->pdf;
    qpdf_oh annotations = pdf_key(pdf, page, "/Annots");
    int count = pdf_length(pdf, annotations);

    for (int i = 0; i < count && pdf_interpreter_count_object(interpreter); i++) {
        size_t mark = pdf_mark(pdf);
        add_annotation(interpreter, pdf_item(pdf, annotations, i), scope, usage);
        pdf_release(pdf, mark);
    }
}

/* A page without resources inherits those of its nearest ancestor in the page tree that has some. */
static PdfResourceScope scope_of_page(Pdf *pdf, qpdf_oh page) {
    qpdf_oh owner = page;
    qpdf_oh resources = pdf_key(pdf, owner, "/Resources");

    for (size_t level = 0; level < NESTING_MAX; level++) {
        if (qpdf_oh_is_dictionary(pdf->qpdf, resources) || !qpdf_oh_is_dictionary(pdf->qpdf, owner))
            break;

        owner = pdf_key(pdf, owner, "/Parent");
        resources = pdf_key(pdf, owner, "/Resources");
    }

    /* Resources that are a direct object have no number, so their owner's identifies them. */
    int id = qpdf_oh_get_object_id(pdf->qpdf, resources);
    if (id == 0)
        id = qpdf_oh_get_object_id(pdf->qpdf, owner);
    return (PdfResourceScope){.resources = resources, .id = id};
}

static ColourModel model_of_isolated_page(Pdf *pdf, qpdf_oh page) {
    qpdf_oh space = pdf_isolated_space(pdf, page);
    if (qpdf_oh_is_null(pdf->qpdf, space))
        return MODEL_UNKNOWN;

    ColourModel model = qpdf_oh_is_name(pdf->qpdf, space) ? pdf_device_model(qpdf_oh_get_name(pdf->qpdf, space))
                                                          : MODEL_UNKNOWN;
    return model == MODEL_UNKNOWN ? MODEL_OTHER : model;
}

static void record_page_usage(Document *document, uint32_t number, const PdfUsage *usage) {
    document->of_page[number - 1] = usage->colours;
    page_colours_merge(&document->colours, &usage->colours);

    for (size_t i = 0; i < document->sources.count; i++)
        if (pdf_usage_has_source(usage, i))
            LIST_PUSH(&document->arena, &document->sources.items[i].pages, number);
}

static void read_page(PdfInterpreter *interpreter, uint32_t number) {
    Pdf *pdf = interpreter->pdf;
    size_t mark = pdf_mark(pdf);
    qpdf_oh page = pdf_page(pdf, number);
    PdfResourceScope scope = scope_of_page(pdf, page);

    PdfUsage usage = {0};
    pdf_interpret_page(interpreter, page, scope, &usage);
    add_annotations(interpreter, page, scope, &usage);
    pdf_space_apply_defaults(&interpreter->spaces, scope.resources, &usage);

    usage.colours.isolated_in = model_of_isolated_page(pdf, page);
    record_page_usage(pdf->document, number, &usage);
    pdf_release(pdf, mark);
}

static PdfSpaces read_pages(Pdf *pdf, uint64_t file_size) {
    Document *document = pdf->document;
    PdfInterpreter interpreter = pdf_interpreter_new(pdf, file_size);
    document->colours = (PageColours){0};

    for (uint32_t page = 1; page <= document->page_count && pdf_interpreter_count_object(&interpreter);
         page++) {
        Error err;
        read_page(&interpreter, page);
        if (pdf_check(pdf, &err) < 0)
            pdf_spaces_mark_incomplete(&interpreter.spaces, err.message);
    }
    return interpreter.spaces;
}

int pdf_read_contents(Pdf *pdf, uint64_t file_size, bool tags_jpegs, Error *err) {
    Document *document = pdf->document;
    document->of_page =
        arena_alloc(&document->arena, (size_t)document->page_count + 1, sizeof *document->of_page);
    if (!document->of_page)
        return error_memory(err);

    /* A program that states colour spaces has had its reasons to give an image none. */
    PdfSpaces spaces = read_pages(pdf, file_size);
    bool is_untagged = document->sources.count == 0 && !document->colours.others && !spaces.incomplete_reason;
    if (tags_jpegs && is_untagged && pdf_tag_jpegs(pdf, &spaces.untagged_jpegs)) {
        spaces = read_pages(pdf, file_size);
        document->has_tagged_jpegs = true;
        FOREACH (source, &document->sources)
            source->stated_by = "JPEG";
    }

    const char *incomplete_reason = spaces.incomplete_reason;
    document->contents_known = !incomplete_reason;
    if (incomplete_reason)
        PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_WARNING, "pdf-contents-incomplete",
                    "not all of the pages' contents can be read, so colour spaces may be missing: {cause}",
                    incomplete_reason);

    return arena_check(&pdf->arena, err);
}
