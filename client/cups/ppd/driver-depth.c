#include "client/cups/ppd/driver-depth.h"

#include "client/cups/ppd/cups-options.h"

static int take_preferred_bits(cups_page_header2_t *header, int preferred_bits) {
    if (preferred_bits == 16)
        header->cupsBitsPerColor = 16;
    return 0;
}

bool driver_prefers_16_bits(const char *ppd_path, const char *options) {
    ppd_file_t *ppd = ppdOpenFile(ppd_path);
    if (!ppd)
        return false;

    _cleanup_(options_done) CupsOptions parsed = options_parse(options);
    options_mark(&parsed, ppd);

    cups_page_header2_t header;
    bool is_read = cupsRasterInterpretPPD(&header, ppd, parsed.count, parsed.list, take_preferred_bits) == 0;
    ppdClose(ppd);
    return is_read && header.cupsBitsPerColor == 16;
}
