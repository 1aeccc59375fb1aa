#include "harness/actor/transcript.h"

#include <string.h>

#include "harness/util/index.h"

struct transcript transcript;

struct step *record(struct step *step)
{
	if (!step->recorded)
		add_step(&transcript.steps, step);
	step->recorded = true;
	return step;
}

void discard(struct step *step)
{
	if (!step->recorded)
		free_step(step);
}

/* Assertions hold their steps as const, but all are the transcript's. */
void record_failure(const struct step *step, struct expectation wanted)
{
	add_expectation(record((struct step *)step), wanted);
	transcript.failed = step;
}

PRINTF_LIKE(2, 0) static void record_words(enum step_kind kind, const char *format, va_list args)
{
	struct buffer text = {0};

	buffer_vprintf(&text, format, args);
	record(new_event(kind, NULL))->words = intern(text.data);
	buffer_free(&text);
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	record_words(STEP_NOTE, format, args);
	va_end(args);
}

void note_opaque(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	record_words(STEP_OPAQUE, format, args);
	va_end(args);
}

void mark_place(const char *file, int line)
{
	/* A build outside the source tree puts its own path in front. */
	for (const char *later = file; (later = strstr(later, "/tests/")); later++)
		file = later + 1;
	transcript.file = file;
	transcript.line = line;
}

void clear_transcript(void)
{
	free_steps(&transcript.steps);
	buffer_free(&transcript.remarks);
	transcript = (struct transcript){0};
}
