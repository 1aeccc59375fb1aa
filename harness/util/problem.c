#include "harness/util/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/escape.h"

bool complain(struct problem *problem, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(problem->text, sizeof(problem->text), format, args);
	va_end(args);
	return false;
}

PRINTF_LIKE(2, 0) static void say(const char *prefix, const char *format, va_list args)
{
	struct problem line;

	vsnprintf(line.text, sizeof(line.text), format, args);
	put(stderr, PLAIN, "run-vsx-ipc: %s%s\n", prefix, line.text);
}

void warn_user(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say("warning: ", format, args);
	va_end(args);
}

void warn_user_of_each(const char *lines)
{
	for (const char *line = lines; *line; line += strcspn(line, "\n") + 1)
		warn_user("%.*s", (int)strcspn(line, "\n"), line);
}

void fatal(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say("", format, args);
	va_end(args);
	exit(EXIT_TROUBLE);
}
