/* The filter of unlzr.c, around lzs.c: unlzs < capture.lzs > capture
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#define _POSIX_C_SOURCE 200809L

#include "lzs.h"

#define SUFFIX "lzs"
#define lzr lzs
#define lzr_start lzs_start
#define lzr_feed lzs_feed
#define lzr_seek lzs_seek
#define lzr_finish lzs_finish

#include "unlzr.c"
