"""Puts JPEG files into a PDF as picture viewers do:  cairo_pdf.py OUT JPEG...  Each gets a page."""
import sys
from pathlib import Path

import cairo

SIZE, PIXELS = 144, 128

document = cairo.PDFSurface(sys.argv[1], SIZE, SIZE)
page = cairo.Context(document)
page.scale(SIZE / PIXELS, SIZE / PIXELS)
for name in sys.argv[2:]:
    picture = cairo.ImageSurface(cairo.FORMAT_RGB24, PIXELS, PIXELS)
    picture.set_mime_data("image/jpeg", Path(name).read_bytes())
    page.set_source_surface(picture)
    page.paint()
    page.show_page()
document.finish()
