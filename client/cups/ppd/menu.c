#include "client/cups/ppd/menu.h"

#include <cups/transcode.h>

#include "base/text.h"
#include "client/cups/ppd/cups-options.h"
#include "client/lookup/paper-keyword.h"

#define KEY_CORRECTION "*iccmatchCorrection"
#define KEY_SETTINGS "*iccmatchSettings"
/* libcups keeps 80 bytes of a label, and a line has 255. */
#define LABEL_MAX 80
#define LABEL_WRITTEN_MAX 180
#define SETTINGS_MAX 180
#define ELLIPSIS "..."
/* A label's translation is UTF-8 whatever the PPD's encoding, but there is none for every language at once. */
#define LANGUAGES                                                                                              \
    "C ar bg cs da de el en es fi fr he hr hu it ja ko nb nl pl pt ro ru sk sl sr sv th tr uk vi zh"

/* How a PPD writes its labels. */
typedef struct Spelling {
    cups_encoding_t encoding;
    Strings languages; /* if it has any, each needs every label, and the plain ones are ASCII */
} Spelling;

static cups_encoding_t encoding_of(Arena *arena, Span ppd) {
    static const struct {
        const char *name;
        cups_encoding_t encoding;
    } known[] = {{"ISOLatin1", CUPS_ISO8859_1},   {"ISOLatin2", CUPS_ISO8859_2},
                 {"ISOLatin5", CUPS_ISO8859_5},   {"JIS83-RKSJ", CUPS_JIS_X0213},
                 {"MacStandard", CUPS_MAC_ROMAN}, {"WindowsANSI", CUPS_WINDOWS_1252}};
    const char *name = text_or(ppd_value(arena, ppd, "*LanguageEncoding"), "ISOLatin1");
    for (size_t i = 0; i < ELEMENTSOF(known); i++)
        if (strcaseeq(name, known[i].name))
            return known[i].encoding;
    return CUPS_UTF8;
}

static const char *encode_character(Arena *arena, uint32_t character, cups_encoding_t encoding, bool *lossy) {
    char utf8[5] = "", bytes[8] = "";
    const char *hex = "";
    if (is_control(character) || character == UTF8_INVALID)
        return " ";
    utf8_put(character, utf8);
    if (character < 0x7f && !strchr(":<>\"", (int)character))
        return arena_strdup(arena, utf8);
    if ((encoding == CUPS_US_ASCII && character >= 0x80) ||
        cupsUTF8ToCharset(bytes, (const cups_utf8_t *)utf8, sizeof bytes, encoding) <= 0) {
        *lossy = true;
        return unaccented_letter(character) == ' ' ? "?"
                                                   : arena_printf(arena, "%c", unaccented_letter(character));
    }
    for (const char *byte = bytes; *byte; byte++)
        hex = arena_printf(arena, "%s%02X", hex, (uint8_t)*byte);
    return arena_printf(arena, "<%s>", hex);
}

/* A long label loses its middle, because its end is what tells it from its namesakes. */
static const char *encode_label(Arena *arena, const char *label, cups_encoding_t encoding, bool *lossy) {
    Strings pieces = {0};
    LIST(size_t) sizes = {0};
    size_t size = 0, written = 0;
    for (const char *rest = label; *rest && !arena->failed;) {
        const char *start = rest, *piece = encode_character(arena, utf8_next(&rest), encoding, lossy);
        LIST_PUSH(arena, &pieces, piece);
        LIST_PUSH(arena, &sizes, (size_t)(rest - start));
        size += (size_t)(rest - start);
        written += strlen(piece);
    }
    bool whole = arena->failed || (size <= LABEL_MAX && written <= LABEL_WRITTEN_MAX);
    for (size_t cut = 0; !whole && cut < pieces.count; cut++) {
        size_t at = cut % 2 ? pieces.count / 2 - (cut + 1) / 2 : pieces.count / 2 + cut / 2;
        size -= sizes.items[at];
        written -= strlen(pieces.items[at]);
        whole = size + strlen(ELLIPSIS) <= LABEL_MAX && written + strlen(ELLIPSIS) <= LABEL_WRITTEN_MAX;
        pieces.items[at] = whole ? ELLIPSIS : "";
    }
    return strings_join(arena, &pieces, "");
}

static void add_choice(Arena *arena, Buffer *out, const char *option, const MenuChoice *choice,
                       const Spelling *spelling) {
    bool lossy = false;
    /* Some dialogs pass over a choice without code. */
    buffer_printf(out, "*%s %s/%s: \" \"\n", option, choice->keyword,
                  encode_label(arena, choice->label, spelling->encoding, &lossy));
    Strings languages = strings_split(arena, lossy ? LANGUAGES : "", " ");
    FOREACH (language, &spelling->languages)
        strings_add(arena, &languages, *language);
    const char *text = encode_label(arena, choice->label, CUPS_UTF8, &lossy);
    FOREACH (language, &languages)
        buffer_printf(out, "*%s.%s %s/%s: \"\"\n", *language, option, choice->keyword, text);
}

