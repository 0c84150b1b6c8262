#include "emu/panel/i2c_slave.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/diagnose.h"

enum {
    DATA_BITS = 8,
    FEWEST_ADDRESSES_OF_A_SCAN = 16
};

/* Where nothing says how the module is strapped, it is where the driver calls it. A scan calls 3C
 * first, and so does not count. */
static bool moves_to(const vp_panel *panel, unsigned address)
{
    const vp_i2c_slave *slave = &panel->i2c;
    return address == (slave->address ^ 1U) && !vp_facts_are_known(panel, VP_FACT(ADDRESS)) &&
           !slave->address_is_fixed && !slave->sees_acks &&
           slave->calls[address] >= slave->calls[slave->address];
}

static void take_address(vp_panel *panel, const vp_word *byte)
{
    vp_i2c_slave *slave = &panel->i2c;
    uint8_t address = (uint8_t)(byte->value >> 1);
    bool is_answered = slave->sees_acks && !byte->rs;
    bool shows_strapping = is_answered && !slave->address_is_fixed && vp_is_oled_address(address);
    if (shows_strapping || moves_to(panel, address))
        slave->address = address;
    slave->was_answered |= is_answered && address == slave->address;
    if (is_answered && address != slave->address && address != 0)
        return;
    slave->calls[address] += slave->calls[address] < UINT32_MAX;
    slave->last_stray_call = panel->here;
}

static void answer_read(vp_panel *panel, const vp_word *byte)
{
    vp_i2c_slave *slave = &panel->i2c;
    slave->is_sending = byte->opens_frame || (slave->is_sending && !byte->rs);
    if (panel->chip->read_byte && slave->is_sending)
        slave->sent = panel->chip->read_byte(panel, panel->deframer.is_data);
    else
        slave->sent = UINT8_MAX;
    if (!byte->opens_frame && !panel->chip->read_byte)
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_READ], "the driver reads from the module");
    vp_log_ignored(panel, byte, "a read");
}

bool vp_i2c_take(vp_panel *panel, vp_word *byte)
{
    vp_i2c_slave *slave = &panel->i2c;
    slave->has_seen_a_one |= byte->value || byte->rs;
    if (byte->opens_frame)
        take_address(panel, byte);
    vp_byte_role role = vp_deframe_i2c(&panel->deframer, slave->address, byte);
    slave->acknowledged = role == VP_BYTE_READ ? byte->opens_frame : role != VP_BYTE_FOREIGN;
    if (role == VP_BYTE_READ) {
        answer_read(panel, byte);
    } else if (role == VP_BYTE_FOREIGN && !vp_log_is_open(&panel->log, VP_COMMAND_CONTROL)) {
        vp_log_ignored(panel, byte, "for another I2C address");
    } else if (role == VP_BYTE_HEADER && !byte->opens_frame &&
               (byte->value & (VP_CONTROL_DATA - 1))) {
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_CONTROL], "0x%02X came as a control byte",
                  (unsigned)byte->value);
    }
    if (role != VP_BYTE_PAYLOAD)
        return false;
    if (slave->sees_acks && byte->rs) {
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_NO_ACK],
                  "the capture shows no acknowledgement from 0x%02X", (unsigned)slave->address);
    }
    if (!slave->address_is_fixed && !slave->sees_acks && slave->address == VP_I2C_ADDRESS + 1)
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_UNUSUAL],
                  "the driver calls 0x3D, but most modules are at 0x3C");
    slave->address_is_fixed = true;
    return true;
}

bool vp_panel_pulls_sda(const vp_panel *panel)
{
    const vp_serial *serial = &panel->serial;
    const vp_i2c_slave *slave = &panel->i2c;
    if (!serial->started || vp_panel_in_reset(panel))
        return false;
    bool scl = serial->levels & VP_PIN_SCL;
    if (scl && serial->bits == 0)
        return !serial->opens_frame && slave->acknowledged;
    unsigned bit = serial->bits - scl; /* the one that is on the bus */
    unsigned called = (serial->shifted & UINT8_MAX) >> 1;
    if (serial->opens_frame)
        return bit == DATA_BITS && (called == slave->address || moves_to(panel, called));
    if (panel->deframer.next == VP_BYTE_READ)
        return bit < DATA_BITS && !(slave->sent << bit & 0x80);
    return bit == DATA_BITS && panel->deframer.next != VP_BYTE_FOREIGN;
}

/* The name of a line that has been low for too long, or NULL. */
static const char *stuck_line(const vp_panel *panel, vp_time *since_ps)
{
    const vp_serial *serial = &panel->serial;
    const vp_limits *limits = &vp_rule_in_force(panel, &vp_i2c_rules[VP_RULE_I2C_STUCK])->limits;
    vp_time scl_ps = serial->levels & VP_PIN_SCL ? serial->now_ps : serial->fall_ps;
    vp_time sda_ps = serial->levels & VP_PIN_SDA ? serial->now_ps : serial->mosi_ps;
    if (serial->started && panel->deframer.next == VP_BYTE_PAYLOAD)
        sda_ps = vp_max(sda_ps, serial->rise_ps); /* zeros and their acknowledgements are all low */
    *since_ps = vp_max(vp_min(scl_ps, sda_ps), 0);
    if (serial->now_ps - *since_ps <= limits->max)
        return NULL;
    return scl_ps <= sda_ps ? "SCL" : "SDA";
}

