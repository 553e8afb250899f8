/* See lzr.h. The headings are those of docs/recycle.md.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#include "lzr.h"

enum { HEADER, CODES, KIND, PADDING, CHECK, COMPLETE };
enum { ROWS = 256, LONGEST = 256, DELAY = 8 };

static void pass_on(struct lzr *s, const uint8_t *bytes, size_t length)
{
    s->marks.position += length;
    s->sink(s->context, bytes, length);
}

/* The table */

static uint8_t row_of(uint16_t prefix, uint8_t byte)
{
    unsigned mixed = (prefix ^ byte ^ 0x5bu) & 0xffu;
    for (int i = 0; i < 8; i++)
        mixed = mixed << 1 ^ (mixed & 0x80u ? 0x11du : 0u);
    return (uint8_t)(mixed ^ byte);
}

static unsigned escape(const struct lzr *s)
{
    return (1u << s->bits) - 1;
}

/* A step */

static uint16_t choose_victim(struct lzr *s, uint8_t row)
{
    unsigned victim = 0, ones = 0;
    for (unsigned code = (unsigned)ROWS + row; code < escape(s); code += ROWS) {
        if (s->slots[code].count == 0) {
            s->slots[code].count = 1;
            return (uint16_t)code;
        }
        if (s->slots[code].count == 1 && (ones++ == 0 || s->number % 2 == 1))
            victim = code;
    }
    if (ones == 0 || (ones == 1 && s->number % 16 == 0))
        for (unsigned code = (unsigned)ROWS + row; code < escape(s); code += ROWS)
            if (code != victim)
                s->slots[code].count--;
    return (uint16_t)victim;
}

static void take_step(struct lzr *s, uint8_t first)
{
    struct lzr_step step = {0, s->last, first, row_of(s->last, first), s->has_prefix};
    for (int i = 0; i < DELAY; i++)
        if (s->steps[i].taken && s->steps[i].row == step.row)
            step.taken = 0;
    if (step.taken)
        step.victim = choose_victim(s, step.row);
    s->steps[s->number++ % DELAY] = step;

    step = s->steps[s->number % DELAY];
    if (step.victim) {
        s->slots[step.victim].prefix = step.prefix;
        s->slots[step.victim].byte = step.byte;
        s->slots[step.victim].valid = 1;
    }
}

/* Samples */

/* Adds a difference to its channel's last sample, and gives the sum. */
static void give_number(struct lzr *s, uint32_t difference)
{
    uint8_t *sample = s->history + s->channel * s->width;
    unsigned carry = 0;
    for (unsigned i = 0; i < s->width; i++) {
        uint8_t *byte = sample + (s->is_big ? s->width - 1u - i : i);
        carry += (s->place < (uint32_t)s->channels * s->width ? 0u : *byte) + (difference >> 8 * i & 0xffu);
        *byte = (uint8_t)carry;
        carry >>= 8;
    }
    pass_on(s, sample, s->width);
    if (++s->channel == s->channels)
        s->channel = 0;
    if (s->has_row || s->place < sizeof s->history)
        s->place += s->width;
    if (s->has_row && s->place == s->row_length)
        s->place = 0;
}

static uint32_t number(const uint8_t *bytes, unsigned length, int is_big)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < length; i++)
        value = value << 8 | bytes[is_big ? i : length - 1 - i];
    return value;
}

/* Both use the bytes that are held, if those are all of a number or of a record. */
static enum lzr_status use_number(struct lzr *s)
{
    unsigned lead = s->held[0], length = lead < 240 ? 1u : lead < 253 ? 2u : lead == 254 ? 3u : 1u + s->width;
    if (s->held_count < (s->has_row ? s->width : length))
        return LZR_OK;
    s->held_count = 0;
    if (s->has_row) {
        give_number(s, number(s->held, s->width, s->is_big));
    } else if (lead == 253) {
        return LZR_BAD_SAMPLE;
    } else {
        uint32_t folded = lead < 240 ? lead : number(s->held + 1, length - 1, 0);
        if (length == 2)
            folded |= (lead - 240) << 8;
        give_number(s, folded & 1 ? ~(folded >> 1) : folded >> 1);
    }
    return LZR_OK;
}

