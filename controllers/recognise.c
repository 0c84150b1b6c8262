#include "controllers/recognise.h"

#include "emu/base/text.h"

static const vp_driver_mistake rs_inverted = {
    "with RS inverted", "RS (D/C) is inverted, so commands are taken as data and data as commands",
    "Swap the two levels of RS in the driver, or look for an inverter on that line."};
static const vp_driver_mistake bits_reversed = {
    "sent least significant bit first", "the bits of each byte are sent in reverse order",
    "Set the SPI to send the most significant bit first."};
static const vp_driver_mistake bits_shifted = {
    "shifted by stray clock pulses", "stray clock pulses have shifted the bits of the bytes",
    "Keep CS high while the SPI is set up, use SPI mode 0 or 3, and check SCK for ringing."};

/* One way to read the traffic. */
typedef struct reading {
    const vp_driver_mistake *mistake;
    unsigned shift; /* how many stray clocks open a frame */
} reading;

static void keep(vp_recogniser *recogniser, vp_wire_byte byte)
{
    if (recogniser->count < VP_RECOGNISER_BYTES)
        recogniser->bytes[recogniser->count++] = byte;
}

void vp_recogniser_add(vp_recogniser *recogniser, const vp_word *byte)
{
    keep(recogniser, (vp_wire_byte){(uint8_t)byte->value, byte->rs, byte->opens_frame});
}

void vp_recogniser_add_part(vp_recogniser *recogniser, const vp_serial *serial, uint32_t levels)
{
    uint8_t part = (uint8_t)(serial->shifted << (8 - serial->bits));
    if (serial->bits == 7) { /* most likely a whole byte whose last clock came too late */
        keep(recogniser, (vp_wire_byte){part | !!(levels & VP_PIN_MOSI), levels & VP_PIN_RS,
                                        serial->opens_frame});
    } else if (!serial->opens_frame && recogniser->count) {
        recogniser->bytes[recogniser->count - 1].extra_bits = (uint8_t)serial->bits;
        recogniser->bytes[recogniser->count - 1].extra = part;
    }
}

void vp_recogniser_add_unframed(vp_recogniser *recogniser, vp_transfer_kind kind, uint8_t value,
                                bool opens_transfer)
{
    recogniser->unframed = true;
    keep(recogniser, (vp_wire_byte){value, kind == VP_TRANSFER_DATA, opens_transfer});
}

/* A long run in one frame with RS at one level is pixels. Some readings take those as commands,
 * which is slow and says nothing, so only its ends are kept. Words stay whole. */
static void drop_pixels(const vp_recogniser *all, vp_recogniser *kept)
{
    const size_t head = 96;
    const size_t tail = 64;
    kept->unframed = all->unframed;
    kept->count = 0;
    for (size_t first = 0, end = 1; first < all->count; first = end++) {
        const vp_wire_byte *run = &all->bytes[first];
        while (end < all->count && all->bytes[end].rs == run->rs && !all->bytes[end].opens_frame)
            end++;
        size_t length = end - first;
        size_t dropped = length > head + tail ? (length - head - tail) / 2 * 2 : 0;
        for (size_t i = 0; i < length - dropped; i++)
            kept->bytes[kept->count++] = run[i < head ? i : i + dropped];
    }
}

/* A frame that has ended is shifted only if it had just that many clocks too many. */
static unsigned shift_of_frame(const vp_recogniser *recogniser, size_t first, unsigned shift)
{
    size_t last = first;
    while (last + 1 < recogniser->count && !recogniser->bytes[last + 1].opens_frame)
        last++;
    return last + 1 == recogniser->count || recogniser->bytes[last].extra_bits == shift ? shift : 0;
}

static size_t read_payload(const vp_recogniser *recogniser, const vp_framing *framing, reading way,
                           vp_logged_byte *payload)
{
    vp_deframer deframer = {0};
    size_t count = 0;
    unsigned shift = 0;
    for (size_t i = 0; i < recogniser->count; i++) {
        const vp_wire_byte *sent = &recogniser->bytes[i];
        if (way.shift && sent->opens_frame)
            shift = shift_of_frame(recogniser, i, way.shift);
        bool ends_frame = i + 1 == recogniser->count || sent[1].opens_frame;
        unsigned next = ends_frame ? sent->extra : sent[1].value;
        uint8_t value = (uint8_t)((unsigned)sent->value << shift | next >> (8 - shift));
        vp_word byte = {
            .value = way.mistake == &bits_reversed ? vp_reverse_bits(value) : value,
            .rs = sent->rs != (way.mistake == &rs_inverted),
            .opens_frame = sent->opens_frame,
        };
        if (vp_deframe(framing, &deframer, &byte) == VP_BYTE_PAYLOAD)
            payload[count++] =
                (vp_logged_byte){(uint8_t)byte.value, byte.is_data, byte.opens_frame};
    }
    return count;
}

static const vp_framing *framing_for(const vp_recogniser *recogniser, const vp_module *module)
{
    static const vp_framing bare_transfers = {VP_FRAMING_RS_PIN, .command_rs = false};
    return recogniser->unframed ? &bare_transfers : vp_module_row(module)->framing;
}

