#include "frontend/formats/decoded/i2c_traffic.h"

#include "emu/base/text.h"
#include "emu/bus/sender.h"
#include "frontend/formats/decoded/export_table.h"

enum {
    MAX_ITEMS = 10000000,
    MOST_EDGES_OF_AN_ITEM = 64 /* STOP, START and nine bits */
};

/* What the items show, each by the first line that does; 0 if none does. */
typedef struct survey {
    vp_origin address, stop, ack;
    vp_origin high_address; /* which 7 bits cannot hold */
    vp_origin odd_write;    /* which in 8 bits would be a read */
    vp_origin call_in_7_bits, call_in_8_bits;
    vp_origin answer_in_7_bits, answer_in_8_bits; /* to those calls of a display */
} survey;

typedef struct player {
    vp_source *source;
    vp_sender sender;
    vp_edge edges[MOST_EDGES_OF_AN_ITEM];
    size_t count;
    bool has_stops, takes_data;
    uint64_t skipped_bytes;
    vp_origin first_skipped;
} player;

bool vp_i2c_traffic_add(vp_i2c_traffic *traffic, vp_i2c_item item)
{
    if (traffic->all.count == MAX_ITEMS)
        return vp_source_fail(traffic->source, item.line,
                              "the export passes the limit of %d I2C items; export a shorter "
                              "stretch, or the raw channels",
                              MAX_ITEMS);
    VP_PUSH(traffic->all) = item;
    return true;
}

bool vp_is_display_address(uint8_t value)
{
    return vp_is_oled_address(value) || vp_is_oled_address(value >> 1);
}

static void join_acks(vp_i2c_traffic *traffic)
{
    vp_i2c_item *items = traffic->all.items;
    size_t kept = 0;
    for (size_t i = 0; i < traffic->all.count; i++) {
        if (items[i].kind != VP_ITEM_ACK_BIT)
            items[kept++] = items[i];
        else if (kept && items[kept - 1].ack == VP_ACK_UNKNOWN)
            items[kept - 1].ack = items[i].ack;
    }
    traffic->all.count = kept;
}

static void note_first(vp_origin *first, const vp_i2c_item *item, bool shows_it)
{
    if (shows_it && !*first)
        *first = item->line;
}

static survey take_survey(const vp_i2c_traffic *traffic)
{
    survey seen = {0};
    for (size_t i = 0; i < traffic->all.count; i++) {
        const vp_i2c_item *item = &traffic->all.items[i];
        note_first(&seen.stop, item, item->kind == VP_ITEM_STOP);
        note_first(&seen.ack, item, item->ack != VP_ACK_UNKNOWN);
        if (item->kind != VP_ITEM_ADDRESS)
            continue;
        bool is_answered = item->ack != VP_NAK;
        note_first(&seen.address, item, true);
        note_first(&seen.high_address, item, item->value >= VP_I2C_ADDRESSES);
        note_first(&seen.odd_write, item, item->value & 1 && !item->is_read);
        note_first(&seen.call_in_7_bits, item, vp_is_oled_address(item->value));
        note_first(&seen.call_in_8_bits, item, vp_is_oled_address(item->value >> 1));
        note_first(&seen.answer_in_7_bits, item, is_answered && vp_is_oled_address(item->value));
        note_first(&seen.answer_in_8_bits, item,
                   is_answered && vp_is_oled_address(item->value >> 1));
    }
    return seen;
}

/* No slave has the 7-bit addresses 78 to 7B, so an answer to one of them means 8 bits. */
static bool has_8_bit_addresses(const vp_i2c_traffic *traffic, const survey *seen)
{
    bool has_7_bits = traffic->has_7_bit_addresses || seen->odd_write;
    if (has_7_bits && seen->high_address)
        return vp_source_fail(traffic->source, seen->high_address,
                              "this address has 8 bits, but the others have 7");
    if (has_7_bits || seen->high_address || seen->answer_in_8_bits || seen->answer_in_7_bits)
        return !has_7_bits && (seen->high_address || seen->answer_in_8_bits);

    vp_origin call = seen->call_in_8_bits ? seen->call_in_8_bits : seen->call_in_7_bits;
    if (call) {
        vp_source_remark(traffic->source, VP_WARNING, call,
                         "nothing answers this address, and it is taken to have %d bits. If the "
                         "export shows %d, the driver has shifted the address %s",
                         seen->call_in_8_bits ? 8 : 7, seen->call_in_8_bits ? 7 : 8,
                         seen->call_in_8_bits ? "twice" : "too little");
    }
    return seen->call_in_8_bits;
}

