/* A firmware file, read into memory. simavr's own loaders trust their input; these do not. */
#ifndef VP_IMAGE_H
#define VP_IMAGE_H

#include "frontend/avr/part/stacks.h"
#include "frontend/base/source/source.h"

enum {
    VP_MAX_FLASH_BYTES = 256 * 1024,
    VP_MAX_EEPROM_BYTES = 8 * 1024
};

typedef struct vp_image {
    uint8_t flash[VP_MAX_FLASH_BYTES];
    uint8_t eeprom[VP_MAX_EEPROM_BYTES];
    uint32_t flash_start, flash_end, eeprom_end;
    uint32_t eeprom_file_end; /* of the bytes that --eeprom gave */
    /* As far as the file says */
    char mcu[64];
    uint32_t cpu_hz;
    uint32_t vcc, avcc, aref; /* in millivolts */
    uint16_t console_register;
} vp_image;

vp_image *vp_image_new(void);

/* Each then lays the file of --eeprom over the EEPROM. */
bool vp_image_read_elf(vp_image *image, vp_source *source, vp_stacks *stacks);
bool vp_image_read_hex(vp_image *image, vp_source *source);

#endif
