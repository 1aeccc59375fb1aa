#include "harness/actor/transcript_text.h"

#include <sys/ipc.h>
#include <unistd.h>

#include "harness/actor/actor.h"
#include "harness/actor/system.h"
#include "harness/actor/transcript.h"
#include "harness/os/defaults.h"
#include "harness/step/text.h"

enum { FIRST_STEPS_SHOWN = 6, LAST_STEPS_SHOWN = 18 };

static bool makes_private_object(const struct step *step)
{
	return does(&step->call, GETS) && number_of(&step->call, KIND_KEY) == IPC_PRIVATE &&
	       succeeded(step);
}

/* Whether any step from `start` on uses a key, or an object that was made before. */
static bool depends_on_earlier(const struct steps *steps, size_t start)
{
	for (size_t i = start; i < steps->count; i++) {
		bool made_since = !is_call(steps->all[i]);

		for (size_t j = start; j <= i && !made_since; j++)
			made_since =
				makes_private_object(steps->all[j]) &&
				(j == i || returned(steps->all[j]) == id_of(&steps->all[i]->call));
		if (!made_since)
			return true;
	}
	return false;
}

/* The first step that can bear on the end: before it, all objects were removed again. */
static size_t relevant_start(const struct steps *steps)
{
	size_t start = 0;
	int live = 0;

	for (size_t i = 0; i < steps->count; i++) {
		const struct step *step = steps->all[i];

		if (step->kind == STEP_OPAQUE || step->kind == STEP_FORK ||
		    step->kind == STEP_THREAD || step->kind == STEP_UMASK)
			break;
		if (makes_private_object(step) && live++ == 0 && !depends_on_earlier(steps, i))
			start = i;
		live -= does(&step->call, REMOVES) && succeeded(step);
	}
	while (start > 0 && steps->all[start - 1]->kind == STEP_NOTE)
		start--;
	return start;
}

static struct steps in_symbols(size_t start, size_t end)
{
	struct steps steps = {0};
	struct bindings bindings = {0};
	long limits[LIMITS];

	for (size_t i = start; i < end; i++)
		add_step(&steps, copy_step(transcript.steps.all[i]));
	known_limits(limits);
	bind_limits(&bindings, limits);
	bind_identities(&bindings);
	if (!able(NEEDS_IDENTITIES)) {
		bind_symbol(&bindings, KIND_UID, USER->name, geteuid());
		bind_symbol(&bindings, KIND_GID, USER->name, getegid());
	}
	bind_actors(&bindings);
	symbolise_steps(&bindings, &steps);
	free_bindings(&bindings);
	return steps;
}

static void print_identity(struct buffer *text, const struct identity *identity)
{
	buffer_printf(text, "# %s has uid %lu, gid %lu", identity->name,
		      (unsigned long)identity->uid, (unsigned long)identity->gid);
	for (size_t i = 0; i < identity->group_count; i++)
		buffer_printf(text, "%s%lu", i ? " " : ", groups ",
			      (unsigned long)identity->groups[i]);
	if (identity->real_uid != identity->uid)
		buffer_printf(text, ", real uid %lu, real gid %lu",
			      (unsigned long)identity->real_uid, (unsigned long)identity->real_gid);
	if (identity->privileges & PRIVILEGE_ACCESS)
		buffer_printf(text, ", %s", ON_LINUX ? "CAP_IPC_OWNER" : "privilege");
	if (identity->privileges & PRIVILEGE_CONTROL)
		buffer_printf(text, ", %s", ON_LINUX ? "CAP_SYS_ADMIN" : "privilege");
	if (identity->uid == 0 && !identity->privileges)
		buffer_printf(text, ", no capability");
	buffer_printf(text, "\n");
}

static bool involves(const struct steps *steps, const struct identity *identity)
{
	for (size_t i = 0; i < steps->count; i++) {
		const struct step *step = steps->all[i];

		if ((step->who && identity_of_process(step->who) == identity) ||
		    same_name(argument_of(&step->call, KIND_UID).symbol, identity->name) ||
		    same_name(argument_of(&step->call, KIND_GID).symbol, identity->name))
			return true;
	}
	return false;
}

void print_transcript(struct buffer *text, bool whole)
{
	size_t start = whole ? 0 : relevant_start(&transcript.steps);
	struct steps steps = in_symbols(start, transcript.steps.count);
	size_t gap_end = FIRST_STEPS_SHOWN;
	int name_width = widest_name(&steps);

	if (!whole && steps.count > FIRST_STEPS_SHOWN + LAST_STEPS_SHOWN + 4)
		gap_end = steps.count - LAST_STEPS_SHOWN;
	if (transcript.file && transcript.failed)
		buffer_printf(text, "# %s:%d\n", transcript.file, transcript.line);
	for (const struct identity *const *identity = identities; *identity; identity++)
		if (*identity != USER && *identity != INVOKER && involves(&steps, *identity))
			print_identity(text, *identity);
	for (size_t i = 0; i < steps.count; i++) {
		bool failed = transcript.steps.all[start + i] == transcript.failed;

		if (i == FIRST_STEPS_SHOWN && gap_end > i)
			buffer_printf(text, "(%zu steps left out; --verbose shows them)\n",
				      gap_end - i);
		if (i < FIRST_STEPS_SHOWN || i >= gap_end || failed)
			print_step(text, steps.all[i], name_width);
		if (failed)
			buffer_indent(text, buffer_text(&transcript.remarks), "# ");
	}
	free_steps(&steps);
}

struct steps steps_to_failure(void)
{
	size_t end = 0;

	while (end < transcript.steps.count && transcript.steps.all[end++] != transcript.failed)
		continue;

	struct steps steps = in_symbols(0, end);

	for (size_t i = steps.count; i-- > 0;)
		if (steps.all[i]->kind == STEP_NOTE)
			drop_steps(&steps, i, 1);
	return steps;
}