vp_evidence vp_recogniser_weigh(const vp_recogniser *recogniser, const vp_module *module)
{
    vp_recogniser kept;
    drop_pixels(recogniser, &kept);
    vp_logged_byte payload[VP_RECOGNISER_BYTES];
    vp_evidence evidence = {0};
    size_t count = read_payload(&kept, framing_for(recogniser, module), (reading){0}, payload);
    module->chip->weigh(module->chip, payload, count, &evidence);
    return evidence;
}

bool vp_is_only_chip(const vp_recogniser *recogniser, const vp_module *module)
{
    const vp_chip *chip = module->chip;
    int detail = chip->family ? vp_recogniser_weigh(recogniser, module).detail : 0;
    const vp_module *other = NULL;
    for (size_t i = 0; (other = vp_module_at(i)); i++) {
        bool is_another_glass = i && other->chip == vp_module_at(i - 1)->chip;
        if (!is_another_glass && other->chip != chip && vp_chips_are_alike(other->chip, chip) &&
            vp_recogniser_weigh(recogniser, other).detail >= detail)
            return false;
    }
    return true;
}

/* The glasses of a chip do, and so do the chips of a monochrome family. */
static bool scores_alike(const vp_module *a, const vp_module *b)
{
    return a->chip == b->chip ||
           (a->info.bits_per_pixel == 1 && vp_chips_are_alike(a->chip, b->chip));
}

/* Chips of one family are no rivals here. */
static vp_guess guess_as(const vp_recogniser *recogniser, reading way)
{
    vp_logged_byte payload[VP_RECOGNISER_BYTES];
    size_t count = 0;
    const vp_framing *framing = NULL;
    const vp_module *likeliest = NULL;
    const vp_module *drawn_on = NULL;
    const vp_module *module = NULL;
    int best = 0;
    int second = 0;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        if (i && scores_alike(module, vp_module_at(i - 1)))
            continue;
        if (framing != framing_for(recogniser, module)) {
            framing = framing_for(recogniser, module);
            count = read_payload(recogniser, framing, way, payload);
        }
        vp_evidence evidence = {0};
        module->chip->weigh(module->chip, payload, count, &evidence);
        if (!likeliest || !vp_chips_are_alike(module->chip, likeliest->chip))
            second = (int)vp_max(second, vp_min(evidence.score, best));
        drawn_on = evidence.is_drawing ? module : drawn_on;
        if (evidence.score > best) {
            best = evidence.score;
            likeliest = module;
        }
    }
    bool is_likely = best >= VP_SCORE_LIKELY && best > second;
    bool is_plausible = best >= VP_SCORE_PLAUSIBLE && best > second;
    return (vp_guess){
        .module = is_likely ? likeliest : NULL,
        .sure = best >= VP_SCORE_SURE && best >= second + VP_SCORE_PLAUSIBLE,
        .mistake = way.mistake,
        .score = (unsigned)best,
        .plausible = drawn_on && !is_likely ? drawn_on
                     : is_plausible         ? likeliest
                                            : NULL,
    };
}

vp_guess vp_recogniser_guess(const vp_recogniser *recogniser)
{
    static const reading mistaken[] = {{&rs_inverted},     {&bits_reversed},   {&bits_shifted, 1},
                                       {&bits_shifted, 2}, {&bits_shifted, 3}, {&bits_shifted, 4},
                                       {&bits_shifted, 5}, {&bits_shifted, 6}, {&bits_shifted, 7}};
    vp_recogniser kept;
    drop_pixels(recogniser, &kept);
    vp_guess plain = guess_as(&kept, (reading){0});
    for (size_t i = 0; !plain.sure && i < VP_COUNT(mistaken); i++) {
        if (mistaken[i].shift && recogniser->unframed)
            break;
        vp_guess guess = guess_as(&kept, mistaken[i]);
        if (guess.sure && guess.score >= 2 * plain.score)
            return guess;
    }
    return plain;
}

void vp_recogniser_describe(const vp_recogniser *recogniser, char *text, size_t size)
{
    const size_t most_shown = 16;
    const size_t longest_parameters = 16;
    size_t short_runs = 0;
    size_t data_bytes = 0;
    for (size_t i = 0, run = 0; i < recogniser->count; i++) {
        bool is_data = recogniser->bytes[i].rs;
        short_runs += !is_data && run && run <= longest_parameters;
        run = is_data ? run + 1 : 0;
        data_bytes += is_data;
    }
    bool has_both = data_bytes && data_bytes < recogniser->count;
    vp_append(text, size, "%s; it opens with",
              short_runs >= 2        ? "commands with parameters"
              : has_both             ? "commands and data"
              : recogniser->unframed ? "only one of commands and data"
                                     : "bytes with RS at one level");
    for (size_t i = 0; i < recogniser->count && i < most_shown; i++) {
        const vp_wire_byte *byte = &recogniser->bytes[i];
        bool is_last = i + 1 == recogniser->count || i + 1 == most_shown;
        bool opens = has_both && byte->rs && (i == 0 || !byte[-1].rs);
        bool closes = has_both && byte->rs && (is_last || !byte[1].rs);
        vp_append(text, size, " %s%02X%s", opens ? "(" : "", (unsigned)byte->value,
                  closes ? ")" : "");
    }
    if (recogniser->count > most_shown)
        vp_append(text, size, " ...");
}
