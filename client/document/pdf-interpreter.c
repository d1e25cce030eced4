#include "client/document/pdf-interpreter.h"

#include "base/inflate.h"
#include "base/text.h"
#include "client/document/pdf-tokens.h"

#define SAVED_MAX 256

/* Beside the ColourModel bits: the colours that content starts with, which are those of whoever draws it. */
enum {
    CALLERS_FILL = 256,
    CALLERS_STROKE = 512
};

typedef struct ContentStream {
    PdfInterpreter *interpreter;
    PdfResourceScope scope;
    PdfUsage usage;
    GraphicsState state, saved[SAVED_MAX];
    size_t saves;
    PdfToken name, number; /* the last of each since the last operator */
} ContentStream;

const GraphicsState page_state = {.fill = MODEL_GREY, .stroke = MODEL_GREY};

bool spend(PdfInterpreter *interpreter, uint64_t work) {
    interpreter->work_left -= MIN(work, interpreter->work_left);
    if (interpreter->work_left == 0)
        pdf_spaces_mark_incomplete(&interpreter->spaces, "they are over the limit for a file of this size");
    return interpreter->work_left > 0 && !interpreter->pdf->arena.failed;
}

static unsigned in_state(unsigned spaces, const GraphicsState *state) {
    return (spaces & (CALLERS_FILL - 1)) | (spaces & CALLERS_FILL ? state->fill : 0) |
           (spaces & CALLERS_STROKE ? state->stroke : 0);
}

void add_drawn(PdfUsage *usage, PdfUsage drawn, const GraphicsState *state) {
    drawn.colours.untagged = in_state(drawn.colours.untagged, state);
    pdf_usage_merge(usage, &drawn);
}

/* Adds all but the device spaces, and returns those. */
static unsigned add_selected(PdfUsage *usage, PdfUsage selected) {
    unsigned devices = selected.colours.untagged;
    selected.colours.untagged = 0;
    pdf_usage_merge(usage, &selected);
    return devices;
}

bool has_name(Pdf *pdf, qpdf_oh owner, const char *key, const char *name) {
    return qpdf_oh_is_name_and_equals(pdf->qpdf, pdf_key(pdf, owner, key), name);
}

long long integer_of(Pdf *pdf, qpdf_oh owner, const char *key) {
    qpdf_oh value = pdf_key(pdf, owner, key);
    return qpdf_oh_is_integer(pdf->qpdf, value) ? qpdf_oh_get_int_value(pdf->qpdf, value) : 0;
}

/* kind keeps apart the readers of one object. */
PdfUsage visit(PdfInterpreter *interpreter, char kind, Reader read, qpdf_oh object, PdfResourceScope scope) {
    Pdf *pdf = interpreter->pdf;
    int id = qpdf_oh_get_object_id(pdf->qpdf, object);
    size_t position = interpreter->usages.count, mark = pdf->held.count;
    if (++scope.depth > NESTING_MAX)
        pdf_spaces_mark_incomplete(&interpreter->spaces, "they are nested past the limit of 64 levels");
    if (scope.depth > NESTING_MAX || !spend(interpreter, WORK_PER_OBJECT))
        return (PdfUsage){0};
    qpdf_oh resources = pdf_key(pdf, object, "/Resources");
    if (qpdf_oh_is_dictionary(pdf->qpdf, resources))
        scope = (PdfResourceScope){resources, id != 0 ? id : -(int)(position % INT32_MAX) - 1, scope.depth};
    char key[32];
    /* An image looks up no names, so it is the same on every page. */
    snprintf(key, sizeof key, "%c%x %x", kind, (unsigned)id, kind == 'i' ? 0 : (unsigned)scope.id);
    if (id != 0 && map_find(&interpreter->seen, key, &position))
        return interpreter->usages.items[position];
    bool kept = id != 0 || scope.id < 0;
    if (kept)
        LIST_PUSH(&pdf->arena, &interpreter->usages, (PdfUsage){0});
    if (pdf->arena.failed)
        return (PdfUsage){0};
    if (id != 0)
        map_add(&pdf->arena, &interpreter->seen, arena_strdup(&pdf->arena, key), position);
    PdfUsage usage = read(interpreter, object, scope);
    if (kept)
        interpreter->usages.items[position] = usage;
    pdf_release(pdf, mark);
    return usage;
}

