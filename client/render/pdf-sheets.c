#include "client/render/pdf-sheets.h"

#include "client/document/pdf-contents.h"
#include "client/render/pdf-repaint.h"
#include "client/render/sheet-order.h"

typedef struct OpenPdf {
    DocumentFile input;
    Document document;
    Pdf pdf;
} OpenPdf;

typedef struct Sheet {
    uint32_t set;
    bool needs_groups;
    bool follows_filler; /* in its set, the sheet before it stays as a blank */
} Sheet;

typedef LIST(Sheet) Sheets;

static void open_pdf_done(OpenPdf *file) {
    if (file->pdf.qpdf)
        pdf_close(&file->pdf);
    document_done(&file->document);
    if (file->input.path)
        input_close(&file->input);
}

static int open_pdf(const char *path, OpenPdf *file, Error *err) {
    int r = input_open(path, 0, &file->input, err);
    if (r >= 0)
        r = pdf_open(&file->input, &file->document, &file->pdf, err);
    if (r < 0)
        return r;

    qpdf_push_inherited_attributes_to_page(file->pdf.qpdf);
    return pdf_check(&file->pdf, err);
}

static void mark_page(Pdf *pdf, qpdf_oh page, qpdf_oh mark) {
    qpdf_oh streams = pdf_hold(pdf, qpdf_oh_new_array(pdf->qpdf));
    qpdf_oh_append_item(pdf->qpdf, streams, mark);

    qpdf_oh contents = pdf_key(pdf, page, "/Contents");
    if (qpdf_oh_is_stream(pdf->qpdf, contents))
        qpdf_oh_append_item(pdf->qpdf, streams, contents);
    for (int i = 0; i < pdf_length(pdf, contents); i++)
        qpdf_oh_append_item(pdf->qpdf, streams, pdf_item(pdf, contents, i));

    qpdf_oh_replace_key(pdf->qpdf, page, "/Contents", streams);
}

int pdf_mark_pages(const char *document, const ColourPlan *plan, const char *path, Error *err) {
    _cleanup_(open_pdf_done) OpenPdf file = {0};
    Pdf *pdf = &file.pdf;
    int r = open_pdf(document, &file, err);
    if (r < 0)
        return r;

    for (size_t set = 0; set < plan->sets.count; set++) {
        qpdf_oh mark = pdf_hold(pdf, qpdf_oh_new_stream(pdf->qpdf));
        pdf_replace_stream(pdf, mark, span_of_text(arena_printf(&pdf->arena, PAGE_MARK "%zu MP\n", set)));

        FOREACH (number, &plan->sets.items[set].pages) {
            size_t handles = pdf_mark(pdf);
            mark_page(pdf, pdf_page(pdf, *number), mark);
            pdf_release(pdf, handles);
        }
    }
    return pdf_write(pdf, path, err);
}

/* Pages that need composing would suffer most from another's route. */
static uint32_t set_of_marks(const RenderPlan *plan, unsigned marks) {
    uint32_t chosen = (uint32_t)__builtin_ctz(marks);
    for (uint32_t set = plan->n_sets; set-- > 0;)
        if ((marks & 1U << set) && plan->sets[set].in_inks)
            chosen = set;
    return chosen;
}

/* A sheet without a mark is a blank that the stock filters have added, and goes with the one before it. */
static Sheets sort_sheets(Arena *arena, const Document *document, const RenderPlan *plan, bool two_sided,
                          bool *ret_mixed) {
    Sheets sheets = {0};
    uint32_t set = 0;
    uint32_t rendered[PAGE_SETS_MAX] = {0};

    for (uint32_t i = 0; i < document->page_count; i++) {
        const PageColours *colours = &document->of_page[i];
        unsigned marks = colours->marks & ((1U << plan->n_sets) - 1);
        if (marks)
            set = set_of_marks(plan, marks);
        *ret_mixed |= __builtin_popcount(marks) > 1 && plan->sets[set].in_inks;

        /* A press would convert its inks to a group's space and back, even if nothing showed through. */
        bool has_inks = plan->sets[set].in_inks && (colours->untagged & MODEL_CMYK);
        Sheet sheet = {
            .set = set,
            .needs_groups = !document->contents_known || colours->interplay || has_inks,
            .follows_filler = two_sided && rendered[set] % 2 != i % 2,
        };
        rendered[set] += sheet.follows_filler ? 2 : 1;
        LIST_PUSH(arena, &sheets, sheet);
    }
    return sheets;
}

