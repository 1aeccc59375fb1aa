#include "harness/runner/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/os/clock.h"
#include "harness/runner/guard.h"

enum { WIDTH = 72, INTERVAL_MS = 40 };

static bool enabled;
static int shown_width;
static int64_t next_time;

void progress_begin(void)
{
	const char *terminal = getenv("TERM");

	enabled = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void progress_show(const char *format, ...)
{
	char line[WIDTH + 1];
	va_list args;

	if (!enabled || monotonic_ms() < next_time || guard_is_gone())
		return;
	next_time = monotonic_ms() + INTERVAL_MS;
	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	fprintf(stderr, "\r%-*s", shown_width, line);
	shown_width = (int)strlen(line);
}

void progress_erase(void)
{
	/* Two more, for the ^C that the terminal may have added. */
	if (shown_width > 0 && !guard_is_gone())
		fprintf(stderr, "\r%*s\r", shown_width + 2, "");
	shown_width = 0;
}