/* A group's space is for blending: no colour is given in it, so a device space does not count. */
void add_group(PdfInterpreter *interpreter, qpdf_oh owner, PdfResourceScope scope, PdfUsage *usage) {
    Pdf *pdf = interpreter->pdf;
    qpdf_oh space = pdf_key(pdf, pdf_key(pdf, owner, "/Group"), "/CS");
    usage->colours.blended |= qpdf_oh_is_name(pdf->qpdf, space) || qpdf_oh_is_array(pdf->qpdf, space);
    pdf_space_use(&interpreter->spaces, space, scope.resources, usage);
}

PdfUsage read_form(PdfInterpreter *interpreter, qpdf_oh form, PdfResourceScope scope) {
    PdfUsage usage = run_streams(interpreter, form, scope);
    add_group(interpreter, form, scope, &usage);
    pdf_space_apply_defaults(&interpreter->spaces, scope.resources, &usage);
    return usage;
}

/* An image or a shading. */
static PdfUsage read_coloured(PdfInterpreter *interpreter, qpdf_oh object, PdfResourceScope scope) {
    Pdf *pdf = interpreter->pdf;
    PdfUsage usage = {0};
    ColourModel device = MODEL_UNKNOWN;
    qpdf_oh mask = pdf_key(pdf, object, "/ImageMask"), space = pdf_key(pdf, object, "/ColorSpace");
    if (qpdf_oh_is_bool(pdf->qpdf, mask) && qpdf_oh_get_bool_value(pdf->qpdf, mask))
        usage.colours.untagged = CALLERS_FILL;
    else if (qpdf_oh_is_null(pdf->qpdf, space) && has_name(pdf, object, "/Subtype", "/Image"))
        usage.colours.others = OTHER_JPX;
    else
        device = pdf_space_use(&interpreter->spaces, space, scope.resources, &usage);
    usage.colours.untagged |= device;
    return usage;
}

static PdfUsage read_pattern(PdfInterpreter *interpreter, qpdf_oh pattern, PdfResourceScope scope) {
    Pdf *pdf = interpreter->pdf;
    if (!qpdf_oh_is_stream(pdf->qpdf, pattern))
        return read_coloured(interpreter, pdf_key(pdf, pattern, "/Shading"), scope);
    PdfUsage usage = read_form(interpreter, pattern, scope);
    /* An uncoloured tile takes the colour that it is selected with; any other starts as a page does. */
    usage.colours.untagged = integer_of(pdf, pattern, "/PaintType") == 2
                                 ? CALLERS_FILL
                                 : in_state(usage.colours.untagged, &page_state);
    return usage;
}

/* Every stream in a dictionary, as a form. */
PdfUsage read_forms(PdfInterpreter *interpreter, qpdf_oh forms, PdfResourceScope scope) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pdf *pdf = interpreter->pdf;
    Strings keys = {0};
    PdfUsage usage = {0};
    /* The library has one key iterator, so the keys are copied before going deeper. */
    if (qpdf_oh_is_dictionary(pdf->qpdf, forms))
        for (qpdf_oh_begin_dict_key_iter(pdf->qpdf, forms); qpdf_oh_dict_more_keys(pdf->qpdf);)
            LIST_PUSH(&scratch, &keys, arena_strdup(&scratch, qpdf_oh_dict_next_key(pdf->qpdf)));
    pdf->arena.failed |= scratch.failed;
    FOREACH (key, &keys) {
        PdfUsage one = visit(interpreter, 'f', read_form, pdf_key(pdf, forms, *key), scope);
        pdf_usage_merge(&usage, &one);
    }
    return usage;
}

static PdfUsage read_type3_font(PdfInterpreter *interpreter, qpdf_oh font, PdfResourceScope scope) {
    return read_forms(interpreter, pdf_key(interpreter->pdf, font, "/CharProcs"), scope);
}

static qpdf_oh named_resource(const ContentStream *run, const char *category) {
    char name[PDF_NAME_SIZE];
    Pdf *pdf = run->interpreter->pdf;
    pdf_token_name(run->name, name);
    spend(run->interpreter, WORK_PER_OBJECT);
    return pdf_key(pdf, pdf_key(pdf, run->scope.resources, category), name);
}

