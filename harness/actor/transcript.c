#include "harness/actor/transcript.h"

#include <stdlib.h>
#include <string.h>

#include "harness/actor/actor.h"
#include "harness/actor/cast.h"
#include "harness/actor/describe.h"
#include "harness/util/alloc.h"

enum { FIRST_STEPS_SHOWN = 6, LAST_STEPS_SHOWN = 18 };

struct transcript transcript;

struct step *new_step(enum step_kind kind, struct actor *actor, const struct call *call)
{
	struct step *step = allocate(1, sizeof(*step));

	step->kind = kind;
	step->actor = actor;
	if (call) {
		step->call = *call;
		step->call.data = duplicate(call->data, call_data_size(call));
	}
	return step;
}

const struct step *record(struct step *step)
{
	if (!step->recorded) {
		transcript.steps = grow(transcript.steps, transcript.count, sizeof(struct step *));
		transcript.steps[transcript.count++] = step;
		step->recorded = true;
	}
	return step;
}

void discard(struct step *step)
{
	if (step->recorded)
		return;
	free((void *)step->call.data);
	free(step->result.values);
	free(step->text);
	free(step);
}

void record_event(enum step_kind kind, struct actor *actor, int number)
{
	struct step *step = new_step(kind, actor, NULL);

	step->number = number;
	record(step);
}

PRINTF_LIKE(2, 0) static void record_words(enum step_kind kind, const char *format, va_list args)
{
	struct step *step = new_step(kind, NULL, NULL);
	struct buffer text = {0};

	buffer_vprintf(&text, format, args);
	step->text = text.data;
	record(step);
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

void transcript_clear(void)
{
	for (size_t i = 0; i < transcript.count; i++) {
		transcript.steps[i]->recorded = false;
		discard(transcript.steps[i]);
	}
	free(transcript.steps);
	buffer_free(&transcript.complaint);
	transcript = (struct transcript){0};
}

void mark_place(const char *file, int line)
{
	/* A build outside the source tree puts its own path in front. */
	for (const char *later = file; (later = strstr(later, "/tests/")); later++)
		file = later + 1;
	transcript.file = file;
	transcript.line = line;
}

static bool makes_private_set(const struct step *step)
{
	return step->kind == STEP_CALL && step->call.function == CALL_SEMGET &&
	       step->call.key == IPC_PRIVATE && step->result.value >= 0;
}

/* Whether any step from `start` on uses a key, or a set that was made before. */
static bool looks_back(size_t start)
{
	for (size_t i = start; i < transcript.count; i++) {
		const struct step *user = transcript.steps[i];
		bool made_since = false;

		if (user->kind > STEP_REPEAT)
			continue;
		for (size_t j = start; j <= i; j++)
			made_since |=
				makes_private_set(transcript.steps[j]) &&
				(j == i || transcript.steps[j]->result.value == user->call.id);
		if (!made_since)
			return true;
	}
	return false;
}

size_t transcript_relevant_start(void)
{
	size_t start = 0;
	int live_sets = 0;

	for (size_t i = 0; i < transcript.count; i++) {
		const struct step *step = transcript.steps[i];

		if (step->kind == STEP_OPAQUE || step->kind == STEP_FORK ||
		    step->kind == STEP_THREAD || step->kind == STEP_UMASK)
			break;
		if (makes_private_set(step) && live_sets++ == 0 && !looks_back(i))
			start = i;
		if (step->kind == STEP_CALL && is_command(&step->call, IPC_RMID) &&
		    step->result.value == 0)
			live_sets--;
	}
	while (start > 0 && transcript.steps[start - 1]->kind == STEP_NOTE)
		start--;
	return start;
}

static void write_actor(struct buffer *text, const struct actor *actor, int name_width)
{
	buffer_printf(text, "%-*s (uid %lu)%*s", name_width, actor->name, (unsigned long)actor->uid,
		      actor->uid == 0 && actor->identity ? 6 : 2, "");
}

/* Who the actors are, where permission may be the point. */
static void write_cast(struct buffer *text, size_t start, int name_width)
{
	for (size_t i = start; i < transcript.count; i++) {
		const struct actor *actor = transcript.steps[i]->actor;
		size_t first = start;

		while (transcript.steps[first]->actor != actor)
			first++;
		if (!actor || first != i || !actor->identity || actor->identity == USER)
			continue;
		write_actor(text, actor, name_width);
		describe_identity(text, actor->identity);
		buffer_append(text, "\n", 1);
	}
}

static void write_step(struct buffer *text, const struct step *step, int name_width)
{
	size_t line_start = text->length;

	if (step->actor)
		write_actor(text, step->actor, name_width);

	int indent = (int)(text->length - line_start);

	describe_step(text, step);
	buffer_append(text, "\n", 1);
	if (step != transcript.failed)
		return;
	for (const char *line = buffer_text(&transcript.complaint); *line;) {
		size_t length = strcspn(line, "\n");

		buffer_printf(text, "%*s%.*s\n", indent, "", (int)length, line);
		line += length + (line[length] == '\n');
	}
}

void transcript_write(struct buffer *text, bool whole)
{
	size_t start = whole ? 0 : transcript_relevant_start();
	size_t gap = start + FIRST_STEPS_SHOWN, gap_end = gap;
	int name_width = 0;

	if (!whole && transcript.count > gap + LAST_STEPS_SHOWN + 4)
		gap_end = transcript.count - LAST_STEPS_SHOWN;
	for (size_t i = start; i < transcript.count; i++) {
		const struct actor *actor = transcript.steps[i]->actor;

		if (actor && (int)strlen(actor->name) > name_width)
			name_width = (int)strlen(actor->name);
	}
	if (transcript.file && transcript.failed)
		buffer_printf(text, "%s:%d\n", transcript.file, transcript.line);
	write_cast(text, start, name_width);
	for (size_t i = start; i < transcript.count; i++) {
		if (i == gap && gap_end > gap)
			buffer_printf(text, "(%zu steps left out; --verbose shows them)\n",
				      gap_end - gap);
		if (i < gap || i >= gap_end || transcript.steps[i] == transcript.failed)
			write_step(text, transcript.steps[i], name_width);
	}
}
