#include "client/cli/tag-sequence.h"

#include "client/cli/profile-argument.h"
#include "icc/layout.h"
#include "icc/writer.h"

/* A header has the device's manufacturer, model and attributes side by side. A step of 'pseq' starts with the
 * same bytes, followed by the signature from the 'tech' tag. */
#define HEADER_DEVICE_OFFSET 48
#define HEADER_DEVICE_SIZE 16
#define TECHNOLOGY_SIZE 4

/* A word is a file, or else names an installed profile. The result borrows from the buffer. */
static int load_step(Cli *cli, const char *word, Buffer *bytes, IccProfile *ret, Error *err) {
    const char *path = word;
    if (access(word, F_OK) < 0) {
        ProfileInfo installed;
        int r = cli_find_installed(cli, word, &installed, err);
        if (r < 0)
            return r;
        path = installed.summary.exact_path;
    }

    int r = icc_profile_load(&cli->arena, path, bytes, ret, err);
    if (r < 0)
        return r;
    if (ret->damaged)
        return error_set(err, -EBADMSG, "%s is damaged", word);
    return 0;
}

static IccDeviceStep describe_device(const IccProfile *step) {
    IccDeviceStep description = {.manufacturer = step->manufacturer, .model = step->model};
    memcpy(description.device, step->header.data + HEADER_DEVICE_OFFSET, HEADER_DEVICE_SIZE);

    const IccTag *tag = icc_profile_tag(step, "tech");
    if (!tag)
        return description;

    Span technology =
        span_slice(step->source.memory, (uint64_t)tag->offset + ICC_TYPE_HEADER_SIZE, TECHNOLOGY_SIZE);
    if (technology.size == TECHNOLOGY_SIZE)
        memcpy(description.device + HEADER_DEVICE_SIZE, technology.data, TECHNOLOGY_SIZE);
    return description;
}

/* Returns the colour space in which a sequence ends, if this profile is its last step. A link's header has that
 * in the field for the PCS. */
static uint32_t output_space(const IccProfile *profile) {
    return profile->device_class == fourcc("link") ? profile->pcs : profile->colorspace;
}

/* The verb says which end of the link is compared. */
static int check_end_space(Cli *cli, const char *verb, uint32_t link_space, const char *word,
                           uint32_t step_space, Error *err) {
    if (step_space == link_space || cli_has(cli, OPTION_FORCE))
        return 0;

    return error_set(err, -EINVAL, "the link %s in %s, but the colour space of %s is %s", verb,
                     icc_signature_text(&cli->arena, link_space), word,
                     icc_signature_text(&cli->arena, step_space));
}

int write_sequence_tags(Cli *cli, const IccProfile *link, const Strings *words, Buffer *psid_out,
                        Buffer *pseq_out, Error *err) {
    if (link->device_class != fourcc("link"))
        return error_set(err, -EINVAL, "--sequence is for device links, and this profile is not one");
    if (words->count < 2 || words->count > ICC_STEPS_MAX)
        return error_set(err, -EINVAL, "--sequence needs from 2 to the limit of %d profiles, the source first",
                         ICC_STEPS_MAX);

    IccPsid psid = {0};
    IccPseq pseq = {0};
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];
        _cleanup_(buffer_done) Buffer bytes = {0};
        IccProfile step;
        int r = load_step(cli, word, &bytes, &step, err);
        if (r < 0)
            return r;

        if (i == 0)
            r = check_end_space(cli, "starts", link->colorspace, word, step.colorspace, err);
        else if (i == words->count - 1)
            r = check_end_space(cli, "ends", output_space(link), word, output_space(&step), err);
        if (r < 0)
            return r;

        LIST_PUSH(&cli->arena, &psid, (IccIdentifier){icc_profile_id(&step), step.description});
        LIST_PUSH(&cli->arena, &pseq, describe_device(&step));
    }

    int r = icc_psid_write(&psid, psid_out, err);
    if (r < 0)
        return r;

    return icc_pseq_write(&pseq, link->major, pseq_out, err);
}