static enum lzr_status use_record(struct lzr *s)
{
    const uint8_t *count = s->held + s->width;
    if (s->held_count <= s->width || (s->held_count == s->width + 1 && count[0] >= 128))
        return LZR_OK;
    s->held_count = 0;
    if (count[0] >= 128 && count[1] >= 128)
        return LZR_BAD_SAMPLE;
    for (unsigned i = 0; i < s->width; i++)
        s->history[i] ^= s->held[i];
    unsigned repeats = count[0] < 128 ? count[0] : count[0] - 128u + count[1] * 128u;
    for (unsigned i = 0; i <= repeats; i++)
        pass_on(s, s->history, s->width);
    return LZR_OK;
}

/* At the end of a stream, what is held can only be a tail. */
static enum lzr_status give_tail(struct lzr *s)
{
    unsigned lead = !s->is_logic && !s->has_row, count = s->held_count;
    s->held_count = 0;
    if (count == 0)
        return LZR_OK;
    if (lead ? s->held[0] != 253 || count == 1 : count >= s->width)
        return LZR_BAD_SAMPLE;
    pass_on(s, s->held + lead, count - lead);
    return LZR_OK;
}

/* The delta and the check */

uint32_t lzr_crc(uint32_t crc, const uint8_t *bytes, size_t length)
{
    crc = ~crc;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xedb88320) : 0);
    }
    return ~crc;
}

static void check(struct lzr *s, uint8_t byte)
{
    s->crc = lzr_crc(s->crc, &byte, 1);
}

static enum lzr_status give_samples(struct lzr *s, const uint8_t *coded, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        check(s, coded[i]);
        s->held[s->held_count++] = coded[i];
        if ((s->is_logic ? use_record(s) : use_number(s)) != LZR_OK)
            return LZR_BAD_SAMPLE;
    }
    return LZR_OK;
}

static void give(struct lzr *s, uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (s->delta && s->place >= s->delta)
            bytes[i] = (uint8_t)(bytes[i] + s->history[(s->history_at + 64 - s->delta) % 64]);
        s->history[s->history_at++ % 64] = bytes[i];
        if (s->has_row)
            s->place = s->place + 1 == s->row_length ? 0 : s->place + 1;
        else if (s->place < s->delta)
            s->place++;
        check(s, bytes[i]);
    }
    pass_on(s, bytes, length);
}

/* The codes */

static void score(int8_t *scores, int change, int reach)
{
    int next = scores[0] + change;
    scores[2] = scores[1];
    scores[1] = scores[0];
    scores[0] = (int8_t)(next < -reach ? -reach : next >= reach ? reach - 1 : next);
}

static enum lzr_status use_code(struct lzr *s, uint16_t code)
{
    uint8_t string[LONGEST];
    size_t start = LONGEST - 1;
    uint16_t link = code;
    for (; link >= ROWS; link = s->slots[link].prefix) {
        if (!s->slots[link].valid || start == 0)
            return LZR_BAD_CODE;
        if (s->slots[link].count < 3)
            s->slots[link].count++;
        string[start--] = s->slots[link].byte;
    }
    string[start] = (uint8_t)link;
    take_step(s, string[start]);
    score(s->echo, code == s->before_last ? s->bits - 1 : -1, 32);
    score(s->literal, code < ROWS ? s->bits - 9 : -1, 16);
    s->before_last = s->last;
    s->last = code;
    s->has_prefix = start > 0;
    if (s->width)
        return give_samples(s, string + start, LONGEST - start);
    give(s, string + start, LONGEST - start);
    return LZR_OK;
}

