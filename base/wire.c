#include "base/wire.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/text.h"

/* Tiny items grow tenfold as values, so a stranger's call is not unpacked to more than this. */
#define UNPACKED_CALL_MAX (40 * MIB)

static const struct {
    int code;
    const char *name;
} bus_errors[] = {
    {-EINVAL, SD_BUS_ERROR_INVALID_ARGS},   {-EACCES, SD_BUS_ERROR_ACCESS_DENIED},
    {-E2BIG, SD_BUS_ERROR_LIMITS_EXCEEDED}, {-ENOMEM, SD_BUS_ERROR_NO_MEMORY},
    {-ENOENT, BUS_INTERFACE ".NotFound"},   {-ENOTUNIQ, BUS_INTERFACE ".NotUnique"},
    {-EBUSY, BUS_INTERFACE ".Busy"},        {-EIO, BUS_INTERFACE ".Failed"},
    {-EALREADY, BUS_INTERFACE ".Stored"},
};

const char *wire_error_name(int code) {
    for (size_t i = 0; i < ELEMENTSOF(bus_errors); i++)
        if (bus_errors[i].code == code)
            return bus_errors[i].name;

    return BUS_INTERFACE ".Failed";
}

int wire_error_code(const sd_bus_error *error) {
    for (size_t i = 0; i < ELEMENTSOF(bus_errors); i++)
        if (streq(bus_errors[i].name, error->name))
            return bus_errors[i].code;

    int code = sd_bus_error_get_errno(error);
    return code > 0 ? -code : -EIO;
}

static const char *list_signature(const Value *list) {
    /* An empty av would be read as null. */
    if (value_count(list) == 0)
        return "aa{sv}";

    ValueType first_type = value_type(value_at(list, 0));
    VALUE_FOREACH (member, list)
        if (value_type(member->value) != first_type)
            return "av";

    if (first_type == VALUE_OBJECT)
        return "aa{sv}";
    if (first_type == VALUE_STRING)
        return "as";

    return "av";
}

static const char *variant_signature(const Value *value) {
    static const char *const signatures[] = {
        [VALUE_NULL] = "av",  [VALUE_BOOLEAN] = "b", [VALUE_INTEGER] = "x",    [VALUE_REAL] = "d",
        [VALUE_STRING] = "s", [VALUE_BYTES] = "ay",  [VALUE_OBJECT] = "a{sv}",
    };

    ValueType type = value_type(value);
    if (type == VALUE_LIST)
        return list_signature(value);
    if (type == VALUE_OBJECT && value->is_string_map)
        return "a{ss}";

    return signatures[type];
}

static int append_value(sd_bus_message *message, const char *type, const Value *value);

/* The type is "{ss}" or "{sv}". */
static int append_dict_entry(sd_bus_message *message, const char *type, const ValueMember *member) {
    const char *contents = type[2] == SD_BUS_TYPE_STRING ? "ss" : "sv";
    int r = sd_bus_message_open_container(message, SD_BUS_TYPE_DICT_ENTRY, contents);
    if (r < 0)
        return r;

    r = sd_bus_message_append_basic(message, SD_BUS_TYPE_STRING, member->key);
    if (r < 0)
        return r;

    r = append_value(message, contents + 1, member->value);
    if (r < 0)
        return r;

    return sd_bus_message_close_container(message);
}

static int append_array(sd_bus_message *message, const char *element_type, const Value *value) {
    if (*element_type == SD_BUS_TYPE_BYTE)
        return sd_bus_message_append_array(message, SD_BUS_TYPE_BYTE, value->bytes.data, value->bytes.size);

    int r = sd_bus_message_open_container(message, SD_BUS_TYPE_ARRAY, element_type);
    if (r < 0)
        return r;

    VALUE_FOREACH (member, value) {
        if (*element_type == SD_BUS_TYPE_DICT_ENTRY_BEGIN)
            r = append_dict_entry(message, element_type, member);
        else
            r = append_value(message, element_type, member->value);
        if (r < 0)
            return r;
    }

    return sd_bus_message_close_container(message);
}

static int append_variant(sd_bus_message *message, const Value *value) {
    const char *contents = variant_signature(value);
    int r = sd_bus_message_open_container(message, SD_BUS_TYPE_VARIANT, contents);
    if (r < 0)
        return r;

    r = append_value(message, contents, value);
    if (r < 0)
        return r;

    return sd_bus_message_close_container(message);
}

