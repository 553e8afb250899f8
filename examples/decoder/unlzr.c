/* A POSIX filter around lzr.c: unlzr < capture.lzr > capture
 * It writes all that it has before it waits for input, so a live pipe shows each segment as it arrives.
 * With -r it goes on at the next header after an error. What a damaged stream gave until then may be wrong.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#define _POSIX_C_SOURCE 200809L

#include "lzr.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef SUFFIX
#define SUFFIX "lzr"
#endif

struct buffer {
    uint8_t bytes[1 << 16];
    size_t length;
};

/* After a read or a write has failed: waits if the stream is only non-blocking, and else gives up. */
static void wait_for(int stream, short event)
{
    struct pollfd wanted = {stream, event, 0};
    if (errno != EAGAIN && errno != EINTR) {
        perror("un" SUFFIX);
        exit(1);
    }
    poll(&wanted, 1, -1);
}

static size_t fill(struct buffer *in)
{
    ssize_t count;
    while ((count = read(STDIN_FILENO, in->bytes, sizeof in->bytes)) < 0)
        wait_for(STDIN_FILENO, POLLIN);
    return in->length = (size_t)count;
}

static void drain(struct buffer *out)
{
    for (size_t done = 0; done < out->length;) {
        ssize_t count = write(STDOUT_FILENO, out->bytes + done, out->length - done);
        if (count < 0)
            wait_for(STDOUT_FILENO, POLLOUT);
        else
            done += (size_t)count;
    }
    out->length = 0;
}

static void keep(void *context, const uint8_t *bytes, size_t length)
{
    struct buffer *out = context;
    if (length > sizeof out->bytes - out->length)
        drain(out);
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
}

int main(int count, char **arguments)
{
    static struct lzr state;
    static struct buffer in, out;
    static const char *const causes[] = {
        [LZR_BAD_HEADER] = "bad header",
        [LZR_BAD_CODE] = "impossible code",
        [LZR_TOO_WIDE] = "the stream needs a larger LZR_BITS, or LZS_CHANNELS",
        [LZR_BAD_CHECK] = "the stream is cut short, or fails its check",
        [LZR_BAD_SAMPLE] = "broken sample",
        [LZR_DROPPED] = "samples are missing before a mark",
        [LZR_BAD_MARK] = "a mark is damaged",
    };
    enum lzr_status status = LZR_OK;
    int goes_on = count == 2 && strcmp(arguments[1], "-r") == 0, failed = 0;
    if (count > 1 && !goes_on) {
        fputs("usage: un" SUFFIX " [-r] < capture." SUFFIX " > capture\n", stderr);
        return 2;
    }

    lzr_start(&state, keep, &out);
    while (status == LZR_OK && fill(&in) > 0) {
        for (size_t i = 0; i < in.length; i++) {
            status = lzr_feed(&state, in.bytes[i]);
            if (status != LZR_OK && goes_on) {
                fprintf(stderr, "un" SUFFIX ": %s\n", causes[status]);
                failed = 1;
                lzr_seek(&state);
                status = lzr_feed(&state, in.bytes[i]);
            }
        }
        drain(&out);
    }
    status = lzr_finish(&state);
    if (status != LZR_OK)
        fprintf(stderr, "un" SUFFIX ": %s\n", causes[status]);
    return failed || status != LZR_OK;
}