void vp_i2c_report_stuck(vp_panel *panel)
{
    vp_time since_ps = 0;
    const char *line = stuck_line(panel, &since_ps);
    if (line) {
        vp_interval low = {since_ps, panel->serial.now_ps};
        vp_report_at(panel, &vp_i2c_rules[VP_RULE_I2C_STUCK],
                     (vp_site){{since_ps, panel->here.origin}, .interval = &low},
                     "%s stays low for the last %s of the input", line,
                     vp_format_time(panel->serial.now_ps - since_ps).text);
    }
}

static void explain_address(const vp_panel *panel, unsigned called, vp_diagnosis *diagnosis)
{
    unsigned own = panel->i2c.address;
    char advice[sizeof diagnosis->advice] = "";
    const char *slip = "";
    if (called == (own ^ 1)) {
        vp_append(advice, sizeof advice,
                  "Call 0x%02X. If your module is strapped for 0x%02X, use --set i2c.address=%02X",
                  own, called, called);
    } else if ((called & ~2U) == VP_I2C_ADDRESS << 1) {
        slip = ", which is the address shifted left twice";
        vp_append(advice, sizeof advice,
                  "This I2C library shifts the address itself: give it 0x%02X, not 0x%02X.", own,
                  called);
    } else if (called == VP_I2C_ADDRESS >> 1) {
        slip = ", which is the address not shifted left";
        vp_append(advice, sizeof advice,
                  "This I2C library takes the whole address byte: give it 0x%02X, not 0x%02X.",
                  own << 1, own);
    } else {
        vp_append(advice, sizeof advice, "Call 0x%02X, which is 0x%02X on the wire.", own,
                  own << 1);
    }
    vp_explain(diagnosis, advice,
               "no transfer reached the module: it is at I2C address 0x%02X, but the driver calls "
               "0x%02X%s",
               own, called, slip);
}

static void explain_no_answer(const vp_i2c_slave *slave, vp_diagnosis *diagnosis)
{
    char advice[sizeof diagnosis->advice] = "";
    vp_append(advice, sizeof advice,
              "Check the module's power, that its RESET is high, and the wiring of SCL and SDA. "
              "If it is strapped for 0x%02X, call that.",
              slave->address ^ 1U);
    vp_explain(diagnosis, advice, "no transfer reached the module: nothing acknowledges 0x%02X",
               (unsigned)slave->address);
}

/* The address that the driver most likely means for the module; -1 if there is none. A scan calls
 * every address, the module's too, and other slaves may be called more often than a display. */
static int most_called(const vp_i2c_slave *slave)
{
    unsigned addresses = 0;
    for (unsigned address = 0; address < VP_I2C_ADDRESSES; address++)
        addresses += slave->calls[address] > 0;
    bool has_scan = addresses >= FEWEST_ADDRESSES_OF_A_SCAN;
    uint32_t own_calls = slave->calls[slave->address];
    int most = -1;
    uint64_t highest = 0;
    for (unsigned address = 1; address < VP_I2C_ADDRESSES; address++) { /* 0 is the general call */
        bool is_near = vp_i2c_may_mean_a_display(address);
        uint64_t rank = (uint64_t)is_near << 32 | slave->calls[address];
        bool counts = slave->calls[address] > (has_scan ? vp_max(own_calls, 1) : own_calls);
        if (counts && (is_near || !own_calls) && rank > highest) {
            highest = rank;
            most = (int)address;
        }
    }
    return most;
}

const vp_rule *vp_i2c_explain_silence(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const vp_i2c_slave *slave = &panel->i2c;
    const vp_serial *serial = &panel->serial;
    int called = most_called(slave);
    vp_time since_ps = 0;
    const char *stuck = stuck_line(panel, &since_ps);
    if (called > 0) {
        explain_address(panel, (unsigned)called, diagnosis);
        return &vp_i2c_rules[VP_RULE_I2C_ADDRESS];
    }
    if (stuck || (slave->calls[0] && !slave->has_seen_a_one)) {
        vp_explain(diagnosis, "Check the pull-up resistors, and look for a short to ground.",
                   "no transfer reached the module: %s is stuck low", stuck ? stuck : "SDA");
    } else if (serial->losses.dropped_bits) {
        vp_explain(diagnosis,
                   "Change SDA only while SCL is low, and check that the two are not swapped.",
                   "no transfer reached the module: START or STOP cuts its bytes short");
    } else if (slave->calls[slave->address] && slave->sees_acks && !slave->was_answered) {
        explain_no_answer(slave, diagnosis);
    } else if (slave->calls[slave->address]) {
        vp_explain(diagnosis, "After the address, send the control byte 00 and the init.",
                   "the module was called at 0x%02X, but no command followed",
                   (unsigned)slave->address);
    } else if (serial->latch_ps == VP_LONG_AGO && serial->losses.unselected_clocks > DATA_BITS) {
        vp_explain(diagnosis, "Check the wiring of SDA. START is SDA falling while SCL is high.",
                   "no transfer reached the module: SCL runs, but there is no START");
    } else {
        vp_explain(diagnosis, "Send the module's init, and check the wiring of SCL and SDA.",
                   "no transfer reached the module: nothing was sent to I2C address 0x%02X",
                   (unsigned)slave->address);
    }
    return &vp_common_rules[VP_RULE_NO_TRAFFIC];
}
