/* The fields of a printer's normal form. */
#pragma once

typedef enum PrinterField {
    PRINTER_NUMBER,
    PRINTER_PREFIX,
    PRINTER_SUFFIX,
    PRINTER_MAKER,
    PRINTER_FAMILY,
    PRINTER_GENERATION,
    PRINTER_OTHER_WORDS,
    PRINTER_FLAGS,
    N_PRINTER_FIELDS,
} PrinterField;

#define PRINTER_FLAG_OPTIONAL_PREFIX "optional"
#define PRINTER_FLAG_PARTIAL "partial"
