"""Picture files in every format that convert reads, written and read by other people's programs."""
import json
import struct
import subprocess

from .charts import SIDE

RAW = {1: "gray", 3: "rgb", 4: "cmyk"}
TYPES = {1: "Grayscale", 3: "TrueColor", 4: "ColorSeparation"}
PATCH = 32
# Each takes a PNG. They lose nothing, or as little as the format allows.
ENCODERS = {
    "webp": "cwebp -lossless -exact -metadata all {png} -o {out}",
    "avif": "avifenc --lossless --speed 10 {png} {out}",
    "heic": "heif-enc -q 100 -p chroma=444 -o {out} {png}",
    "jxl": "cjxl -d 0 -e 2 {png} {out}",
}
FORMATS = ["jpg", "png", "tif", *ENCODERS, "jp2"]


def run(*command, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, check=True, **options).stdout


def from_pixels(world, name, rows, profile=None, bits=8, options=(), alpha=False):
    """Rows of colours from 0 to 255, which need not be whole numbers. The options are ImageMagick's."""
    path, kind = world.root / name, name.rpartition(".")[2]
    path.parent.mkdir(exist_ok=True)
    if kind in ENCODERS:
        png = from_pixels(world, f"{name}.png", rows, profile, bits, options, alpha)
        run(*(word.format(png=png, out=path) for word in ENCODERS[kind].split()))
        png.unlink()
        return path

    channels = len(rows[0][0]) - alpha
    values = [round(value * 257) for row in rows for colour in row for value in colour]
    command = ["convert", "-size", f"{len(rows[0])}x{len(rows)}", "-depth", 16, "-endian", "LSB"]
    command += [RAW[channels] + "a" * alpha + ":-", "-depth", bits, "-type", TYPES[channels] + "Alpha" * alpha]
    command += ["-profile", world.write("embedded.icc", profile)] if profile and kind != "jp2" else []
    command += {
        "jpg": ["-quality", 100, "-sampling-factor", "1x1"],
        "png": [
            *("-define", "png:exclude-chunks=gAMA,cHRM,bKGD,date,time", "-define", "png:preserve-iCCP=true"),
            *("-define", f"png:bit-depth={bits}", "-define", f"png:color-type={channels - 1 + 4 * alpha}"),
        ],
    }.get(kind, [])

    data = struct.pack(f"<{len(values)}H", *values)
    if kind != "jp2":
        run(*command, *options, path, input=data)
        if kind == "tif":
            # ImageMagick states sRGB's primaries beside any profile.
            for tag in "WhitePoint", "PrimaryChromaticities":
                run("tiffset", "-u", tag, path)
        return path

    source = world.root / ("jp2-source.tif" if alpha else f"jp2-source.{'pgm' if channels == 1 else 'ppm'}")
    run(*command, *options, source, input=data)
    run("opj_compress", "-n", 2, "-i", source, "-o", path)
    if profile:
        path.write_bytes(with_jp2_profile(path.read_bytes(), profile))
    return path


def with_jp2_profile(data, profile):
    header, colour = data.index(b"jp2h") - 4, data.index(b"colr") - 4
    (header_size,), (colour_size,) = (struct.unpack_from(">I", data, start) for start in (header, colour))
    box = struct.pack(">I4s3B", 11 + len(profile), b"colr", 2, 0, 0) + profile
    size = struct.pack(">I", header_size - colour_size + len(box))
    return data[:header] + size + data[header + 4 : colour] + box + data[colour + colour_size :]


def from_chart(world, name, chart, profile=None, height=PATCH, **more):
    rows = [[chart[y // height * SIDE + x // PATCH] for x in range(SIDE * PATCH)] for y in range(SIDE * height)]
    return from_pixels(world, name, rows, profile, **more)


def pixels(path, channels, *options, alpha=False):
    """The values that a JPEG, PNG or TIFF holds, from 0 to 255."""
    kind = RAW[channels] + "a" * alpha
    data = run("convert", f"{path}[0]", "-strip", *options, "-depth", 16, "-endian", "LSB", f"{kind}:-")
    return [
        tuple(value / 257 for value in pixel) for pixel in struct.iter_unpack(f"<{channels + alpha}H", data)
    ]


def chart_of(path, channels, *options, **more):
    return pixels(path, channels, *options, "-sample", f"{SIDE}x{SIDE}!", **more)


def tags(path):
    """{"Group:Tag": value} as exiftool reads them."""
    return json.loads(run("exiftool", "-json", "-n", "-G1", "-a", path))[0]


def set_tags(path, *assignments):
    run("exiftool", "-overwrite_original", "-n", *(f"-{assignment}" for assignment in assignments), path)
    return path


def profile_of(path):
    return run("exiftool", "-b", "-ICC_Profile", path)


def depth_of(path):
    return int(run("identify", "-format", "%z", path))
