#pragma once

#include <stdint.h>
#include <time.h>

int64_t monotonic_us(void);
int64_t monotonic_ms(void);
void nap_us(int64_t microseconds);

/* A kernel may stamp times from a clock that lags, so "now" is anything between these two. */
time_t earliest_now(void);
time_t latest_now(void);
