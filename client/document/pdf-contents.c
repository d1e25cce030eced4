#include "client/document/pdf-contents.h"

#include "client/document/pdf-interpreter.h"

#define ANNOTATION_HIDDEN 2

/* Without an appearance, renderers draw an annotation in the device colours that it gives. */
static unsigned devices_of_annotation(Pdf *pdf, qpdf_oh annotation) {
    static const unsigned by_length[] = {0, MODEL_GREY, 0, MODEL_RGB, MODEL_CMYK};
    if (has_name(pdf, annotation, "/Subtype", "/Link") || has_name(pdf, annotation, "/Subtype", "/Popup"))
        return 0;
    size_t border = (size_t)pdf_length(pdf, pdf_key(pdf, annotation, "/C")),
           interior = (size_t)pdf_length(pdf, pdf_key(pdf, annotation, "/IC"));
    return (border < ELEMENTSOF(by_length) ? by_length[border] : 0) |
           (interior < ELEMENTSOF(by_length) ? by_length[interior] : 0);
}

static void add_annotations(PdfInterpreter *interpreter, qpdf_oh page, PdfResourceScope scope,
                            PdfUsage *usage) {
    Pdf *pdf = interpreter->pdf;
    qpdf_oh list = pdf_key(pdf, page, "/Annots");
    for (int i = 0, count = pdf_length(pdf, list); i < count && spend(interpreter, WORK_PER_OBJECT); i++) {
        size_t mark = pdf->held.count;
        qpdf_oh annotation = pdf_item(pdf, list, i),
                normal = pdf_key(pdf, pdf_key(pdf, annotation, "/AP"), "/N");
        bool shown = !(integer_of(pdf, annotation, "/F") & ANNOTATION_HIDDEN);
        if (shown && qpdf_oh_is_null(pdf->qpdf, normal))
            usage->colours.untagged |= devices_of_annotation(pdf, annotation);
        else if (shown)
            add_drawn(usage,
                      qpdf_oh_is_stream(pdf->qpdf, normal) ? visit(interpreter, 'f', read_form, normal, scope)
                                                           : read_forms(interpreter, normal, scope),
                      &page_state);
        pdf_release(pdf, mark);
    }
}

static PdfResourceScope scope_of_page(Pdf *pdf, qpdf_oh page) {
    qpdf_oh resources = pdf_key(pdf, page, "/Resources");
    for (size_t level = 0; level < NESTING_MAX && !qpdf_oh_is_dictionary(pdf->qpdf, resources) &&
                           qpdf_oh_is_dictionary(pdf->qpdf, page);
         level++) {
        page = pdf_key(pdf, page, "/Parent");
        resources = pdf_key(pdf, page, "/Resources");
    }
    int id = qpdf_oh_get_object_id(pdf->qpdf, resources);
    return (PdfResourceScope){resources, id != 0 ? id : qpdf_oh_get_object_id(pdf->qpdf, page), 0};
}

static void read_page(PdfInterpreter *interpreter, uint32_t number) {
    Pdf *pdf = interpreter->pdf;
    Document *document = pdf->document;
    qpdf_oh page = pdf_hold(pdf, qpdf_get_page_n(pdf->qpdf, number - 1));
    PdfResourceScope scope = scope_of_page(pdf, page);
    PdfUsage usage = {0};
    add_drawn(&usage, visit(interpreter, 'c', run_streams, pdf_key(pdf, page, "/Contents"), scope),
              &page_state);
    add_group(interpreter, page, scope, &usage);
    add_annotations(interpreter, page, scope, &usage);
    pdf_space_apply_defaults(&interpreter->spaces, scope.resources, &usage);
    document->of_page[number - 1] = usage.colours;
    document->colours.untagged |= usage.colours.untagged;
    document->colours.others |= usage.colours.others;
    document->colours.blended |= usage.colours.blended;
    for (size_t i = 0; i < document->sources.count; i++)
        if (usage.sources[i / 64] >> i % 64 & 1)
            LIST_PUSH(&document->arena, &document->sources.items[i].pages, number);
}

int pdf_read_contents(Pdf *pdf, uint64_t file_size, Error *err) {
    PdfInterpreter interpreter = {
        .pdf = pdf, .spaces = {.pdf = pdf}, .work_left = WORK_BASE + WORK_PER_BYTE * file_size};
    Document *document = pdf->document;
    document->of_page =
        arena_alloc(&document->arena, (size_t)document->page_count + 1, sizeof *document->of_page);
    if (!document->of_page)
        return error_memory(err);
    for (uint32_t page = 1; page <= document->page_count && spend(&interpreter, WORK_PER_OBJECT); page++) {
        size_t mark = pdf->held.count;
        read_page(&interpreter, page);
        pdf_release(pdf, mark);
        if (pdf_check(pdf, err) < 0)
            pdf_spaces_mark_incomplete(&interpreter.spaces, err->message);
    }
    document->contents_known = !interpreter.spaces.gap;
    if (interpreter.spaces.gap)
        problems_add(&document->arena, &document->problems, SEVERITY_WARNING,
                     "not all of the pages' contents can be read, so colour spaces may be missing: %s",
                     interpreter.spaces.gap);
    return arena_check(&pdf->arena, err);
}