static unsigned select_space(ContentStream *run, PdfToken token) {
    char name[PDF_NAME_SIZE];
    pdf_token_name(token, name);
    spend(run->interpreter, WORK_PER_OBJECT);
    return pdf_space_use_name(&run->interpreter->spaces, name, run->scope.resources, &run->usage);
}

/* underlying is the device space of the selected pattern space, which an uncoloured tile paints in. */
static unsigned select_pattern(ContentStream *run, unsigned underlying) {
    PdfUsage pattern = visit(run->interpreter, 'p', read_pattern, named_resource(run, "/Pattern"), run->scope);
    return in_state(add_selected(&run->usage, pattern), &(GraphicsState){.fill = underlying});
}

static void select_font(ContentStream *run, qpdf_oh font) {
    run->state.type3 = has_name(run->interpreter->pdf, font, "/Subtype", "/Type3");
    if (run->state.type3)
        run->state.glyphs =
            add_selected(&run->usage, visit(run->interpreter, 't', read_type3_font, font, run->scope));
}

/* A soft mask's colours become opacity, and are never printed. */
static void select_parameters(ContentStream *run) {
    Pdf *pdf = run->interpreter->pdf;
    qpdf_oh parameters = named_resource(run, "/ExtGState"), font = pdf_key(pdf, parameters, "/Font"),
            mask = pdf_key(pdf, pdf_key(pdf, parameters, "/SMask"), "/G");
    if (pdf_length(pdf, font) > 0)
        select_font(run, pdf_item(pdf, font, 0));
    if (qpdf_oh_is_stream(pdf->qpdf, mask))
        add_selected(&run->usage, visit(run->interpreter, 'f', read_form, mask, run->scope));
}

static void show_text(ContentStream *run) {
    static const unsigned by_mode[] = {CALLERS_FILL, CALLERS_STROKE, CALLERS_FILL | CALLERS_STROKE, 0};
    unsigned spaces = by_mode[run->state.text_mode % 4];
    run->usage.colours.untagged |=
        in_state(spaces && run->state.type3 ? run->state.glyphs : spaces, &run->state);
}

static void draw_object(ContentStream *run) {
    qpdf_oh object = named_resource(run, "/XObject");
    bool image = has_name(run->interpreter->pdf, object, "/Subtype", "/Image");
    add_drawn(&run->usage,
              visit(run->interpreter, image ? 'i' : 'f', image ? read_coloured : read_form, object, run->scope),
              &run->state);
}

static void draw_inline_image(ContentStream *run, Span *rest) {
    unsigned spaces = 0;
    for (PdfToken token; (token = pdf_next_token(rest)).type != PDF_TOKEN_END && !pdf_token_is(token, "ID");) {
        if ((pdf_token_is(token, "/IM") || pdf_token_is(token, "/ImageMask")) &&
            pdf_token_is(pdf_next_token(rest), "true"))
            spaces = run->state.fill;
        if (!pdf_token_is(token, "/CS") && !pdf_token_is(token, "/ColorSpace"))
            continue;
        token = pdf_next_token(rest);
        /* An array can only be an indexed space, whose base comes second. */
        if (pdf_token_is(token, "[") && pdf_next_token(rest).type == PDF_TOKEN_NAME)
            token = pdf_next_token(rest);
        spaces = select_space(run, token);
    }
    run->usage.colours.untagged |= spaces;
    pdf_skip_image_data(rest);
}

#define OP(a, b, c) ((a) | (b) << 8 | (c) << 16)

/* Capitals set the stroke's colour. */
static void set_colour(ContentStream *run, int code) {
    unsigned *colour = code & 0x20 ? &run->state.fill : &run->state.stroke;
    switch (code) {
    case 'g':
    case 'G':
        *colour = MODEL_GREY;
        break;
    case OP('r', 'g', 0):
    case OP('R', 'G', 0):
        *colour = MODEL_RGB;
        break;
    case 'k':
    case 'K':
        *colour = MODEL_CMYK;
        break;
    case OP('c', 's', 0):
    case OP('C', 'S', 0):
        *colour = select_space(run, run->name);
        break;
    case OP('s', 'c', 'n'):
    case OP('S', 'C', 'N'):
        if (run->name.type == PDF_TOKEN_NAME)
            *colour = select_pattern(run, *colour);
        break;
    default:
        break;
    }
}

