/* See lzs.h. The headings are those of docs/signal.md.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#include "lzs.h"

enum { HEADER, CODES, PADDING, CHECK, FIELDS, COMPLETE };
enum { GROUP = 4, WORD = 4, MOST_GROUPS = 1024, MOST_FIELD_BYTES = 1552, TRAILER_BITS = 5, ENDS = 16 };

/* A sample */

static int32_t as_signed(const struct lzs *s, uint32_t value)
{
    uint32_t sign = UINT32_C(1) << (s->width - 1);
    return value & sign ? -(int32_t)(~value & (sign - 1)) - 1 : (int32_t)(value & (sign - 1));
}

static int32_t earlier(const struct lzs *s, unsigned back)
{
    unsigned kept = 3u * s->channels;
    return s->differences[(s->difference_at + kept - back) % kept];
}

static unsigned field_width(const struct lzs *s, unsigned class_)
{
    unsigned level = s->levels[s->level_at], k = level < 4 ? 0 : (level + 24) >> 4;
    if (k > s->width - 2u)
        k = s->width - 2u;
    return class_ == 3 ? s->width : class_ == 2 ? k + 1 : k;
}

static uint32_t restore(struct lzs *s, uint32_t folded)
{
    int64_t sum = 4 + (int64_t)s->weights[3] * earlier(s, 1);
    for (unsigned i = 0; i < 3; i++)
        sum += (int64_t)s->weights[i] * earlier(s, (i + 1) * s->channels);
    uint32_t residual = folded & 1 ? ~(folded >> 1) : folded >> 1;
    int32_t difference = as_signed(s, residual + (uint32_t)((uint64_t)sum >> 3));
    uint32_t sample = s->last[s->channel] += (uint32_t)difference;
    unsigned length = 0;
    for (; folded; folded >>= 1)
        length++;
    s->differences[s->difference_at] = difference;
    s->levels[s->level_at] = (uint16_t)(7u * s->levels[s->level_at] / 8 + 2 * length);
    s->difference_at = (uint16_t)((s->difference_at + 1u) % (3u * s->channels));
    s->level_at = (uint16_t)((s->level_at + 1u) % s->lag);
    s->channel = (uint16_t)((s->channel + 1u) % s->channels);
    return sample << s->zero_bits;
}

/* A segment */

static void take_groups(void *context, const uint8_t *bytes, size_t length)
{
    struct lzs *s = context;
    for (size_t i = 0; i < length && s->group_count <= MOST_GROUPS; i++, s->group_count++)
        if (s->group_count < MOST_GROUPS)
            s->groups[s->group_count] = bytes[i];
}

static unsigned class_at(const struct lzs *s, unsigned place)
{
    return (unsigned)s->groups[place / GROUP] >> 2 * (place % GROUP) & 3u;
}

static void put_sample(struct lzs *s, unsigned place, uint32_t sample)
{
    for (unsigned i = 0; i < s->bytes; i++)
        s->samples[place * s->bytes + (s->is_big ? s->bytes - 1u - i : i)] = (uint8_t)(sample >> 8 * i);
}

static enum lzr_status use_trailer(struct lzs *s)
{
    unsigned tail = s->trailer >> 2 & 3u, places = (s->trailer & 3u) + (tail > 0), all = GROUP * (unsigned)s->group_count;
    unsigned absent = (GROUP - places) % GROUP;
    if (tail >= (s->trailer & ENDS ? s->bytes : 1u) || (places > 0 && all == 0) || all - absent < s->first_place)
        return LZR_BAD_CODE;
    s->place = s->first_place;
    s->last_place = (uint16_t)(all - absent);
    for (unsigned place = 0; place < all; place++) {
        if ((place < s->place || place >= s->last_place) && class_at(s, place) != 0)
            return LZR_BAD_CODE;
        put_sample(s, place, 0);
    }
    return LZR_OK;
}

static enum lzr_status end_segment(struct lzs *s)
{
    unsigned tail = s->trailer >> 2 & 3u, start = (unsigned)s->first_place * s->bytes;
    unsigned filling = tail ? s->bytes - tail : 0, end = (unsigned)s->last_place * s->bytes - filling;
    s->crc = lzr_crc(s->crc, s->samples, (size_t)GROUP * s->group_count * s->bytes);
    if ((s->crc ^ s->trailer) != s->check || end < start)
        return LZR_BAD_CHECK;
    s->marks.position += end - start;
    s->sink(s->context, s->samples + start, end - start);
    s->part = s->trailer & ENDS ? COMPLETE : CODES;
    s->first_place = s->trailer & 3u;
    s->group_count = s->field_bytes = s->pending_count = 0;
    return LZR_OK;
}

/* Restores each sample whose field has come. */
static enum lzr_status read_fields(struct lzs *s)
{
    for (; s->place < s->last_place; s->place++) {
        unsigned class_ = class_at(s, s->place), width = field_width(s, class_);
        if (width > s->pending_count)
            return s->field_bytes < MOST_FIELD_BYTES ? LZR_OK : LZR_BAD_CODE;
        uint64_t top = UINT64_C(1) << width;
        put_sample(s, s->place, restore(s, (uint32_t)((s->pending & (top - 1)) | (class_ == 1 || class_ == 2 ? top : 0))));
        s->pending >>= width;
        s->pending_count = (uint8_t)(s->pending_count - width);
    }
    if (s->in_word != 0)
        return LZR_OK;
    return s->pending == 0 ? end_segment(s) : LZR_BAD_CODE;
}

