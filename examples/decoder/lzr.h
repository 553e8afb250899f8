/* A decoder for lzwcam's recycle format, in C99, written from docs/recycle.md.
 * It allocates nothing, calls nothing, and takes its input a byte at a time.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#ifndef LZR_H
#define LZR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The widest code that it takes. The state is some 4.6 kB at 10 bits, and 17 kB at 12. */
#ifndef LZR_BITS
#define LZR_BITS 12
#endif

/* The values up to 7 are those of the cores' error_code. */
enum lzr_status {
    LZR_OK = 0,
    LZR_BAD_HEADER = 1,
    LZR_BAD_CODE = 2,
    LZR_TOO_WIDE = 3,
    LZR_BAD_CHECK = 6,
    LZR_BAD_SAMPLE = 7,
    /* A mark is ahead of the bytes before it; or it is damaged. */
    LZR_DROPPED = 9,
    LZR_BAD_MARK = 10
};

/* Receives each string, or each sample. No byte is sure to be right until lzr_finish says so. */
typedef void lzr_sink(void *context, const uint8_t *bytes, size_t length);

struct lzr_slot {
    uint16_t prefix;
    uint8_t byte;
    unsigned count : 2;
    unsigned valid : 1;
};

struct lzr_step {
    uint16_t victim; /* 0 for none */
    uint16_t prefix;
    uint8_t byte, row, taken;
};

struct lzr_marks {
    uint64_t position;
    uint8_t has_origin, is_closing, is_last, taken, bytes[15];
};

/* All of it is private. */
struct lzr {
    lzr_sink *sink;
    void *context;
    struct lzr_marks marks;
    enum lzr_status status;
    uint8_t part, taken, bits, has_row, delta, has_prefix, is_end, number, trailer_bits;
    uint8_t pending_count, history_at;
    uint16_t last, before_last;
    uint32_t pending, row_length, place, crc;
    int8_t echo[3], literal[3];
    uint8_t width, channels, channel, is_big, is_logic, held_count;
    uint8_t history[64], held[6], seeking, header[8];
    struct lzr_step steps[8];
    struct lzr_slot slots[1 << LZR_BITS];
};

void lzr_start(struct lzr *state, lzr_sink *sink, void *context);

/* Takes the next byte of a stream, or of several joined, with or without marks. Padding of 00 or ff after a stream is
 * skipped. After an error it takes no more, until lzr_seek. */
enum lzr_status lzr_feed(struct lzr *state, uint8_t byte);

/* After an error, or before the first byte of a link that is running already: drops the stream, and has lzr_feed
 * skip all up to the next header. It keeps no input, so it misses a header that came before the error showed. */
void lzr_seek(struct lzr *state);

/* Whether the last stream has passed its check, so that all its bytes are right. */
int lzr_is_checked(const struct lzr *state);

/* Where in the sensor's bytes the next byte for the sink belongs. After a gap it is right again from the next mark on. */
uint64_t lzr_position(const struct lzr *state);

/* Says that the input is over. LZR_OK means that every stream was whole, and passed its check. */
enum lzr_status lzr_finish(const struct lzr *state);

/* The rest is for lzs.c. */

/* gzip's CRC-32 of some more bytes, from that of those before them, or from 0. */
uint32_t lzr_crc(uint32_t crc, const uint8_t *bytes, size_t length);

/* Takes a byte of a mark, from its second on. Once the mark is whole, or bad, `taken` is 0 again. */
enum lzr_status lzr_read_mark(struct lzr_marks *marks, uint8_t byte);

/* Has lzr_feed read bare codes, with so many bits and then padding after each ESC. */
void lzr_start_codes(struct lzr *state, unsigned bits, unsigned trailer_bits, lzr_sink *sink, void *context);

/* Whether the last byte has completed such padding. If so it gives those bits, and more codes may follow. */
int lzr_take_trailer(struct lzr *state, uint8_t *trailer);

#ifdef __cplusplus
}
#endif

#endif
