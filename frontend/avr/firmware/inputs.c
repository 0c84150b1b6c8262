#include "frontend/avr/firmware/inputs.h"

#include <avr_extint.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/avr/firmware/adc.h"
#include "frontend/avr/part/probe.h"
#include "frontend/avr/part/twi.h"
#include "frontend/avr/pins/pin_names.h"
#include "frontend/base/escape.h"

enum {
    DEFAULT_MILLIVOLTS = 5000,
    /* A sleeping MCU skips to its next timer, and the clock may change on the way. */
    MOST_CYCLES_BETWEEN_POLLS = 1000,
    MAX_NETS = 12 * 8 + VP_ADC_CHANNELS + 2
};

enum {
    MEGA_PCIFR = 0x3B,
    MEGA_PCICR = 0x68,
    MEGA_PCMSK1 = 0x6C,
    MEGA_PCMSK2 = 0x6D,
    MEGA_PCINT0_VECTOR = 9
};

/* One thing that can be driven, whatever it is called: a port pin, an ADC's own pin or a supply. */
typedef struct net {
    avr_ioport_t *port; /* NULL if it is only analog */
    uint8_t bit;
    bool is_analog;
    vp_drive drive; /* by --input */
    bool has_key;
    unsigned keys_down;
    bool contention_reported;
} net;

typedef struct change {
    const vp_stimulus *stimulus;
    net *net;
} change;

struct vp_inputs {
    vp_board_listener listener; /* first, so that it leads back here */
    vp_board *board;
    vp_source *source;
    avr_t *avr;
    uint32_t vcc, avcc, aref; /* in millivolts, as the ELF has them; 0 if it does not */
    vp_adc adc;

    net nets[MAX_NETS];
    size_t net_count;
    net *channels[VP_ADC_CHANNELS], *vcc_net, *aref_net;
    change *changes; /* in the order of time */
    size_t change_count, changes_done;
    net *key_nets[VP_MAX_KEYS];
    vp_contact contacts[VP_MAX_KEYS];
    avr_int_vector_t pcint1; /* where simavr lacks it */
};

static net *analog_net(vp_inputs *inputs)
{
    inputs->nets[inputs->net_count].is_analog = true;
    return &inputs->nets[inputs->net_count++];
}

static net *net_of_pin(vp_inputs *inputs, vp_avr_pin pin)
{
    avr_ioport_t *port = vp_find_port(inputs->avr, pin);
    for (net *known = inputs->nets; known < inputs->nets + inputs->net_count; known++) {
        if (known->port == port && known->bit == pin.bit)
            return known;
    }
    inputs->nets[inputs->net_count] = (net){port, pin.bit};
    return &inputs->nets[inputs->net_count++];
}

static void make_analog_nets(vp_inputs *inputs)
{
    inputs->vcc_net = analog_net(inputs);
    inputs->aref_net = analog_net(inputs);
    for (unsigned channel = 0; channel < VP_ADC_CHANNELS; channel++) {
        if (!vp_adc_has_channel(&inputs->adc, channel))
            continue;
        vp_avr_pin pin = vp_adc_pin(&inputs->adc, channel);
        bool on_a_port = pin.port && vp_find_port(inputs->avr, pin);
        inputs->channels[channel] = on_a_port ? net_of_pin(inputs, pin) : analog_net(inputs);
        inputs->channels[channel]->is_analog = true;
    }
}

/* For a name such as "ADC3"; NULL if it is none, or the MCU lacks that channel. */
static net *channel_named(const vp_inputs *inputs, const char *name, const char *prefix)
{
    const char *number = vp_after_prefix(name, prefix);
    uint64_t channel = 0;
    bool valid = number && vp_parse_count(number, &channel) && channel < VP_ADC_CHANNELS;
    return valid ? inputs->channels[channel] : NULL;
}

