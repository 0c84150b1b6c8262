/* The bytes of a text trace: hex tokens such as EF90, 0xEF90 or FFFF*100. */
#ifndef VP_TOKENS_H
#define VP_TOKENS_H

#include "emu/bus/sender.h"
#include "frontend/base/alloc.h"
#include "frontend/formats/parse/statement.h"

typedef struct vp_token {
    uint32_t size, repeats;
} vp_token;

/* Zero it to start. */
typedef struct vp_tokens {
    VP_ARRAY(vp_token) list;
    VP_ARRAY(uint8_t) bytes; /* of each token once, end to end */
    uint64_t total;          /* of bytes, with the repeats */
} vp_tokens;

const char *vp_without_0x(const char *word);

/* Adds the rest of the statement. */
bool vp_tokens_parse(vp_tokens *tokens, vp_statement *statement, vp_error *error);

/* Gives up once `*stopped` is set. */
void vp_tokens_send(const vp_tokens *tokens, vp_sender *sender, const bool *stopped);

void vp_tokens_clear(vp_tokens *tokens);
void vp_tokens_free(vp_tokens *tokens);

#endif
