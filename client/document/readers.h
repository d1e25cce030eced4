/* There is one reader for each format. A reader adds what the file states, and document_read() then decides
 * what governs. */
#pragma once

#include "client/document/input.h"

int read_jp2(const Input *input, Document *document, Error *err);
int read_jpeg(const Input *input, Document *document, Error *err);
int read_png(const Input *input, Document *document, Error *err);
int read_tiff(const Input *input, Document *document, Error *err);
int read_pdf(const Input *input, Document *document, Error *err);
int read_webp(const Input *input, Document *document, Error *err);
int read_heif(const Input *input, Document *document, Error *err);
int read_jxl(const Input *input, Document *document, Error *err);
int read_psd(const Input *input, Document *document, Error *err);
int read_bmp(const Input *input, Document *document, Error *err);
int read_gif(const Input *input, Document *document, Error *err);