static net *net_named(vp_inputs *inputs, const char *label, const char *name)
{
    if (vp_same_name(name, "VCC"))
        return inputs->vcc_net;
    if (vp_same_name(name, "AREF"))
        return inputs->aref_net;
    if (vp_after_prefix(name, "ADC")) {
        net *channel = channel_named(inputs, name, "ADC");
        if (!channel)
            vp_source_fail(inputs->source, 0, "%s: vpanel knows no such ADC channel on an %s",
                           vp_escape(label).text, inputs->avr->mmcu);
        return channel;
    }
    net *channel = channel_named(inputs, name, "A");
    if (channel && !channel->port) /* an Arduino Nano's A6 and A7 */
        return channel;
    vp_avr_pin pin;
    return vp_avr_pin_named(inputs->source, inputs->avr, label, name, &pin)
               ? net_of_pin(inputs, pin)
               : NULL;
}

static bool check_stimulus(vp_inputs *inputs, const vp_stimulus *stimulus, const net *target)
{
    vp_escaped label = vp_escape(stimulus->label);
    if (stimulus->drive.kind == VP_DRIVE_VOLTAGE && !target->is_analog) {
        return vp_source_fail(inputs->source, 0,
                              "%s: P%c%u does not lead to the ADC of an %s; give it 0, 1 or z, or "
                              "name a channel such as ADC0",
                              label.text, target->port->name, target->bit, inputs->avr->mmcu);
    }
    bool is_supply = target == inputs->vcc_net || target == inputs->aref_net;
    if (stimulus->drive.kind == VP_DRIVE_HIGH &&
        (is_supply || vp_after_prefix(stimulus->pin, "ADC")))
        return vp_source_fail(inputs->source, 0, "%s: a voltage needs its unit, as in 1V",
                              label.text);
    return !is_supply || stimulus->drive.kind == VP_DRIVE_NONE || stimulus->drive.millivolts ||
           vp_source_fail(inputs->source, 0, "%s: it must be above 0V", label.text);
}

static int compare_changes(const void *first, const void *second)
{
    const change *a = first;
    const change *b = second;
    if (a->stimulus->time_ps != b->stimulus->time_ps)
        return a->stimulus->time_ps < b->stimulus->time_ps ? -1 : 1;
    if (a->net != b->net)
        return a->net < b->net ? -1 : 1;
    return (a->stimulus > b->stimulus) - (a->stimulus < b->stimulus);
}

static bool contradict(const change *first, const change *second)
{
    const vp_stimulus *a = first->stimulus;
    const vp_stimulus *b = second->stimulus;
    return first->net == second->net && a->time_ps == b->time_ps &&
           (a->drive.kind != b->drive.kind || a->drive.millivolts != b->drive.millivolts);
}

static bool plan_changes(vp_inputs *inputs)
{
    const vp_schedule *schedule = &inputs->source->options.firmware.schedule;
    change *changes = inputs->changes = vp_alloc(schedule->count + 1, sizeof *changes);
    for (size_t i = 0; i < schedule->count; i++) {
        const vp_stimulus *stimulus = &schedule->items[i];
        changes[i] = (change){stimulus, net_named(inputs, stimulus->label, stimulus->pin)};
        if (!changes[i].net || !check_stimulus(inputs, stimulus, changes[i].net))
            return false;
    }
    qsort(changes, schedule->count, sizeof *changes, compare_changes);
    for (size_t i = 1; i < schedule->count; i++) {
        if (contradict(&changes[i - 1], &changes[i])) {
            return vp_source_fail(inputs->source, 0,
                                  "%s and %s drive one pin differently at the same time",
                                  vp_escape(changes[i - 1].stimulus->label).text,
                                  vp_escape(changes[i].stimulus->label).text);
        }
    }
    inputs->change_count = schedule->count;
    return true;
}

static bool wire_keys(vp_inputs *inputs)
{
    const vp_key_bindings *keys = &inputs->source->options.firmware.keys;
    for (size_t i = 0; i < keys->count; i++) {
        char label[64] = "";
        vp_append(label, sizeof label, "--key %s=%s", keys->items[i].pin, keys->items[i].key);
        vp_avr_pin pin;
        if (!vp_avr_pin_named(inputs->source, inputs->avr, label, keys->items[i].pin, &pin))
            return false;
        inputs->key_nets[i] = net_of_pin(inputs, pin);
        inputs->key_nets[i]->has_key = true;
    }
    return true;
}

