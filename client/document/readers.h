/* There is one reader for each format. A reader adds what the file states, and document_read() then decides
 * what governs. */
#pragma once

#include "client/document/input.h"

int read_jp2(const DocumentFile *input, Document *document, Error *err);
int read_jpeg(const DocumentFile *input, Document *document, Error *err);
int read_png(const DocumentFile *input, Document *document, Error *err);
int read_tiff(const DocumentFile *input, Document *document, Error *err);
int read_pdf(const DocumentFile *input, Document *document, Error *err);
int read_webp(const DocumentFile *input, Document *document, Error *err);
int read_heif(const DocumentFile *input, Document *document, Error *err);
int read_jxl(const DocumentFile *input, Document *document, Error *err);
int read_psd(const DocumentFile *input, Document *document, Error *err);
int read_bmp(const DocumentFile *input, Document *document, Error *err);
int read_gif(const DocumentFile *input, Document *document, Error *err);
