/* A decoder for lzwcam's signal format, in C99, written from docs/signal.md. It needs lzr.c, which reads its codes.
 * It allocates nothing, calls nothing else, and takes its input a byte at a time.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#ifndef LZS_H
#define LZS_H

#include "lzr.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The most channels that it takes. The state has 18 bytes for each, 17 kB for a segment, and a struct lzr. */
#ifndef LZS_CHANNELS
#define LZS_CHANNELS 1024
#endif

/* All of it is private. */
struct lzs {
    lzr_sink *sink;
    void *context;
    struct lzr_marks marks;
    enum lzr_status status;
    uint8_t part, seeking, taken, header[20];
    uint8_t bytes, is_big, zero_bits, width, trailer, first_place, in_word, pending_count;
    int8_t weights[4];
    uint16_t channels, lag, channel, level_at, difference_at;
    uint16_t group_count, place, last_place, field_bytes;
    uint32_t crc, check;
    uint64_t pending;
    uint32_t last[LZS_CHANNELS];
    int32_t differences[3 * LZS_CHANNELS];
    uint16_t levels[LZS_CHANNELS < 16 ? 16 : LZS_CHANNELS];
    uint8_t groups[1024], samples[4096 * 4];
    struct lzr codes;
};

/* The sink gets the bytes of each segment, once they have passed their check. So it never gets a wrong one. */
void lzs_start(struct lzs *state, lzr_sink *sink, void *context);

/* These are as their namesakes in lzr.h. LZR_TOO_WIDE also stands for more than LZS_CHANNELS. */
enum lzr_status lzs_feed(struct lzs *state, uint8_t byte);
void lzs_seek(struct lzs *state);
uint64_t lzs_position(const struct lzs *state);
enum lzr_status lzs_finish(const struct lzs *state);

#ifdef __cplusplus
}
#endif

#endif