/* Returns whether anything has changed. */
static bool repaint_sheets(Repainter *repainter, const Sheets *sheets, uint32_t set) {
    Pdf *pdf = repainter->painter.pdf;

    for (uint32_t i = 0; i < sheets->count; i++) {
        if (sheets->items[i].set != set)
            continue;

        size_t handles = pdf_mark(pdf);
        repaint_page(repainter, pdf_page(pdf, i + 1), sheets->items[i].needs_groups);
        pdf_release(pdf, handles);
    }
    return repaint_finish(repainter);
}

static void make_blank(Pdf *pdf, qpdf_oh page) {
    qpdf_oh_remove_key(pdf->qpdf, page, "/Contents");
    qpdf_oh_remove_key(pdf->qpdf, page, "/Annots");
    qpdf_oh_replace_key(pdf->qpdf, page, "/Resources", pdf_hold(pdf, qpdf_oh_new_dictionary(pdf->qpdf)));
}

static void remove_other_sheets(Pdf *pdf, const Sheets *sheets, uint32_t set) {
    for (uint32_t number = (uint32_t)sheets->count; number > 0; number--) {
        if (sheets->items[number - 1].set == set)
            continue;

        size_t handles = pdf_mark(pdf);
        const Sheet *next = number < sheets->count ? &sheets->items[number] : NULL;
        if (next && next->set == set && next->follows_filler)
            make_blank(pdf, pdf_page(pdf, number));
        else
            qpdf_remove_page(pdf->qpdf, pdf_page(pdf, number));
        pdf_release(pdf, handles);
    }
}

static int prepare_set(const SheetTask *task, Pdf *pdf, const Sheets *sheets, bool is_only_set,
                       RenderParams *params, Error *err) {
    Repainter repainter = {0};
    int r = black_painter_init(&repainter.painter, pdf, params, task->folder, err);
    if (r < 0)
        return r;

    bool has_changed = repaint_sheets(&repainter, sheets, params->number) || pdf->document->has_tagged_jpegs;
    params->is_repainted = true;
    if (is_only_set && !has_changed)
        return arena_check(&pdf->arena, err);

    remove_other_sheets(pdf, sheets, params->number);
    r = pdf_write(pdf, render_file_path(&pdf->arena, task->folder, params, RENDER_FILE_DOCUMENT), err);
    if (r < 0)
        return r;

    params->has_own_document = true;
    params->has_black_marks = repainter.painter.has_replaced_black && params->route != ROUTE_BY_OBJECT &&
                              repainter.painter.way != BLACK_AS_INK;
    return 0;
}

static bool has_sheet_of(const Sheets *sheets, uint32_t set) {
    FOREACH (sheet, sheets)
        if (sheet->set == set)
            return true;
    return false;
}

static int prepare_one_of_several_sets(const SheetTask *task, const Sheets *sheets, bool tags_jpegs,
                                       RenderParams *params, Error *err) {
    if (!has_sheet_of(sheets, params->number))
        return 0;

    _cleanup_(open_pdf_done) OpenPdf file = {0};
    int r = open_pdf(task->sheets, &file, err);
    if (r >= 0 && tags_jpegs)
        r = pdf_read_contents(&file.pdf, file.input.size, tags_jpegs, err);
    if (r < 0)
        return r;
    return prepare_set(task, &file.pdf, sheets, /* is_only_set= */ false, params, err);
}

int pdf_prepare_sheets(const SheetTask *task, RenderPlan *plan, Buffer *order, bool *ret_mixed, Error *err) {
    _cleanup_(open_pdf_done) OpenPdf file = {0};
    int r = open_pdf(task->sheets, &file, err);
    if (r >= 0)
        r = pdf_read_contents(&file.pdf, file.input.size, plan->tags_jpegs, err);
    if (r < 0)
        return r;

    *ret_mixed = false;
    Sheets sheets = sort_sheets(&file.pdf.arena, &file.document, plan, task->two_sided, ret_mixed);
    if (plan->n_sets == 1)
        return prepare_set(task, &file.pdf, &sheets, /* is_only_set= */ true, &plan->sets[0], err);
    if (file.document.colours.marks == 0)
        return error_set(err, -ENOTSUP, "the stock filters have lost the marks of the pages");

    for (size_t set = 0; set < plan->n_sets; set++) {
        r = prepare_one_of_several_sets(task, &sheets, plan->tags_jpegs, &plan->sets[set], err);
        if (r < 0)
            return r;
    }

    FOREACH (sheet, &sheets) {
        if (sheet->follows_filler)
            buffer_add_char(order, sheet_order_filler(sheet->set));
        buffer_add_char(order, sheet_order_sheet(sheet->set));
    }
    r = buffer_check(order, err);
    return r < 0 ? r : pdf_check(&file.pdf, err);
}
