/* BMP: the colour space of a header of version 4 or 5. */
#include <math.h>

#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define FILE_HEADER_SIZE 14
#define V4_SIZE 108
#define V5_SIZE 124

enum {
    AT_TYPE = 56,
    AT_ENDPOINTS = 60,
    AT_GREEN_GAMMA = 100,
    AT_PROFILE = 112,
    AT_PROFILE_SIZE = 116
};

static void add_endpoints(Document *document, Span header) {
    IccMatrixSpace numbers = *known_space(KNOWN_SRGB);
    double white[3] = {0}, gamma = (double)span_little(header, AT_GREEN_GAMMA, 4) / 65536;
    bool chromaticities = true;
    for (size_t i = 0; i < 3; i++) {
        double xyz[3], sum = 0;
        for (size_t j = 0; j < 3; j++) {
            xyz[j] = (int32_t)span_little(header, AT_ENDPOINTS + 12 * i + 4 * j, 4) / (double)(1 << 30);
            white[j] += xyz[j];
            sum += xyz[j];
        }
        /* Zeros are how most writers say nothing. */
        if (sum <= 0)
            return;
        numbers.primaries[i] = (IccChromaticity){xyz[0] / sum, xyz[1] / sum};
        chromaticities &= fabs(sum - 1) < 0.01;
    }
    /* Many write x, y and z for X, Y and Z, which leaves the white open. */
    double total = white[0] + white[1] + white[2];
    if (!chromaticities)
        numbers.white = (IccChromaticity){white[0] / total, white[1] / total};
    if (gamma > 0)
        numbers.curve = curve_of_gamma(gamma);
    document_add_rounded_matrix_space(document, "endpoints", &numbers);
}

int read_bmp(const Input *input, Document *document, Error *err) {
    Span rest = span_from(input->bytes, FILE_HEADER_SIZE);
    uint64_t size = span_little(rest, 0, 4), type = span_little(rest, AT_TYPE, 4);
    if (rest.size < size)
        return error_set(err, -EBADMSG, "the file is truncated within its header");
    document->models = MODEL_RGB;
    if (size < V4_SIZE)
        return 0;
    if (type == 0)
        add_endpoints(document, rest);
    else if (type == fourcc("sRGB") || type == fourcc("Win "))
        document_add_known_space(document, "CSType", KNOWN_SRGB);
    else if (type == fourcc("LINK"))
        document_warn(document,
                      "the file only names a profile's file, which is not followed; embed the profile");
    else if (type == fourcc("MBED") && size >= V5_SIZE) {
        Span profile =
            span_slice(rest, span_little(rest, AT_PROFILE, 4), span_little(rest, AT_PROFILE_SIZE, 4));
        document_add_source(document, "ProfileData", &profile);
    }
    return 0;
}
