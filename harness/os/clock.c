#include "harness/os/clock.h"

enum { ALLOWED_LAG_NS = 50000000 }; /* five ticks of a 100 Hz clock */

int64_t monotonic_us(void)
{
	struct timespec now = {0};

	if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
		clock_gettime(CLOCK_REALTIME, &now);
	return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t monotonic_ms(void)
{
	return monotonic_us() / 1000;
}

void nap_us(int64_t microseconds)
{
	struct timespec span = {(time_t)(microseconds / 1000000),
				(long)(microseconds % 1000000) * 1000};

	nanosleep(&span, NULL);
}

time_t earliest_now(void)
{
	struct timespec now = {0};

	clock_gettime(CLOCK_REALTIME, &now);

	time_t earliest = now.tv_nsec < ALLOWED_LAG_NS ? now.tv_sec - 1 : now.tv_sec;

#ifdef CLOCK_REALTIME_COARSE
	/* On a starved virtual machine the ticks can be later still. */
	if (clock_gettime(CLOCK_REALTIME_COARSE, &now) == 0 && now.tv_sec == earliest - 1)
		earliest = now.tv_sec;
#endif
	return earliest;
}

time_t latest_now(void)
{
	struct timespec now = {0};

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec;
}