/* A key is a switch to ground. Assumed: it has a pull-up resistor, in the MCU or beside it. */
static vp_drive drive_of(const net *pin)
{
    if (pin->keys_down)
        return (vp_drive){VP_DRIVE_LOW};
    return pin->has_key && pin->drive.kind == VP_DRIVE_NONE ? (vp_drive){VP_DRIVE_HIGH}
                                                            : pin->drive;
}

static bool has_bit(const vp_inputs *inputs, avr_io_addr_t address, const net *pin)
{
    return inputs->avr->data[address] >> pin->bit & 1;
}

/* Assumed: an ADC input that floats is at 0 V. */
static uint32_t millivolts_of(const vp_inputs *inputs, const net *pin)
{
    bool is_output = pin->port && has_bit(inputs, pin->port->r_ddr, pin);
    vp_drive drive = drive_of(pin);
    if (is_output || drive.kind == VP_DRIVE_NONE)
        return pin->port && has_bit(inputs, pin->port->r_port, pin) ? inputs->avr->vcc : 0;
    return drive.kind == VP_DRIVE_HIGH ? inputs->avr->vcc : drive.millivolts;
}

static uint32_t millivolts_at(void *self, unsigned channel)
{
    const vp_inputs *inputs = self;
    const net *pin = channel < VP_ADC_CHANNELS ? inputs->channels[channel] : NULL;
    return pin ? millivolts_of(inputs, pin) : 0;
}

static void update_supplies(const vp_inputs *inputs)
{
    avr_t *avr = inputs->avr;
    uint32_t vcc = inputs->vcc_net->drive.millivolts;
    uint32_t aref = inputs->aref_net->drive.millivolts;
    avr->vcc = vcc ? vcc : inputs->vcc ? inputs->vcc : DEFAULT_MILLIVOLTS;
    avr->avcc = !vcc && inputs->avcc ? inputs->avcc : avr->vcc;
    avr->aref = aref ? aref : inputs->aref ? inputs->aref : avr->avcc;
}

/* Assumed: a voltage reads as high from half the supply up. */
static bool drives_high(const vp_inputs *inputs, vp_drive drive)
{
    return drive.kind == VP_DRIVE_HIGH || 2 * drive.millivolts >= inputs->avr->vcc;
}

static void update_pin(const vp_inputs *inputs, const net *pin)
{
    bool driven = drive_of(pin).kind != VP_DRIVE_NONE;
    bool high = driven && drives_high(inputs, drive_of(pin));
    vp_port_set_external(pin->port, pin->bit, driven ? UINT8_MAX : 0, high ? UINT8_MAX : 0);
}

static void update_all(const vp_inputs *inputs)
{
    update_supplies(inputs);
    for (const net *pin = inputs->nets; pin < inputs->nets + inputs->net_count; pin++) {
        if (pin->port)
            update_pin(inputs, pin);
    }
}

static void report_contention(vp_inputs *inputs, net *pin)
{
    if (!pin->port || pin->drive.kind == VP_DRIVE_NONE || pin->contention_reported ||
        !has_bit(inputs, pin->port->r_ddr, pin) ||
        has_bit(inputs, pin->port->r_port, pin) == drives_high(inputs, pin->drive))
        return;
    pin->contention_reported = true;
    vp_source_remark(inputs->source, VP_NOTE, 0,
                     "--input drives P%c%u, but the firmware has made it an output, and reads its "
                     "own level there",
                     pin->port->name, pin->bit);
}

/* Returns the time of the next change; VP_NEVER if there is none. */
static vp_time make_changes(vp_inputs *inputs, vp_time now_ps)
{
    for (; inputs->changes_done < inputs->change_count; inputs->changes_done++) {
        const change *next = &inputs->changes[inputs->changes_done];
        if (next->stimulus->time_ps > now_ps)
            return next->stimulus->time_ps;
        next->net->drive = next->stimulus->drive;
        if (next->net->port)
            update_pin(inputs, next->net);
        else
            update_all(inputs);
        report_contention(inputs, next->net);
    }
    return VP_NEVER;
}