static void operate(ContentStream *run, Span word, Span *rest) {
    int code = word.size > 3 ? 0 : OP(span_u8(word, 0), span_u8(word, 1), span_u8(word, 2));
    switch (code) {
    case 'q':
        if (run->saves < SAVED_MAX)
            run->saved[run->saves] = run->state;
        run->saves++;
        break;
    case 'Q':
        if (run->saves > 0 && --run->saves < SAVED_MAX)
            run->state = run->saved[run->saves];
        break;
    case 'f':
    case 'F':
    case OP('f', '*', 0):
        run->usage.colours.untagged |= run->state.fill;
        break;
    case 'S':
    case 's':
        run->usage.colours.untagged |= run->state.stroke;
        break;
    case 'B':
    case 'b':
    case OP('B', '*', 0):
    case OP('b', '*', 0):
        run->usage.colours.untagged |= run->state.fill | run->state.stroke;
        break;
    case OP('T', 'j', 0):
    case OP('T', 'J', 0):
    case '\'':
    case '"':
        show_text(run);
        break;
    case OP('T', 'r', 0):
        run->state.text_mode = span_u8(run->number.text, 0) & 7U;
        break;
    case OP('T', 'f', 0):
        select_font(run, named_resource(run, "/Font"));
        break;
    case OP('g', 's', 0):
        select_parameters(run);
        break;
    case OP('s', 'h', 0):
        add_drawn(&run->usage, read_coloured(run->interpreter, named_resource(run, "/Shading"), run->scope),
                  &run->state);
        break;
    case OP('D', 'o', 0):
        draw_object(run);
        break;
    case OP('B', 'I', 0):
        draw_inline_image(run, rest);
        break;
    default:
        set_colour(run, code);
    }
}

/* What precedes damage is kept, as renderers draw it. */
static void add_stream(PdfInterpreter *interpreter, qpdf_oh stream, Buffer *content) {
    Error err;
    size_t before = content->size;
    if (!qpdf_oh_is_stream(interpreter->pdf->qpdf, stream))
        return;
    int r = before > INFLATE_MAX
                ? error_set(&err, -E2BIG, "a page is over the limit of %zu MiB", INFLATE_MAX / MIB)
                : pdf_read_stream(interpreter->pdf, stream, content, &err);
    if (r < 0)
        pdf_spaces_mark_incomplete(&interpreter->spaces, err.message);
    buffer_add_char(content, '\n');
    spend(interpreter, r == -E2BIG ? INFLATE_MAX : content->size - before);
    interpreter->pdf->arena.failed |= content->failed || r == -ENOMEM;
}

/* contents is a stream, or an array of them that is read as one. */
PdfUsage run_streams(PdfInterpreter *interpreter, qpdf_oh contents, PdfResourceScope scope) {
    _cleanup_(buffer_done) Buffer content = {0};
    Pdf *pdf = interpreter->pdf;
    ContentStream run = {
        .interpreter = interpreter, .scope = scope, .state = {.fill = CALLERS_FILL, .stroke = CALLERS_STROKE}};
    add_stream(interpreter, contents, &content);
    for (int i = 0, count = pdf_length(pdf, contents); i < count && spend(interpreter, WORK_PER_OBJECT); i++)
        add_stream(interpreter, pdf_item(pdf, contents, i), &content);
    Span rest = buffer_span(&content);
    size_t mark = pdf->held.count;
    for (PdfToken token; interpreter->work_left > 0 && (token = pdf_next_token(&rest)).type != PDF_TOKEN_END;)
        if (token.type == PDF_TOKEN_NAME)
            run.name = token;
        else if (token.type == PDF_TOKEN_NUMBER)
            run.number = token;
        else if (token.type == PDF_TOKEN_OPERATOR) {
            operate(&run, token.text, &rest);
            run.name = run.number = (PdfToken){0};
            pdf_release(pdf, mark);
        }
    return run.usage;
}
