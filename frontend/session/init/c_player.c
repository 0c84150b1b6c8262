#include "frontend/session/init/c_player.h"

static const char row_macros[] =
    "enum { OP_END, OP_CMD, OP_DATA, OP_FILL, OP_WAIT, OP_PAUSE, OP_RESET };\n"
    "\n"
    "#define BYTE_OF(n, shift) (uint8_t)((uint32_t)(n) >> (shift) & 0xFFu)\n"
    "#define NUMBER(n) BYTE_OF(n, 24), BYTE_OF(n, 16), BYTE_OF(n, 8), BYTE_OF(n, 0)\n"
    "\n"
    "#define LCD_CMD(count) OP_CMD, count   /* a new transfer, with this many command bytes */\n"
    "#define LCD_DATA(count) OP_DATA, count /* this many data bytes */\n"
    "#define LCD_FILL(times, count) OP_FILL, NUMBER(times), count /* the same, repeated */\n"
    "#define LCD_WAIT_US(us) OP_WAIT, NUMBER(us)   /* ends the transfer, and waits */\n"
    "#define LCD_PAUSE_US(us) OP_PAUSE, NUMBER(us) /* waits inside a transfer */\n"
    "#define LCD_RESET(level) OP_RESET, level\n"
    "#define LCD_END OP_END\n"
    "\n"
    "#ifdef __AVR__ /* where a const table would be copied into RAM */\n"
    "#include <avr/pgmspace.h>\n"
    "#define IN_FLASH PROGMEM\n"
    "#define READ_BYTE(at) pgm_read_byte(at)\n"
    "#else\n"
    "#define IN_FLASH\n"
    "#define READ_BYTE(at) (*(at))\n"
    "#endif\n";

static const char player[] =
    "static uint32_t read_number(const uint8_t *at)\n"
    "{\n"
    "    uint32_t number = 0;\n"
    "    for (uint8_t i = 0; i < 4; i++)\n"
    "        number = number << 8 | READ_BYTE(at + i);\n"
    "    return number;\n"
    "}\n"
    "\n"
    "void lcd_init(void)\n"
    "{\n"
    "    const uint8_t *at = lcd_init_table;\n"
    "    end_transfer();\n"
    "    for (uint8_t op = READ_BYTE(at++); op != OP_END; op = READ_BYTE(at++)) {\n"
    "        uint32_t number = 1;\n"
    "        if (op == OP_FILL || op == OP_WAIT || op == OP_PAUSE) {\n"
    "            number = read_number(at);\n"
    "            at += 4;\n"
    "        }\n"
    "        if (op == OP_CMD || op == OP_WAIT || op == OP_RESET)\n"
    "            end_transfer();\n"
    "        if (op == OP_WAIT || op == OP_PAUSE) {\n"
    "            lcd_wait_us(number);\n"
    "        } else if (op == OP_RESET) {\n"
    "            lcd_set_reset(READ_BYTE(at++));\n"
    "        } else {\n"
    "            uint8_t count = READ_BYTE(at++);\n"
    "            while (number--) {\n"
    "                for (uint8_t i = 0; i < count; i++)\n"
    "                    put_byte(op == OP_CMD ? OP_CMD : OP_DATA, READ_BYTE(at + i));\n"
    "            }\n"
    "            at += count;\n"
    "        }\n"
    "    }\n"
    "    end_transfer();\n"
    "}\n";

void vp_write_c_declarations(const vp_framing *framing, FILE *out)
{
    fputs("#include <stdint.h>\n\n/* You supply these. Each returns only when it is done. */\n",
          out);
    if (framing->kind == VP_FRAMING_I2C) {
        fputs(
            "void lcd_i2c_start(uint8_t address); /* START, and this 7-bit address for a write */\n"
            "void lcd_i2c_stop(void);\n",
            out);
    } else {
        fputs("void lcd_set_cs(uint8_t level); /* with 100 ns before and after the edge */\n", out);
    }
    if (vp_framing_has_rs_pin(framing))
        fputs("void lcd_set_rs(uint8_t level); /* also called D/C or A0 */\n", out);
    fputs(framing->kind == VP_FRAMING_NINTH_BIT
              ? "void lcd_send9(uint16_t word); /* 9 bits, the highest first */\n"
              : "void lcd_send(uint8_t byte); /* the highest bit first */\n",
          out);
    fputs("void lcd_set_reset(uint8_t level);\n"
          "void lcd_wait_us(uint32_t us);\n"
          "\n"
          "/* Call this, with the pins set up as outputs and RESET high. */\n"
          "void lcd_init(void);\n"
          "\n",
          out);
    fputs(row_macros, out);
}

static void write_i2c_bytes(unsigned address, FILE *out)
{
    fprintf(out,
            "static uint8_t sent; /* in this transfer */\n"
            "\n"
            "static void end_transfer(void)\n"
            "{\n"
            "    if (sending)\n"
            "        lcd_i2c_stop();\n"
            "    sending = 0;\n"
            "}\n"
            "\n"
            "static void put_byte(uint8_t kind, uint8_t byte)\n"
            "{\n"
            "    if (kind != sending || sent == 30) { /* some I2C libraries hold only 32 bytes */\n"
            "        end_transfer();\n"
            "        lcd_i2c_start(0x%02X);\n"
            "        lcd_send(kind == OP_CMD ? 0x00 : 0x%02X); /* the control byte */\n"
            "        sent = 0;\n"
            "    }\n"
            "    lcd_send(byte);\n"
            "    sent++;\n",
            address, (unsigned)VP_CONTROL_DATA);
}

static void write_spi_bytes(const vp_framing *framing, FILE *out)
{
    fputs("\nstatic void end_transfer(void)\n"
          "{\n"
          "    lcd_set_cs(1);\n"
          "    sending = 0;\n"
          "}\n"
          "\n"
          "static void put_byte(uint8_t kind, uint8_t byte)\n"
          "{\n",
          out);
    if (framing->kind == VP_FRAMING_NINTH_BIT) {
        fputs("    if (!sending)\n"
              "        lcd_set_cs(0);\n"
              "    lcd_send9((uint16_t)(kind == OP_CMD ? byte : 0x100 | byte));\n",
              out);
    } else if (framing->kind == VP_FRAMING_START_BYTE) {
        fprintf(out,
                "    if (kind != sending) {\n"
                "        end_transfer();\n"
                "        lcd_set_cs(0);\n"
                "        lcd_send(kind == OP_CMD ? 0x%02X : 0x%02X); /* the start byte */\n"
                "    }\n"
                "    lcd_send(byte);\n",
                vp_framing_start_byte(framing, VP_TRANSFER_COMMAND),
                vp_framing_start_byte(framing, VP_TRANSFER_DATA));
    } else {
        fprintf(out,
                "    if (kind != sending) {\n"
                "        lcd_set_rs(kind == OP_CMD ? %d : %d);\n"
                "        lcd_set_cs(0);\n"
                "    }\n"
                "    lcd_send(byte);\n",
                framing->command_rs, !framing->command_rs);
    }
}

void vp_write_c_player(const vp_framing *framing, unsigned i2c_address, FILE *out)
{
    fputs("static uint8_t sending; /* OP_CMD or OP_DATA inside a transfer, else 0 */\n", out);
    if (framing->kind == VP_FRAMING_I2C)
        write_i2c_bytes(i2c_address, out);
    else
        write_spi_bytes(framing, out);
    fputs("    sending = kind;\n}\n\n", out);
    fputs(player, out);
}