static bool has_external_interrupt(const vp_inputs *inputs, const net *pin)
{
    const avr_extint_t *unit = (const avr_extint_t *)vp_next_io(inputs->avr, NULL, "extint");
    for (size_t i = 0; unit && i < EXTINT_COUNT; i++) {
        if (unit->eint[i].port_ioctl == (uint32_t)AVR_IOCTL_IOPORT_GETIRQ(pin->port->name) &&
            unit->eint[i].port_pin == pin->bit)
            return avr_regbit_get(inputs->avr, unit->eint[i].vector.enable);
    }
    return false;
}

static bool has_pin_change_interrupt(const vp_inputs *inputs, const net *pin)
{
    const avr_ioport_t *port = pin->port;
    return avr_regbit_get(inputs->avr, port->pcint.enable) && has_bit(inputs, port->r_pcint, pin);
}

/* False while firmware has not yet read the pin's present level, unless an interrupt tells it. A
 * port that has never been read may be read for the first time at any moment. */
static bool is_noticed(const vp_inputs *inputs, const net *pin)
{
    const avr_irq_t *last_read = pin->port->io.irq + IOPORT_IRQ_REG_PIN;
    if (has_external_interrupt(inputs, pin))
        return true;
    if (last_read->flags & IRQ_FLAG_INIT)
        return has_pin_change_interrupt(inputs, pin);
    return (last_read->value >> pin->bit & 1) == has_bit(inputs, pin->port->r_pin, pin);
}

static void follow_keys(vp_inputs *inputs, const vp_keypad *keypad, vp_time now_ps)
{
    for (size_t i = 0; i < inputs->source->options.firmware.keys.count; i++) {
        net *pin = inputs->key_nets[i];
        vp_contact *contact = &inputs->contacts[i];
        unsigned moves = keypad->moves[i];
        if (moves == contact->moves ||
            !vp_contact_follow(contact, moves, now_ps, is_noticed(inputs, pin)))
            continue;
        pin->keys_down = vp_contact_is_closed(contact) ? pin->keys_down + 1 : pin->keys_down - 1;
        update_pin(inputs, pin);
    }
}

static avr_cycle_count_t poll_inputs(avr_t *avr, avr_cycle_count_t when, void *self)
{
    (void)when;
    vp_inputs *inputs = self;
    vp_time now_ps = vp_board_time_of(inputs->board, avr->cycle);
    vp_time next_ps = make_changes(inputs, now_ps);
    const vp_keypad *keypad = inputs->source->options.firmware.keypad;
    if (keypad)
        follow_keys(inputs, keypad, now_ps);
    else if (next_ps == VP_NEVER)
        return 0;
    vp_time wait_ps = next_ps == VP_NEVER ? VP_MS(1) : vp_min(next_ps - now_ps, VP_MS(1));
    int64_t cycles = (wait_ps * avr->frequency + VP_SECONDS(1) - 1) / VP_SECONDS(1);
    return avr->cycle + (avr_cycle_count_t)vp_min(cycles, MOST_CYCLES_BETWEEN_POLLS);
}

static void start_polling(vp_inputs *inputs)
{
    avr_t *avr = inputs->avr;
    update_all(inputs);
    avr_cycle_count_t next = poll_inputs(avr, avr->cycle, inputs);
    if (next)
        avr_cycle_timer_register(avr, next - avr->cycle, poll_inputs, inputs);
}

/* simavr has dropped its timers and cleared each PIN register. It passes on only a pin's changes,
 * so a pin that was high before would read low for ever. */
static void on_mcu_reset(vp_board_listener *self)
{
    vp_inputs *inputs = (vp_inputs *)self;
    avr_t *avr = inputs->avr;
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "port"));) {
        for (unsigned bit = 0; bit < 8; bit++)
            avr->data[((avr_ioport_t *)io)->r_pin] |= (uint8_t)((io->irq[bit].value & 1) << bit);
    }
    vp_adc_reset(&inputs->adc);
    start_polling(inputs);
}

