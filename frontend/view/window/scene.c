#include "frontend/view/window/scene.h"

#include "emu/base/text.h"
#include "emu/base/units.h"

void vp_screen_tip_message(vp_screen *screen, const vp_message *message)
{
    screen->tip[0] = '\0';
    vp_append(screen->tip, sizeof screen->tip, "%s: %s: %s\n%s",
              vp_place_format(&message->place).text, vp_severity_name(message->severity),
              message->text, message->advice);
}