/* Returns the width of the next code, which is more than has come if the code is not all there. */
static unsigned peek_code(const struct lzr *s, uint16_t *code)
{
    unsigned flags = 0, width = s->bits;
    if (s->echo[2] >= 0 && (s->pending >> flags++ & 1)) {
        *code = s->before_last;
        return 1;
    }
    if (s->literal[2] >= 0 && !(s->pending >> flags++ & 1))
        width = 8;
    *code = (uint16_t)(s->pending >> flags & ((1u << width) - 1));
    return flags + width;
}

static enum lzr_status read_fields(struct lzr *s)
{
    while (s->part != CHECK) {
        unsigned width = s->trailer_bits ? s->trailer_bits : 2;
        uint16_t value = (uint16_t)(s->pending & ((1u << width) - 1));
        if (s->part == CODES) {
            width = peek_code(s, &value);
        } else if (s->part == PADDING) {
            width = s->pending_count % 8u;
            value = (uint16_t)(s->pending & ((1u << width) - 1));
        }
        if (width > s->pending_count)
            break;
        s->pending >>= width;
        s->pending_count = (uint8_t)(s->pending_count - width);

        if (s->part == CODES && value == escape(s)) {
            s->part = KIND;
        } else if (s->part == CODES) {
            enum lzr_status status = use_code(s, value);
            if (status != LZR_OK)
                return status;
        } else if (s->part == KIND && (value <= 1 || s->trailer_bits)) {
            s->is_end = (uint8_t)value;
            s->has_prefix = 0;
            s->part = PADDING;
        } else if (s->part == PADDING && value == 0) {
            s->part = s->is_end || s->trailer_bits ? CHECK : CODES;
        } else {
            return LZR_BAD_CODE;
        }
    }
    return LZR_OK;
}

/* The header */

static void read_stage(struct lzr *s, uint8_t byte)
{
    static const struct { uint8_t first, width, is_big; } types[] = {
        {65, 1, 0}, {66, 2, 0}, {68, 4, 0}, {80, 3, 0}, {104, 3, 1}, {128, 2, 0}, {160, 2, 1}, {192, 4, 0}, {208, 4, 1},
    };
    s->delta = byte;
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        int is_logic = types[i].first < 80, channels = byte - types[i].first + 1;
        if (channels >= 1 && (is_logic ? channels == 1 : channels * types[i].width <= 64)) {
            s->delta = 0;
            s->width = types[i].width;
            s->channels = (uint8_t)channels;
            s->is_big = types[i].is_big;
            s->is_logic = (uint8_t)is_logic;
        }
    }
}

static enum lzr_status read_header(struct lzr *s, uint8_t byte)
{
    unsigned at = s->taken++;
    check(s, byte);
    if (at < 2)
        return byte == (at == 0 ? 0x1f : 0x52) ? LZR_OK : LZR_BAD_HEADER;
    if (at == 2) {
        s->bits = byte & 0x7f;
        s->has_row = byte >> 7;
        return LZR_OK;
    }
    if (at == 3)
        read_stage(s, byte);
    else
        s->row_length |= (uint32_t)byte << 8 * (at - 4);
    if (s->bits < 10 || s->bits > 12 || s->delta > 64)
        return LZR_BAD_HEADER;
    if (s->has_row && at < 7)
        return LZR_OK;
    if (s->has_row && (s->row_length == 0 || (s->width ? s->is_logic || s->row_length % s->width : s->delta == 0)))
        return LZR_BAD_HEADER;
    if (!s->width)
        s->crc = 0;
    s->part = CODES;
    s->taken = 0;
    return s->bits > LZR_BITS ? LZR_TOO_WIDE : LZR_OK;
}

void lzr_start(struct lzr *s, lzr_sink *sink, void *context)
{
    for (size_t i = 0; i < sizeof *s; i++)
        ((unsigned char *)s)[i] = 0;
    s->sink = sink;
    s->context = context;
}

void lzr_start_codes(struct lzr *s, unsigned bits, unsigned trailer_bits, lzr_sink *sink, void *context)
{
    lzr_start(s, sink, context);
    s->bits = (uint8_t)bits;
    s->trailer_bits = (uint8_t)trailer_bits;
    s->part = CODES;
}

