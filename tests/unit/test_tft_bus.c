/* The colour TFTs' bus: reads, 9-bit words, and boards with no CS. */
#include "tests/unit/rig.h"

/* Clocks `bytes` in, and gives them as one number. */
static uint64_t clock_in(int bytes)
{
    uint64_t value = 0;
    for (int i = 0; i < bytes; i++) {
        uint8_t bits = 0;
        assert_true(vp_panel_output(rig.panel, &bits));
        value = value << 8 | bits;
        drive("s:00");
    }
    return value;
}

static uint64_t answer_to(unsigned code, int bytes)
{
    drive("rs=0 cs=0 1us s:%02X 1us", code);
    uint64_t value = clock_in(bytes);
    drive("1us cs=1 1us");
    assert_false(vp_panel_output(rig.panel, &(uint8_t){0}));
    return value;
}

TEST(the_id_comes_after_one_dummy_clock_and_its_bytes_after_none)
{
    static const struct {
        const char *module;
        uint64_t id;
    } chips[] = {{"st7735", 0x7C89F0}, {"st7789", 0x858552}, {"gc9a01", 0x009A01}};
    for (size_t i = 0; i < VP_COUNT(chips); i++) {
        rig_power_on(chips[i].module);
        assert_int_equal(answer_to(0x04, 4), chips[i].id << 7);
        for (unsigned n = 0; n < 3; n++)
            assert_int_equal(answer_to(0xDA + n, 1), chips[i].id >> (16 - 8 * n) & 0xFF);
        assert_string_equal(rig.findings, "");
    }
    rig_power_on("st7796");
    assert_int_equal(answer_to(0xD3, 4), 0x007796 << 7);
    rig_power_on("ili9341");
    for (unsigned n = 1; n <= 3; n++) {
        drive("c:D9 d:1%u", n);
        assert_int_equal(answer_to(0xD3, 1), 0x009341U >> (24 - 8 * n) & 0xFF);
    }
}

TEST(the_status_follows_the_commands)
{
    rig_power_on("st7789");
    assert_int_equal(answer_to(0x0A, 1), 0x08);
    assert_int_equal(answer_to(0x0C, 1), 0x06);
    assert_int_equal(answer_to(0x09, 5), UINT64_C(0x00610000) << 7);
    drive("c:11 120ms c:29 c:36 d:A8 c:3A d:55");
    assert_int_equal(answer_to(0x0A, 1), 0x9C);
    assert_int_equal(answer_to(0x0B, 1), 0xA8);
    assert_int_equal(answer_to(0x0C, 1), 0x55);
    assert_int_equal(answer_to(0x09, 5), UINT64_C(0xD4530400) << 7);
    drive("c:39 c:12 c:21 c:35 d:00");
    assert_int_equal(answer_to(0x0A, 1), 0xF4);
    assert_int_equal(answer_to(0x0D, 1), 0x20);
    assert_int_equal(answer_to(0x0E, 1), 0x80);
    assert_int_equal(answer_to(0x0F, 1), 0xC0);
}

TEST(memory_is_read_at_18_bits_through_the_window)
{
    rig_ready("ili9341");
    drive("c:36 d:28");
    open_window(5, 9, 1, 3);
    drive("d:F80007E0001F");
    assert_int_equal(answer_to(0x2E, 7), 0x00FC000000FC00);
    assert_int_equal(answer_to(0x3E, 7), 0x000000FCFC0000);
    assert_int_equal(status().pixels, 3);
    assert_string_equal(rig.findings, "");

    rig_ready("st7735");
    drive("c:2C d:F81F0000");
    assert_int_equal(answer_to(0x2E, 5), UINT64_C(0xFC00FC) << 7);
}

TEST(the_clocks_of_a_read_are_no_writes_however_many)
{
    rig_ready("st7789");
    drive("rs=0 cs=0 1us s:04 1us sck=1 1us sck=0 1us");
    assert_int_equal(clock_in(3), 0x858552);
    drive("s:281001 1us cs=1");
    assert_true(status().lit);
    assert_string_equal(rig.findings, "");
}

