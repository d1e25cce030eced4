#include "client/convert/result-names.h"

#include "base/file.h"
#include "base/text.h"
#include "client/convert/result-file.h"

DocumentFormat result_format_parse(const char *word) {
    if (text_in_list(word, "jpg jpeg jpe"))
        return FORMAT_JPEG;
    if (text_in_list(word, "png"))
        return FORMAT_PNG;
    return text_in_list(word, "tif tiff") ? FORMAT_TIFF : FORMAT_UNKNOWN;
}

/* Returns what follows the last period of a file's name, or NULL. A number is part of the name. */
static const char *suffix_of(const char *path) {
    const char *name = path_name(path);
    const char *period = strrchr(name, '.');
    return period && period != name && is_ascii_letter(period[1]) ? period + 1 : NULL;
}

static const char *usual_suffix(DocumentFormat format) {
    if (format == FORMAT_JPEG)
        return "jpg";
    return format == FORMAT_PNG ? "png" : "tif";
}

/* Returns why the format cannot hold the results, or NULL. */
static const char *objection_to(const ResultNames *names, DocumentFormat format) {
    if (format == FORMAT_PNG && names->model == MODEL_CMYK)
        return "a PNG cannot hold CMYK; write a TIFF or a JPEG";
    if (format == FORMAT_JPEG && names->bits > 8)
        return "a JPEG cannot hold 16 bits; write a TIFF or a PNG";
    return NULL;
}

static const char *identity_of(Arena *arena, const struct stat *status) {
    return arena_printf(arena, "%jx %jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
}

static int take_as_file(ResultNames *names, const char *output, size_t n_originals, Error *err) {
    DocumentFormat named = result_format_parse(suffix_of(output));
    if (n_originals > 1)
        return error_set(err, -EINVAL, "several files need a folder, but %s names a file", output);
    if (named == FORMAT_UNKNOWN)
        return error_set(err, -EINVAL, "%s must end in .jpg, .png or .tif, or in a slash if it is a new folder",
                         output);
    if (names->format != FORMAT_UNKNOWN && names->format != named)
        return error_set(err, -EINVAL, "%s is not the name of a %s file", output, format_name(names->format));

    names->file = output;
    names->format = named;
    return 0;
}

static bool names_folder(const char *output, size_t n_originals) {
    struct stat status;
    if (stat(output, &status) == 0)
        return S_ISDIR(status.st_mode);

    const char *suffix = suffix_of(output);
    return n_originals > 1 ? result_format_parse(suffix) == FORMAT_UNKNOWN : !suffix;
}

int result_names_init(ResultNames *names, const char *output, const Strings *originals, Error *err) {
    FOREACH (original, originals) {
        struct stat status;
        if (stat(*original, &status) == 0)
            map_add(names->arena, &names->originals, identity_of(names->arena, &status), 0);
    }

    if (streq(output, "-"))
        return error_set(err, -EINVAL, "convert writes only to files; name one, or a folder, with -o");

    if (names_folder(output, originals->count)) {
        names->folder = output;
    } else {
        int r = take_as_file(names, output, originals->count, err);
        if (r < 0)
            return r;
    }

    const char *objection = objection_to(names, names->format);
    return objection ? error_set(err, -EINVAL, "%s", objection) : arena_check(names->arena, err);
}

/* TIFF holds all that the other formats can have. */
static ResultName name_in_folder(const ResultNames *names, const char *original, DocumentFormat own_format) {
    DocumentFormat format = names->format;
    if (format == FORMAT_UNKNOWN) {
        bool can_stay =
            (own_format == FORMAT_JPEG || own_format == FORMAT_PNG) && !objection_to(names, own_format);
        format = can_stay ? own_format : FORMAT_TIFF;
    }

    const char *name = path_name(original);
    const char *suffix = suffix_of(name);
    if (result_format_parse(suffix) != format) {
        size_t length = suffix ? (size_t)(suffix - 1 - name) : strlen(name);
        name = arena_printf(names->arena, "%.*s.%s", (int)length, name, usual_suffix(format));
    }
    return (ResultName){arena_printf(names->arena, "%s%s%s", names->folder,
                                     text_has_suffix(names->folder, "/") ? "" : "/", name),
                        format};
}

static int check_existing(const ResultNames *names, const char *path, Error *err) {
    struct stat status;
    if (lstat(path, &status) < 0)
        return 0;

    bool leads_to_file = stat(path, &status) == 0;
    if (leads_to_file && map_find(&names->originals, identity_of(names->arena, &status), NULL))
        return error_set(err, -EPERM,
                         "%s is an original, which is never overwritten; name another place with -o", path);
    if (leads_to_file && !S_ISREG(status.st_mode))
        return error_set(err, -EINVAL, "%s exists, and is not a regular file", path);
    return names->replaces ? 0 : error_result_exists(path, err);
}

int result_names_claim(ResultNames *names, const char *original, DocumentFormat own_format, ResultName *ret,
                       Error *err) {
    *ret = names->file ? (ResultName){names->file, names->format} : name_in_folder(names, original, own_format);

    /* Memory cards, and the labs' machines, do not tell capitals apart. */
    const char *key = text_fold(names->arena, ret->path);
    if (map_find(&names->taken, key, NULL))
        return error_set(err, -EEXIST, "%s is the result of another of the files; convert this one by itself",
                         ret->path);

    int r = check_existing(names, ret->path, err);
    if (r >= 0 && names->folder)
        r = file_make_directories(names->folder, 0777, err);
    if (r < 0)
        return r;

    map_add(names->arena, &names->taken, key, 0);
    return arena_check(names->arena, err);
}