int lzr_take_trailer(struct lzr *s, uint8_t *trailer)
{
    if (s->part != CHECK)
        return 0;
    *trailer = s->is_end;
    s->part = CODES;
    return 1;
}

/* Marks, from docs/streaming.md */

enum lzr_status lzr_read_mark(struct lzr_marks *m, uint8_t byte)
{
    uint64_t position = 0;
    if (m->taken == 0)
        m->bytes[m->taken++] = 0x1f;
    m->bytes[m->taken++] = byte;
    if (m->taken < sizeof m->bytes && (m->taken != 3 || byte <= 1))
        return LZR_OK;
    m->taken = 0;
    if (m->bytes[2] > 1 || m->bytes[10] > 0x7f || lzr_crc(0, m->bytes, 11) != number(m->bytes + 11, 4, 0))
        return LZR_BAD_MARK;
    for (int i = 10; i > 2; i--)
        position = position << 8 | m->bytes[i];
    int is_ahead = m->has_origin && !m->is_closing && position > m->position;
    m->position = position;
    m->is_closing = m->bytes[2];
    m->has_origin = m->is_last = 1;
    return is_ahead ? LZR_DROPPED : LZR_OK;
}

uint64_t lzr_position(const struct lzr *s)
{
    return s->marks.position;
}

/* Forgets all but the marks. */
static void start_again(struct lzr *s)
{
    struct lzr_marks marks = s->marks;
    lzr_start(s, s->sink, s->context);
    s->marks = marks;
    s->marks.is_last = s->marks.taken = 0;
}

void lzr_seek(struct lzr *s)
{
    start_again(s);
    s->seeking = 1;
}

/* `header` has the last bytes, and a header may start at any of them. */
static void seek(struct lzr *s, uint8_t byte)
{
    unsigned length = s->taken;
    s->header[length++] = byte;
    while (length > 0) {
        enum lzr_status status = LZR_OK;
        s->taken = s->width = s->is_logic = 0;
        s->row_length = 0;
        s->crc = 0;
        unsigned used = 0;
        while (used < length && status == LZR_OK && s->part == HEADER)
            status = read_header(s, s->header[used++]);
        if (status == LZR_OK && used == length)
            return;
        s->part = HEADER;
        length--;
        for (unsigned i = 0; i < length; i++)
            s->header[i] = s->header[i + 1];
    }
    s->taken = 0;
}

int lzr_is_checked(const struct lzr *s)
{
    return s->status == LZR_OK && s->part == COMPLETE;
}

enum lzr_status lzr_feed(struct lzr *s, uint8_t byte)
{
    if (s->status != LZR_OK)
        return s->status;
    if (s->part == COMPLETE && (byte == 0x00 || byte == 0xff))
        return LZR_OK;
    if (s->part == COMPLETE)
        start_again(s);
    if (s->part == HEADER && (s->marks.taken > 0 || (s->taken == 1 && byte == 0x61))) {
        enum lzr_status status = lzr_read_mark(&s->marks, byte);
        s->taken = 0;
        if (status == LZR_BAD_MARK && s->seeking)
            return LZR_OK;
        if (s->marks.taken == 0)
            s->part = COMPLETE;
        return s->status = status;
    }
    if (s->part == HEADER && s->seeking) {
        seek(s, byte);
        return LZR_OK;
    }
    if (s->part == HEADER)
        return s->status = read_header(s, byte);
    s->pending |= (uint32_t)byte << s->pending_count;
    s->pending_count = (uint8_t)(s->pending_count + 8);
    if (s->part != CHECK)
        return s->status = read_fields(s);
    if (s->pending_count == 32) {
        s->part = COMPLETE;
        s->status = s->pending == s->crc ? give_tail(s) : LZR_BAD_CHECK;
    }
    return s->status;
}

enum lzr_status lzr_finish(const struct lzr *s)
{
    int is_cut = s->part != COMPLETE || (s->marks.is_last && !s->marks.is_closing);
    return s->status == LZR_OK && is_cut ? LZR_BAD_CHECK : s->status;
}