static int append_text_as_memfd(sd_bus_message *message, const char *text) {
    _cleanup_(closep) int fd = memfd_create("iccmatch", MFD_CLOEXEC);
    if (fd < 0)
        return negative_errno();

    size_t size = strlen(text);
    for (size_t done = 0; done < size;) {
        ssize_t written = pwrite(fd, text + done, size - done, (off_t)done);
        if (written < 0)
            return negative_errno();
        done += (size_t)written;
    }

    return sd_bus_message_append_basic(message, SD_BUS_TYPE_UNIX_FD, &fd);
}

static int append_value(sd_bus_message *message, const char *type, const Value *value) {
    if (*type == SD_BUS_TYPE_UNIX_FD && value_type(value) != VALUE_INTEGER)
        return append_text_as_memfd(message, text_or(value_as_string(value), ""));

    switch (*type) {
    case SD_BUS_TYPE_STRING:
        return sd_bus_message_append_basic(message, *type, text_or(value_as_string(value), ""));
    case SD_BUS_TYPE_BOOLEAN:
    case SD_BUS_TYPE_UNIX_FD:
        return sd_bus_message_append_basic(message, *type, &(int){(int)value_as_integer(value)});
    case SD_BUS_TYPE_INT64:
        return sd_bus_message_append_basic(message, *type, &(int64_t){value_as_integer(value)});
    case SD_BUS_TYPE_DOUBLE:
        return sd_bus_message_append_basic(message, *type, &(double){value_as_real(value, 0)});
    case SD_BUS_TYPE_ARRAY:
        return append_array(message, type + 1, value);
    case SD_BUS_TYPE_VARIANT:
        return append_variant(message, value);
    default:
        return -EINVAL;
    }
}

/* Returns the length of the first complete type in a signature. Our signatures have no structs, and no
 * dictionaries but of one-letter types. */
static size_t first_type_length(const char *signature) {
    size_t array_depth = strspn(signature, "a");
    if (signature[array_depth] == SD_BUS_TYPE_DICT_ENTRY_BEGIN)
        return array_depth + strlen("{sv}");

    return array_depth + 1;
}

int wire_append(sd_bus_message *message, const char *signature, const Value *arguments) {
    for (size_t i = 0; *signature; i++) {
        size_t length = first_type_length(signature);
        char type[16] = "";
        memcpy(type, signature, MIN(length, sizeof type - 1));
        signature += length;

        int r = append_value(message, type, value_at(arguments, i));
        if (r < 0)
            return r;
    }
    return 0;
}

typedef union BusBasicValue {
    const char *string;
    uint8_t byte;
    int16_t int16;
    uint16_t uint16;
    int32_t int32;
    uint32_t uint32;
    int64_t int64;
    double real;
} BusBasicValue;

static const Value *value_from_basic(Arena *arena, char type, const BusBasicValue *basic) {
    switch (type) {
    case SD_BUS_TYPE_STRING:
    case SD_BUS_TYPE_OBJECT_PATH:
    case SD_BUS_TYPE_SIGNATURE:
        return value_string(arena, basic->string);
    case SD_BUS_TYPE_BOOLEAN:
        return value_boolean(arena, basic->int32);
    case SD_BUS_TYPE_DOUBLE:
        return value_real(arena, basic->real);
    case SD_BUS_TYPE_BYTE:
        return value_integer(arena, basic->byte);
    case SD_BUS_TYPE_INT16:
        return value_integer(arena, basic->int16);
    case SD_BUS_TYPE_UINT16:
        return value_integer(arena, basic->uint16);
    case SD_BUS_TYPE_INT32:
    case SD_BUS_TYPE_UNIX_FD:
        return value_integer(arena, basic->int32);
    case SD_BUS_TYPE_UINT32:
        return value_integer(arena, basic->uint32);
    default:
        return value_integer(arena, basic->int64);
    }
}

static int read_basic(sd_bus_message *message, char type, Arena *arena, const Value **ret) {
    BusBasicValue basic = {0};
    int r = sd_bus_message_read_basic(message, type, &basic);
    if (r < 0)
        return r;

    *ret = value_from_basic(arena, type, &basic);
    return 0;
}

/* The functions that take a limit fail with -E2BIG once the arena has grown beyond it. */
static int read_members(sd_bus_message *message, Value *container, size_t limit);
static int read_value(sd_bus_message *message, Arena *arena, size_t limit, const Value **ret);

static int read_bytes(sd_bus_message *message, Arena *arena, size_t limit, const Value **ret) {
    const void *data;
    size_t size;
    int r = sd_bus_message_read_array(message, SD_BUS_TYPE_BYTE, &data, &size);
    if (r < 0)
        return r;
    if (size > limit)
        return -E2BIG;

    *ret = value_bytes(arena, (Span){data, size});
    return 0;
}

