#include "frontend/session/check/golden.h"

#include "emu/base/text.h"
#include "frontend/base/path.h"

/* Beside the golden, or in the current folder where that one is read-only. */
static char *artifact_path(const vp_host *host, const char *golden, const char *kind)
{
    char *stem = vp_path_stem(golden);
    char *name = vp_asprintf("%s.%s.png", stem, kind);
    char *folder = vp_path_beside(golden, ".");
    char *path = vp_path_beside(host->can_write_in(folder) ? golden : "", name);
    free(stem);
    free(name);
    free(folder);
    return path;
}

static void save_artifact(vp_session *session, const char *golden, const char *kind,
                          const vp_picture *picture, vp_message *message)
{
    char *path = artifact_path(session->input.host, golden, kind);
    if (session->input.host->write_picture(picture, path, &session->error))
        vp_append(message->advice, sizeof message->advice, "%sSaved %s.",
                  *message->advice ? " " : "", path);
    free(path);
}

void vp_golden_note_unwritten(vp_session *session, const char *path, const vp_masks *masks)
{
    vp_point size = vp_picture_size_of(session->panel);
    unsigned count = 0;
    for (int y = 0; y < size.y; y++) {
        for (int x = 0; x < size.x; x++) {
            vp_pixel pixel;
            vp_picture_pixel(session->panel, (vp_point){x, y}, &pixel);
            count += pixel.shown && pixel.written_ps == VP_NEVER && !vp_masks_cover(masks, x, y);
        }
    }
    if (count == 0)
        return;
    vp_message message = vp_message_at(&session->source, 0, VP_NOTE, "picture");
    vp_append(message.text, sizeof message.text,
              "the picture for %s has %u pixel%s of unwritten memory", path, count,
              vp_plural(count));
    vp_append(message.advice, sizeof message.advice,
              "vpanel's noise is always the same, but a module's is not. Clear the screen, or use "
              "--mask.");
    vp_session_say(session, &message);
}

static vp_message describe_difference(const vp_session *session, const char *path,
                                      const vp_picture *golden, const vp_difference *difference)
{
    vp_point first = difference->first;
    vp_pixel pixel;
    vp_picture_pixel(session->panel, first, &pixel);
    vp_message message =
        vp_message_at(&session->source, pixel.shown ? pixel.origin : 0, VP_ERROR, "picture");
    vp_append(message.text, sizeof message.text, "the picture is not %s: ", path);
    vp_difference_describe(difference, message.text, sizeof message.text);
    vp_append(message.advice, sizeof message.advice,
              "The first, (%d,%d), is %06X instead of %06X; ", first.x, first.y,
              (unsigned)pixel.rgb, (unsigned)*vp_picture_at(golden, first.x, first.y));
    vp_describe_last_write(&pixel, message.advice, sizeof message.advice);
    vp_append(message.advice, sizeof message.advice, ".");
    return message;
}

static bool same_size(const vp_picture *a, const vp_picture *b)
{
    return a->width == b->width && a->height == b->height;
}

void vp_golden_compare(vp_session *session, const char *path, const vp_masks *masks,
                       const vp_place *asked_at)
{
    vp_picture golden;
    if (!session->input.host->read_picture(&golden, path, &session->error))
        return;
    vp_picture actual = vp_picture_of(session->panel, VP_VIEW_GLASS);
    vp_difference difference =
        same_size(&actual, &golden) ? vp_compare(&actual, &golden, masks) : (vp_difference){0};
    vp_message message = vp_message_at(&session->source, 0, VP_ERROR, "picture");
    if (difference.pixels) {
        message = describe_difference(session, path, &golden, &difference);
        vp_picture marked = vp_difference_picture(&actual, &golden, masks);
        save_artifact(session, path, "diff", &marked, &message);
        vp_picture_free(&marked);
    } else if (!same_size(&actual, &golden)) {
        vp_append(message.text, sizeof message.text,
                  "the size differs: %s is %dx%d, but the glass is %dx%d", path, golden.width,
                  golden.height, actual.width, actual.height);
    }
    if (message.text[0]) {
        save_artifact(session, path, "actual", &actual, &message);
        if (asked_at)
            message.place = *asked_at;
        vp_session_say(session, &message);
    }
    vp_picture_free(&actual);
    vp_picture_free(&golden);
}

void vp_golden_update(vp_outcome *outcome, const char *path, const vp_picture *actual,
                      const vp_masks *masks)
{
    vp_session *session = outcome->session;
    vp_picture golden;
    vp_error ignored = {""};
    bool same = session->input.host->read_picture(&golden, path, &ignored) &&
                same_size(actual, &golden) && vp_compare(actual, &golden, masks).pixels == 0;

    vp_message message = vp_message_at(&session->source, 0, VP_NOTE, "picture");
    if (vp_outcome_verdict(outcome) != VP_PASS)
        vp_append(message.text, sizeof message.text, "%s is not updated from a run that fails",
                  path);
    else if (!same && session->input.host->write_picture(actual, path, &session->error))
        vp_append(message.text, sizeof message.text, "updated %s", path);
    if (message.text[0])
        vp_session_say(session, &message);
    vp_picture_free(&golden);
}
