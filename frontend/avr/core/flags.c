#include "frontend/avr/core/flags.h"

DEFINE_FIFO(avr_int_vector_p, avr_int_pending);

/* simavr would leave the vector in its queue. With interrupts off, that fills up, and others are
 * then lost. */
static void withdraw(avr_t *avr, avr_int_vector_t *vector)
{
    vector->pending = 0;
    avr_int_pending_t *queue = &avr->interrupts.pending;
    for (unsigned left = avr_int_pending_get_read_size(queue); left > 0; left--) {
        avr_int_vector_t *next = avr_int_pending_read(queue);
        if (next != vector)
            avr_int_pending_write(queue, next);
    }
    if (avr->interrupt_state > 0 && avr_int_pending_isempty(queue))
        avr->interrupt_state = 0;
}

void vp_flag_update(avr_t *avr, avr_int_vector_t *vector)
{
    bool due = avr_regbit_get(avr, vector->enable) && avr_regbit_get(avr, vector->raised);
    if (due && !vector->pending)
        avr_raise_interrupt(avr, vector);
    else if (!due && vector->pending)
        withdraw(avr, vector);
}

void vp_flag_set(avr_t *avr, avr_int_vector_t *vector, bool set)
{
    uint8_t *flags = &avr->data[vector->raised.reg];
    unsigned mask = 1U << vector->raised.bit;
    *flags = (uint8_t)(set ? *flags | mask : *flags & ~mask);
    vp_flag_update(avr, vector);
}

void vp_flag_forget(avr_t *avr, avr_int_vector_t *vector)
{
    withdraw(avr, vector);
    avr_int_table_t *table = &avr->interrupts;
    uint8_t kept = 0;
    for (unsigned i = 0; i < table->running_ptr; i++) {
        if (table->running[i] != vector)
            table->running[kept++] = table->running[i];
    }
    table->running_ptr = kept;
}