/* Leaves every address in 7 bits. False on an error. */
static bool settle_addresses(vp_i2c_traffic *traffic, const survey *seen)
{
    if (!seen->address)
        return vp_source_fail(traffic->source, 0,
                              "this decoded I2C has no address, so its transfers cannot be told "
                              "apart.\nExport the addresses and the data together.");
    bool has_8_bits = has_8_bit_addresses(traffic, seen);
    for (size_t i = 0; i < traffic->all.count && has_8_bits; i++) {
        if (traffic->all.items[i].kind == VP_ITEM_ADDRESS)
            traffic->all.items[i].value >>= 1;
    }
    return !vp_source_has_stopped(traffic->source);
}

static void take_edge(void *self, const vp_edge *edge)
{
    player *play = self;
    play->edges[play->count++] = *edge;
}

static bool emit_edges(player *play)
{
    size_t count = play->count;
    play->count = 0;
    return vp_source_emit_edges(play->source, play->edges, count);
}

static void end_transfer(player *play)
{
    if (play->sender.started)
        vp_sender_close(&play->sender);
}

static void play_item(player *play, const vp_i2c_item *item)
{
    vp_sender *sender = &play->sender;
    if (item->kind == VP_ITEM_ADDRESS && !play->has_stops)
        end_transfer(play);
    sender->pins.origin = item->line;
    vp_sender_wait(sender, vp_max(item->time_ps - sender->pins.time_ps, 0));
    if (item->kind == VP_ITEM_ADDRESS) {
        vp_sender_call(sender, (uint8_t)(item->value << 1 | item->is_read), item->ack != VP_NAK);
    } else if (item->kind == VP_ITEM_STOP) {
        end_transfer(play);
    } else if (item->kind == VP_ITEM_DATA && play->takes_data) {
        sender->is_answered = item->ack != VP_NAK;
        vp_sender_bytes(sender, &item->value, 1);
    } else if (item->kind == VP_ITEM_DATA) {
        note_first(&play->first_skipped, item, true);
        play->skipped_bytes++;
    }
    if (item->kind != VP_ITEM_DATA)
        play->takes_data = item->kind == VP_ITEM_ADDRESS;
}

static void play_traffic(const vp_i2c_traffic *traffic, const survey *seen)
{
    const uint32_t at_rest = VP_PIN_RESET | VP_PIN_SCL | VP_PIN_SDA;
    vp_source *source = traffic->source;
    player play = {source, .has_stops = seen->stop};
    play.sender = (vp_sender){take_edge, .self = &play, .pins.levels = at_rest,
                              .hz = source->lacks_time_unit ? VP_I2C_HZ : VP_STAND_IN_CLOCK_HZ};
    vp_hardware_set_bus(source->hardware, VP_BUS_I2C, VP_STATED);
    vp_source_emit_edges(source, &(vp_edge){.levels = at_rest | VP_LEVELS_FOUND}, 1);
    bool going = vp_source_emit_quality(
        source, (vp_input_quality){.lacks_bit_timing = true, .shows_acks = seen->ack});
    for (size_t i = 0; i < traffic->all.count && going; i++) {
        play_item(&play, &traffic->all.items[i]);
        going = emit_edges(&play);
    }
    end_transfer(&play);
    emit_edges(&play);
    if (play.skipped_bytes) {
        vp_source_remark(source, VP_NOTE, play.first_skipped,
                         "skipped %" PRIu64 " byte%s of a transfer whose address is missing",
                         play.skipped_bytes, vp_plural(play.skipped_bytes));
    }
}

void vp_i2c_traffic_finish(vp_i2c_traffic *traffic)
{
    join_acks(traffic);
    survey seen = take_survey(traffic);
    if (!vp_source_has_stopped(traffic->source) && settle_addresses(traffic, &seen))
        play_traffic(traffic, &seen);
    free(traffic->all.items);
}