static enum lzr_status read_segment(struct lzs *s, uint8_t byte)
{
    s->in_word = (uint8_t)((s->in_word + 1) % WORD);
    if (s->part == CODES) {
        if (lzr_feed(&s->codes, byte) != LZR_OK || s->group_count > MOST_GROUPS)
            return LZR_BAD_CODE;
        if (!lzr_take_trailer(&s->codes, &s->trailer))
            return LZR_OK;
        s->part = s->in_word == 0 ? CHECK : PADDING;
        return use_trailer(s);
    }
    if (s->part == PADDING) {
        s->part = s->in_word == 0 ? CHECK : PADDING;
        return byte == 0 ? LZR_OK : LZR_BAD_CODE;
    }
    if (s->part == CHECK) {
        s->check = s->check >> 8 | (uint32_t)byte << 24;
        if (s->in_word != 0)
            return LZR_OK;
        s->part = FIELDS;
    } else {
        s->pending |= (uint64_t)byte << s->pending_count;
        s->pending_count = (uint8_t)(s->pending_count + 8);
        s->field_bytes++;
    }
    return read_fields(s);
}

/* The stream */

static uint32_t word_at(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static int is_lowest_terms(uint32_t frames, uint32_t seconds)
{
    int is_zero = frames == 0 || seconds == 0;
    while (seconds != 0) {
        uint32_t rest = frames % seconds;
        frames = seconds;
        seconds = rest;
    }
    return !is_zero && frames == 1;
}

/* Looks at the bytes that have been taken, and starts the stream if they are all of a header. */
static enum lzr_status read_header(struct lzs *s)
{
    const uint8_t *header = s->header;
    if (header[0] != 0x1f || (s->taken > 1 && header[1] != 0x4c))
        return LZR_BAD_HEADER;
    if (s->taken < 12)
        return LZR_OK;
    s->bytes = header[3] & 0xcf;
    s->is_big = header[3] >> 5 & 1;
    s->channels = (uint16_t)(header[4] | header[5] << 8);
    s->zero_bits = header[6];
    if (header[2] < 10 || header[2] > 12 || s->bytes < 1 + s->is_big || s->bytes > 4 || s->channels < 1 || s->channels > 1024
        || s->zero_bits + 2 > 8 * s->bytes || header[7] > 1)
        return LZR_BAD_HEADER;
    for (unsigned i = 0; i < 4; i++) {
        int weight = header[8 + i] - (header[8 + i] & 128) * 2;
        if (weight < -16 || weight > 16)
            return LZR_BAD_HEADER;
        s->weights[i] = (int8_t)weight;
    }
    if (header[7] && s->taken < 20)
        return LZR_OK;
    if (header[7] && !is_lowest_terms(word_at(header + 12), word_at(header + 16)))
        return LZR_BAD_HEADER;
    if (header[2] > LZR_BITS || s->channels > LZS_CHANNELS)
        return LZR_TOO_WIDE;

    s->width = (uint8_t)(8 * s->bytes - s->zero_bits);
    s->lag = (uint16_t)((s->channels + 7) / s->channels * s->channels);
    for (unsigned i = 0; i < s->lag; i++)
        s->levels[i] = (uint16_t)(8 * s->width);
    s->crc = lzr_crc(0, header, header[7] ? 20 : 12);
    s->part = CODES;
    lzr_start_codes(&s->codes, header[2], TRAILER_BITS, take_groups, s);
    return LZR_OK;
}

void lzs_start(struct lzs *s, lzr_sink *sink, void *context)
{
    for (size_t i = 0; i < sizeof *s; i++)
        ((unsigned char *)s)[i] = 0;
    s->sink = sink;
    s->context = context;
}

uint64_t lzs_position(const struct lzs *s)
{
    return s->marks.position;
}

/* Forgets all but the marks. */
static void start_again(struct lzs *s)
{
    struct lzr_marks marks = s->marks;
    lzs_start(s, s->sink, s->context);
    s->marks = marks;
    s->marks.is_last = s->marks.taken = 0;
}

void lzs_seek(struct lzs *s)
{
    start_again(s);
    s->seeking = 1;
}

enum lzr_status lzs_feed(struct lzs *s, uint8_t byte)
{
    if (s->status != LZR_OK || (s->part == COMPLETE && (byte == 0x00 || byte == 0xff)))
        return s->status;
    if (s->part == COMPLETE)
        start_again(s);
    if (s->part != HEADER)
        return s->status = read_segment(s, byte);
    if (s->marks.taken > 0 || (s->taken == 1 && byte == 0x61)) {
        enum lzr_status status = lzr_read_mark(&s->marks, byte);
        s->taken = 0;
        if (status == LZR_BAD_MARK && s->seeking)
            return LZR_OK;
        if (s->marks.taken == 0)
            s->part = COMPLETE;
        return s->status = status;
    }
    s->header[s->taken++] = byte;
    while (s->taken > 0 && (s->status = read_header(s)) != LZR_OK && s->seeking) {
        s->status = LZR_OK;
        s->taken--;
        for (unsigned i = 0; i < s->taken; i++)
            s->header[i] = s->header[i + 1];
    }
    /* A false header may have held a true one, and the first bytes after it. */
    for (unsigned i = s->header[7] ? 20 : 12; s->part != HEADER && i < s->taken && s->status == LZR_OK; i++)
        s->status = read_segment(s, s->header[i]);
    return s->status;
}

enum lzr_status lzs_finish(const struct lzs *s)
{
    int is_cut = s->part != COMPLETE || (s->marks.is_last && !s->marks.is_closing);
    return s->status == LZR_OK && is_cut ? LZR_BAD_CHECK : s->status;
}
