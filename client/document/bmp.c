/* Reads the colour space of a BMP file, which only headers of versions 4 and 5 state. */
#include <math.h>

#include "client/document/readers.h"
#include "client/document/stated-space.h"

#define FILE_HEADER_SIZE 14
#define V4_HEADER_SIZE 108
#define V5_HEADER_SIZE 124

/* These offsets count from the start of the info header, which follows the file header. */
enum {
    OFFSET_SPACE_TYPE = 56,
    OFFSET_ENDPOINTS = 60,
    OFFSET_GREEN_GAMMA = 100,
    OFFSET_PROFILE_DATA = 112,
    OFFSET_PROFILE_SIZE = 116,
};

#define SPACE_TYPE_CALIBRATED 0
/* Endpoints are in 2.30 fixed point, and gammas in 16.16. */
#define ENDPOINT_ONE ((double)(1 << 30))
#define GAMMA_ONE 65536.0

static double endpoint_coordinate(Span header, size_t primary, size_t axis) {
    return (int32_t)span_number_le(header, OFFSET_ENDPOINTS + 12 * primary + 4 * axis, 4) / ENDPOINT_ONE;
}

static void add_calibrated_space(Document *document, Span header) {
    IccMatrixSpace space = *known_space(KNOWN_SRGB);
    double white[3] = {0};
    bool are_chromaticities = true;

    for (size_t primary = 0; primary < 3; primary++) {
        double xyz[3];
        for (size_t axis = 0; axis < 3; axis++) {
            xyz[axis] = endpoint_coordinate(header, primary, axis);
            white[axis] += xyz[axis];
        }

        /* Most writers fill the endpoints with zeros, which states nothing. */
        double sum = xyz[0] + xyz[1] + xyz[2];
        if (sum <= 0)
            return;

        space.primaries[primary] = (IccChromaticity){xyz[0] / sum, xyz[1] / sum};
        are_chromaticities &= fabs(sum - 1) < 0.01;
    }

    /* Many writers give x, y and z instead of X, Y and Z. The white point cannot be derived from those. */
    if (!are_chromaticities) {
        double sum = white[0] + white[1] + white[2];
        space.white = (IccChromaticity){white[0] / sum, white[1] / sum};
    }

    double gamma = (double)span_number_le(header, OFFSET_GREEN_GAMMA, 4) / GAMMA_ONE;
    if (gamma > 0)
        space.curve = curve_of_gamma(gamma);

    document_add_rounded_matrix_space(document, "endpoints", &space);
}

static void add_embedded_profile(Document *document, Span from_header) {
    uint64_t offset = span_number_le(from_header, OFFSET_PROFILE_DATA, 4);
    uint64_t size = span_number_le(from_header, OFFSET_PROFILE_SIZE, 4);

    Span profile = span_slice(from_header, offset, size);
    document_add_source(document, "ProfileData", &profile);
}

int read_bmp(const DocumentFile *input, Document *document, Error *err) {
    Span from_header = span_from(input->bytes, FILE_HEADER_SIZE);
    uint64_t header_size = span_number_le(from_header, 0, 4);
    if (from_header.size < header_size)
        return error_set(err, -EBADMSG, "the file is truncated within its header");

    document->models = MODEL_RGB;
    if (header_size < V4_HEADER_SIZE)
        return 0;

    uint64_t type = span_number_le(from_header, OFFSET_SPACE_TYPE, 4);
    if (type == SPACE_TYPE_CALIBRATED)
        add_calibrated_space(document, from_header);
    else if (type == fourcc("sRGB") || type == fourcc("Win "))
        document_add_known_space(document, "CSType", KNOWN_SRGB);
    else if (type == fourcc("LINK"))
        DOCUMENT_WARN(
            document, "profile-not-embedded",
            "the file only gives the name of a profile file, which iccmatch does not open; embed the profile");
    else if (type == fourcc("MBED") && header_size >= V5_HEADER_SIZE)
        add_embedded_profile(document, from_header);

    return 0;
}