TEST(with_no_cs_a_command_after_the_answer_ends_the_read)
{
    rig_power_on("st7735");
    drive("s:0A");
    assert_int_equal(clock_in(1), 0x08);
    drive("s:11 120ms s:29");
    assert_true(status().lit);
}

TEST(cs_inside_a_byte_drops_only_that_byte)
{
    rig_ready("st7789");
    drive("c:2C d:F8 cs=0 1us sck=1 1us sck=0 1us d:1F");
    assert_int_equal(glass(0, 0), RED | BLUE);
    assert_int_equal(fired("bus.partial-byte"), 1);
}

TEST(three_wires_carry_rs_as_the_first_of_nine_bits)
{
    rig_power_on("st7789");
    assert_int_equal(vp_panel_set(rig.panel, "bus.wires", "3"), VP_OK);
    drive("%s", rig_init_of("st7789"));
    /* 0 2C, 1 F8, 1 00, 1 00, 1 1F and three NOPs, packed into nine bytes */
    drive("cs=0 1us s:167E201008F8000000 1us cs=1 1us");
    assert_true(glass(0, 0) == RED && glass(1, 0) == BLUE);
    drive("cs=0 1us mosi=0 1us sck=1 1us sck=0 s:DB");
    assert_int_equal(clock_in(1), 0x85);
    drive("1us cs=1 c:28");
    assert_false(status().lit);
    assert_string_equal(rig.findings, "");
}

TEST(a_lone_first_rise_after_reset_is_no_bit_but_a_whole_pulse_is)
{
    rig_power_on("st7789");
    drive("reset=0 1ms reset=1 120ms sck=1 5us s:11 120ms s:29");
    assert_true(status().lit);
    assert_string_equal(rig.findings, "");

    rig_power_on("st7789");
    drive("reset=0 1ms reset=1 120ms sck=1 125ns sck=0 5us s:11 120ms s:29 1ms");
    assert_false(status().lit);
    assert_contains(cause(), "1 bit out of step");
    drive("reset=0 sck=1 1ms reset=1 120ms s:11 120ms s:29");
    assert_true(status().lit);
}

/* MOSI has its first bit before the clock falls, and takes each next one as the clock rises. */
static void send_in_mode_2(unsigned byte, uint32_t others)
{
    for (int half = -1; half < 16; half++) {
        uint32_t mosi = byte << (half + 1) / 2 & 0x80 ? VP_PIN_MOSI : 0;
        vp_edge edge = {rig.now_ps += VP_NS(500), 0, others | mosi | (half % 2 ? VP_PIN_SCK : 0U)};
        vp_panel_edges(rig.panel, &edge, 1);
    }
    drive("1us");
}

TEST(mode_2_takes_mosi_from_before_the_rise_from_the_first_bit_on)
{
    static const char *const starts[] = {"sck=1 reset=0 1ms reset=1", "reset=0 1ms reset=1 sck=1"};
    static const unsigned codes[] = {0x36, 0xBB, 0x51};
    static const char *const names[] = {"MADCTL", "VCOMS", "WRDISBV"};
    for (size_t i = 0; i < 2 * VP_COUNT(codes); i++) {
        rig_power_on("st7789");
        drive("%s 120ms", starts[i % 2]);
        send_in_mode_2(codes[i / 2], VP_PIN_RESET);
        send_in_mode_2(0x68, VP_PIN_RESET | VP_PIN_RS);
        assert_int_equal(reg(names[i / 2]), 0x68);
        assert_int_equal(status().warnings, fired("dcs.reported"));
    }
}

RUN_TESTS(T(the_id_comes_after_one_dummy_clock_and_its_bytes_after_none),
          T(the_status_follows_the_commands), T(memory_is_read_at_18_bits_through_the_window),
          T(the_clocks_of_a_read_are_no_writes_however_many),
          T(with_no_cs_a_command_after_the_answer_ends_the_read),
          T(cs_inside_a_byte_drops_only_that_byte),
          T(three_wires_carry_rs_as_the_first_of_nine_bits),
          T(a_lone_first_rise_after_reset_is_no_bit_but_a_whole_pulse_is),
          T(mode_2_takes_mosi_from_before_the_rise_from_the_first_bit_on))
