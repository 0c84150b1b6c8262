#include "frontend/formats/parse/tokens.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"

enum {
    CHUNK_BYTES = 32 * 1024,
    MAX_STATEMENT_BYTES = 256 << 20
};

const char *vp_without_0x(const char *word)
{
    return word[0] == '0' && vp_lower(word[1]) == 'x' ? word + 2 : word;
}

static bool parse_token(vp_tokens *tokens, const char *word, vp_error *error)
{
    const char *at = vp_without_0x(word);
    vp_token parsed = {.repeats = 1};
    for (; vp_hex_byte(at) >= 0; at += 2, parsed.size++)
        VP_PUSH(tokens->bytes) = (uint8_t)vp_hex_byte(at);
    if (vp_hex_digit(at[0]) >= 0 && (!at[1] || at[1] == '*'))
        return vp_fail(error, "%s has an odd number of hex digits", vp_quote(word).text);
    if (parsed.size == 0 || (*at && *at != '*'))
        return vp_fail(error, "%s is not hex bytes such as EF90 or FFFF*100", vp_quote(word).text);

    uint64_t repeats = 1;
    if (*at && (!vp_parse_count(at + 1, &repeats) || repeats > MAX_STATEMENT_BYTES)) {
        return vp_fail(error, "%s needs a repeat count within the limit of %d", vp_quote(word).text,
                       MAX_STATEMENT_BYTES);
    }
    parsed.repeats = (uint32_t)repeats;
    VP_PUSH(tokens->list) = parsed;
    tokens->total += parsed.size * repeats;
    return tokens->total <= MAX_STATEMENT_BYTES ||
           vp_fail(error, "the statement passes the limit of 256 MiB at %s", vp_quote(word).text);
}

bool vp_tokens_parse(vp_tokens *tokens, vp_statement *statement, vp_error *error)
{
    for (const char *word = NULL; (word = vp_statement_word(statement));) {
        if (!parse_token(tokens, word, error))
            return false;
    }
    return true;
}

void vp_tokens_send(const vp_tokens *tokens, vp_sender *sender, const bool *stopped)
{
    uint8_t chunk[CHUNK_BYTES];
    const uint8_t *bytes = tokens->bytes.items;
    size_t filled = 0;
    for (size_t i = 0; i < tokens->list.count; bytes += tokens->list.items[i++].size) {
        vp_token next = tokens->list.items[i];
        for (uint32_t repeat = 0; repeat < next.repeats && !*stopped; repeat++) {
            for (uint32_t at = 0; at < next.size; at++) {
                chunk[filled++] = bytes[at];
                if (filled == CHUNK_BYTES) {
                    vp_sender_bytes(sender, chunk, filled);
                    filled = 0;
                }
            }
        }
    }
    if (filled)
        vp_sender_bytes(sender, chunk, filled);
}

void vp_tokens_clear(vp_tokens *tokens)
{
    tokens->total = tokens->list.count = tokens->bytes.count = 0;
}

void vp_tokens_free(vp_tokens *tokens)
{
    free(tokens->list.items);
    free(tokens->bytes.items);
}
