/* The fields of a printer's normal form. "Canon PIXMA PRO-100S" gives "100|pro|s|canon|pixma|||optional". */
#pragma once

typedef enum PrinterField {
    PRINTER_NUMBER, /* the model number, without leading zeros */
    PRINTER_PREFIX, /* the letters in front of the number */
    PRINTER_SUFFIX, /* the letters after the number */
    PRINTER_MAKER,
    PRINTER_FAMILY,
    PRINTER_GENERATION, /* "ii", "iii" or "plus" */
    PRINTER_OTHER_WORDS,
    PRINTER_FLAGS, /* one of the two flags below, or nothing */
    N_PRINTER_FIELDS,
} PrinterField;

/* People leave this model's prefix out: "Epson 3880" is the Stylus Pro 3880. */
#define PRINTER_FLAG_OPTIONAL_PREFIX "optional"
/* The name was put together from the registry's short device fields. */
#define PRINTER_FLAG_PARTIAL "partial"