/* An ATmega2560's PCINT8 is PE0, and PCINT9 to PCINT15 are PJ0 to PJ6. */
static void on_pcint1_pin(avr_irq_t *irq, uint32_t value, void *self)
{
    (void)value;
    vp_inputs *inputs = self;
    bool is_pe0 = irq == vp_port_named(inputs->avr, 'E')->io.irq;
    if (inputs->avr->data[MEGA_PCMSK1] >> (is_pe0 ? 0 : irq->irq + 1) & 1)
        avr_raise_interrupt(inputs->avr, &inputs->pcint1);
}

static avr_int_vector_t mega_pcint(uint8_t group)
{
    return (avr_int_vector_t){.vector = (uint8_t)(MEGA_PCINT0_VECTOR + group),
                              .enable = {.reg = MEGA_PCICR, .bit = group & 3, .mask = 1},
                              .raised = {.reg = MEGA_PCIFR, .bit = group & 3, .mask = 1}};
}

/* simavr 1.6 gives the ATmega1280 and 2560, which alone have a port K, only PCINT0. */
static void add_missing_pin_change_interrupts(vp_inputs *inputs)
{
    avr_t *avr = inputs->avr;
    avr_ioport_t *port_k = vp_port_named(avr, 'K');
    if (!port_k || port_k->r_pcint)
        return;
    port_k->r_pcint = MEGA_PCMSK2;
    port_k->pcint = mega_pcint(2);
    avr_register_vector(avr, &port_k->pcint);
    inputs->pcint1 = mega_pcint(1);
    avr_register_vector(avr, &inputs->pcint1);
    for (uint8_t i = 0; i < 8; i++) {
        vp_avr_pin pin = i ? (vp_avr_pin){'J', i - 1} : (vp_avr_pin){'E', 0};
        avr_irq_register_notify(vp_find_port(avr, pin)->io.irq + pin.bit, on_pcint1_pin, inputs);
    }
}

static bool eeprom_fits(vp_source *source, const avr_t *avr, const vp_image *image)
{
    return image->eeprom_file_end <= avr->e2end + 1 ||
           vp_source_fail(source, 0,
                          "--eeprom %s: it needs %u bytes, but the EEPROM of an %s has %u",
                          vp_escape(source->options.firmware.eeprom).text,
                          (unsigned)image->eeprom_file_end, avr->mmcu, (unsigned)avr->e2end + 1);
}

vp_inputs *vp_inputs_attach(vp_source *source, avr_t *avr, const vp_image *image)
{
    vp_inputs *inputs = vp_alloc(1, sizeof *inputs);
    *inputs = (vp_inputs){.listener = {.mcu_reset = on_mcu_reset},
                          .source = source,
                          .avr = avr,
                          .vcc = image->vcc,
                          .avcc = image->avcc,
                          .aref = image->aref,
                          .adc = {.millivolts_at = millivolts_at, .self = inputs}};
    vp_board *board = vp_board_join(avr, &inputs->listener);
    inputs->board = vp_must_have(board && vp_twi_take_over(board) ? board : NULL);
    vp_adc_attach(&inputs->adc, avr);
    make_analog_nets(inputs);
    if (!eeprom_fits(source, avr, image) || !plan_changes(inputs) || !wire_keys(inputs)) {
        vp_inputs_release(inputs);
        return NULL;
    }
    if (source->options.firmware.keypad)
        source->options.firmware.keypad->connected = true;
    add_missing_pin_change_interrupts(inputs);
    start_polling(inputs);
    return inputs;
}

void vp_inputs_release(vp_inputs *inputs)
{
    if (!inputs)
        return;
    vp_source *source = inputs->source;
    for (size_t i = 0; i < inputs->net_count; i++)
        report_contention(inputs, &inputs->nets[i]);
    if (source->reached_until && inputs->changes_done < inputs->change_count) {
        vp_source_remark(source, VP_NOTE, 0,
                         "the run ends at %s, before %s is due; --until makes it longer",
                         vp_format_time(source->options.until_ps).text,
                         inputs->changes[inputs->changes_done].stimulus->label);
    }
    vp_board_leave(inputs->board, &inputs->listener);
    free(inputs->changes);
    free(inputs);
}