static void add_option(Arena *arena, Buffer *out, MenuChoice option, const MenuChoice choices[], size_t count,
                       const char *preset, const Spelling *spelling) {
    const char *kept = CHOICE_AUTO;
    for (size_t i = 0; i < count; i++)
        if (strcaseeq(choices[i].keyword, preset))
            kept = choices[i].keyword;
    buffer_printf(out, "*OpenUI *%s/%s: PickOne\n*OrderDependency: 10 AnySetup *%s\n*Default%s: %s\n",
                  option.keyword, option.label, option.keyword, option.keyword, kept);
    for (size_t i = 0; i < count; i++)
        add_choice(arena, out, option.keyword, &choices[i], spelling);
    FOREACH (language, &spelling->languages)
        buffer_printf(out, "*%s.Translation %s/%s: \"\"\n", *language, option.keyword, option.label);
    buffer_printf(out, "*CloseUI: *%s\n", option.keyword);
}

static void add_settings(Buffer *out, const char *key, const char *paper, const char *settings) {
    if (!isempty(settings) && strlen(settings) <= SETTINGS_MAX && !strpbrk(settings, "\"\r\n"))
        buffer_printf(out, "%s%s%s: \"%s\"\n", key, *paper ? " " : "", paper, settings);
}

/* Groups cannot be nested, and some PPDs never close their last. */
static bool ends_in_group(Span ppd) {
    bool open = false;
    while (ppd.size > 0) {
        Span line = ppd_next_line(&ppd);
        open = (open || ppd_line_starts(line, "*OpenGroup")) && !ppd_line_starts(line, "*CloseGroup");
    }
    return open;
}

const char *menu_lines(Arena *arena, Span ppd, const Menu *menu) {
    static const MenuChoice intents[] = {
        {CHOICE_AUTO, "Auto (as the paper has it)", NULL},
        {"perceptual", "Perceptual", NULL},
        {"relative-bpc", "Relative with Black Point Compensation", NULL},
        {"relative", "Relative Colorimetric", NULL},
        {"saturation", "Saturation", NULL},
        {"absolute", "Absolute Colorimetric", NULL},
    };
    _cleanup_(buffer_done) Buffer out = {0};
    Spelling spelling = {.languages = strings_split(arena, ppd_value(arena, ppd, "*cupsLanguages"), " \t\r\n")};
    spelling.encoding = spelling.languages.count > 0 ? CUPS_US_ASCII : encoding_of(arena, ppd);
    Menu all = {0};
    LIST_PUSH(arena, &all.papers, (MenuChoice){CHOICE_AUTO, "Auto (by the job's settings)", NULL});
    FOREACH (paper, &menu->papers)
        LIST_PUSH(arena, &all.papers, *paper);
    LIST_PUSH(arena, &all.papers, (MenuChoice){CHOICE_NONE, "None (the application manages colour)", NULL});
    /* GTK shows this group on its Color page. */
    buffer_add_text(&out, ends_in_group(ppd) ? "*CloseGroup: Last\n" : "");
    buffer_add_text(&out, "*OpenGroup: ColorPage/Color\n");
    add_option(arena, &out, (MenuChoice){OPTION_PAPER, "Paper", NULL}, all.papers.items, all.papers.count,
               menu->paper, &spelling);
    add_option(arena, &out, (MenuChoice){OPTION_INTENT, "Rendering Intent", NULL}, intents, ELEMENTSOF(intents),
               menu->intent, &spelling);
    buffer_add_text(&out, "*CloseGroup: ColorPage\n");
    FOREACH (paper, &menu->papers)
        add_settings(&out, KEY_SETTINGS, paper->keyword, paper->settings);
    add_settings(&out, KEY_CORRECTION, "", menu->correction);
    return buffer_to_arena(&out, arena);
}

const char *menu_default(Arena *arena, Span ppd, const char *option) {
    const char *choice = ppd_value(arena, ppd, arena_printf(arena, "*Default%s", option));
    return isempty(choice) || strcaseeq(choice, CHOICE_AUTO) ? NULL : choice;
}

const char *menu_correction(Arena *arena, Span ppd) {
    return ppd_value(arena, ppd, KEY_CORRECTION);
}

const char *menu_settings(Arena *arena, Span ppd, const char *paper) {
    return ppd_value(arena, ppd, arena_printf(arena, KEY_SETTINGS " %s", paper));
}

const char *menu_chosen_paper(Arena *arena, Span ppd, const char *options) {
    _cleanup_(options_done) CupsOptions given = options_parse(options);
    const char *chosen = arena_strdup(arena, options_get(&given, OPTION_PAPER));
    return !chosen                                      ? menu_default(arena, ppd, OPTION_PAPER)
           : !*chosen || strcaseeq(chosen, CHOICE_AUTO) ? NULL
                                                        : chosen;
}
