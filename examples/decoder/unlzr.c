/* A filter around lzr.c: unlzr < capture.lzr > capture
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#include "lzr.h"

#include <stdio.h>

static void write_out(void *file, const uint8_t *bytes, size_t length)
{
    fwrite(bytes, 1, length, file);
}

int main(void)
{
    static struct lzr state;
    static const char *const causes[] = {
        [LZR_BAD_HEADER] = "bad header",
        [LZR_BAD_CODE] = "impossible code",
        [LZR_TOO_WIDE] = "the stream needs a larger LZR_BITS",
        [LZR_BAD_CHECK] = "the stream is cut short, or fails its check",
    };
    int byte;
    lzr_start(&state, write_out, stdout);
    do
        byte = getchar();
    while (byte != EOF && lzr_feed(&state, (uint8_t)byte) == LZR_OK);

    if (fflush(stdout) != 0 || ferror(stdout) || ferror(stdin)) {
        perror("unlzr");
        return 1;
    }
    if (lzr_finish(&state) != LZR_OK) {
        fprintf(stderr, "unlzr: %s\n", causes[lzr_finish(&state)]);
        return 1;
    }
    return 0;
}