/* Reads the members of an array or a struct that has been entered. */
static int read_list_or_object(sd_bus_message *message, char type, const char *contents, Arena *arena,
                               size_t limit, const Value **ret) {
    bool is_dictionary = type == SD_BUS_TYPE_ARRAY && *contents == SD_BUS_TYPE_DICT_ENTRY_BEGIN;
    bool is_variant_array = type == SD_BUS_TYPE_ARRAY && *contents == SD_BUS_TYPE_VARIANT;

    Value *container = is_dictionary ? value_object(arena) : value_list(arena);
    int r = read_members(message, container, limit);
    if (r < 0)
        return r;

    bool is_null = is_variant_array && value_count(container) == 0;
    *ret = is_null ? NULL : container;
    return 0;
}

static int read_container(sd_bus_message *message, char type, const char *contents, Arena *arena, size_t limit,
                          const Value **ret) {
    int r = sd_bus_message_enter_container(message, type, contents);
    if (r < 0)
        return r;

    if (type == SD_BUS_TYPE_VARIANT)
        r = read_value(message, arena, limit, ret);
    else
        r = read_list_or_object(message, type, contents, arena, limit, ret);
    if (r < 0)
        return r;

    return sd_bus_message_exit_container(message);
}

/* Returns 1 with the next value, or 0 at the end of the container. */
static int read_value(sd_bus_message *message, Arena *arena, size_t limit, const Value **ret) {
    char type;
    const char *contents = NULL;
    int r = sd_bus_message_peek_type(message, &type, &contents);
    if (r <= 0)
        return r;

    if (!contents)
        r = read_basic(message, type, arena, ret);
    else if (type == SD_BUS_TYPE_ARRAY && *contents == SD_BUS_TYPE_BYTE)
        r = read_bytes(message, arena, limit, ret);
    else
        r = read_container(message, type, contents, arena, limit, ret);
    if (r < 0)
        return r;

    return 1;
}

/* Returns 1 with the next entry, or 0 at the end of the dictionary. A key that is no string becomes "". */
static int read_dict_entry(sd_bus_message *message, Arena *arena, size_t limit, ValueMember *ret) {
    const char *contents;
    int r = sd_bus_message_peek_type(message, NULL, &contents);
    if (r <= 0)
        return r;

    r = sd_bus_message_enter_container(message, SD_BUS_TYPE_DICT_ENTRY, contents);
    if (r < 0)
        return r;

    const Value *key = NULL;
    r = read_value(message, arena, limit, &key);
    if (r < 0)
        return r;
    ret->key = text_or(value_as_string(key), "");

    r = read_value(message, arena, limit, &ret->value);
    if (r < 0)
        return r;

    r = sd_bus_message_exit_container(message);
    if (r < 0)
        return r;

    return 1;
}

static int read_members(sd_bus_message *message, Value *container, size_t limit) {
    if (!container)
        return -ENOMEM;

    Arena *arena = container->arena;
    for (;;) {
        if (arena->failed)
            return -ENOMEM;
        if (arena->size > limit)
            return -E2BIG;

        ValueMember member = {0};
        int r;
        if (container->type == VALUE_OBJECT)
            r = read_dict_entry(message, arena, limit, &member);
        else
            r = read_value(message, arena, limit, &member.value);
        if (r <= 0)
            return r;

        value_set(container, member.key, member.value);
    }
}

int wire_read(sd_bus_message *message, Arena *arena, const Value **ret) {
    size_t limit = SIZE_MAX;
    if (sd_bus_message_is_method_call(message, NULL, NULL) > 0)
        limit = arena->size + UNPACKED_CALL_MAX;

    Value *arguments = value_list(arena);
    int r = read_members(message, arguments, limit);
    if (r < 0)
        return r;

    *ret = arguments;
    return 0;
}

int wire_read_text(const Value *descriptor, size_t limit, Arena *arena, const Value **ret, Error *err) {
    int fd = (int)value_as_integer(descriptor);

    /* Only files in memory have seals. Reading any other kind could block for ever. */
    struct stat status;
    if (fcntl(fd, F_GET_SEALS) < 0 || fstat(fd, &status) < 0)
        return error_set(err, -EINVAL, "the descriptor must be from memfd_create()");
    if ((uint64_t)status.st_size > limit)
        return error_set(err, -E2BIG, "the text is over the limit of %zu MiB", limit / MIB);

    size_t size = (size_t)status.st_size;
    char *text = arena_alloc(arena, size + 1, 1);
    if (!text)
        return error_memory(err);

    ssize_t got = pread(fd, text, size, 0);
    if (got != (ssize_t)size || strlen(text) != size || !utf8_is_valid(text))
        return error_set(err, -EINVAL, "the descriptor does not hold UTF-8 text");

    *ret = value_adopt_string(arena, text);
    return arena_check(arena, err);
}
