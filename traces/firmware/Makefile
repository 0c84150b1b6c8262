# make demo.elf, or make card-ls020.elf MCU=atmega328p DEFINES=-DBIT_BANG
MCU ?= atmega128
CFLAGS = -mmcu=$(MCU) -DF_CPU=16000000UL $(DEFINES) -std=gnu11 -Os -gdwarf-2 -Wall -Wextra \
         -fdebug-prefix-map=$(VPATH)=
LDFLAGS = -Wl,--section-start=.mmcu=0x910000
VPATH := $(dir $(lastword $(MAKEFILE_LIST)))
LINK = avr-gcc $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^)
COMMON = bus.c clock.c bus.h lcd.h

all: demo.elf card-ls020.elf card-lph88.elf card-l2f50.elf card-sed1565.elf card-st7735.elf \
     card-ssd1306.elf logged.elf

demo.elf: demo.c ls020.c $(COMMON)
	$(LINK)

# The header is in the source tree, or installed beside vpanel.h.
logged.elf: logged.c ls020.c clock.c bus.h lcd.h $(wildcard $(VPATH)../../frontend/logger/*.h)
	$(LINK) -I$(VPATH)../../frontend/logger -idirafter $(VPATH)../../../../include

card-%.elf: card.c %.c $(COMMON)
	$(LINK)

.PHONY: all
