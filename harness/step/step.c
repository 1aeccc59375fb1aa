#include "harness/step/step.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

const struct form *event_form(enum step_kind kind)
{
	static const struct form events[] = {
		[STEP_EXIT] = {.text = "exit"},
		[STEP_QUICK_EXIT] = {.text = "_exit"},
		[STEP_KILL] = {"dies of SIGKILL", .command = SIGKILL},
		[STEP_FATAL_SIGNAL] = {"dies of SIGUSR2", .command = FATAL_SIGNAL},
		[STEP_CAUGHT_SIGNAL] = {"catches SIGUSR1", .command = CAUGHT_SIGNAL},
		[STEP_IGNORED_SIGNAL] = {"ignores SIGHUP", .command = IGNORED_SIGNAL},
		[STEP_MASKED_SIGNAL] = {"masks SIGALRM and is sent it", .command = MASKED_SIGNAL},
		[STEP_FORK] = {"starts as a fork of %", .kinds = {KIND_PID}},
		[STEP_THREAD] = {"starts as a thread of %", .kinds = {KIND_PID}},
		[STEP_EXEC] = {.text = "exec"},
		[STEP_RESTART_CALLS] = {.text = "sets SA_RESTART"},
		[STEP_NEW_NAMESPACE] = {.text = "unshare(CLONE_NEWIPC)"},
		[STEP_NEXT_SECOND] = {.text = "wait for the next second"},
		[STEP_UMASK] = {"umask(%)", .kinds = {KIND_MODE}},
	};

	return kind >= STEP_EXIT && kind <= STEP_UMASK ? &events[kind] : NULL;
}

struct step *new_step(enum step_kind kind, const char *who, const struct call *call)
{
	struct step *step = reallocate(NULL, 1, sizeof(*step)); /* far quicker than allocate() */

	*step = (struct step){kind, who, .call = *call};
	step->call.list = list_copy(&call->list);
	return step;
}

struct step *new_event(enum step_kind kind, const char *who)
{
	return new_step(kind, who, &(struct call){.form = event_form(kind)});
}

struct step *copy_step(const struct step *step)
{
	struct step *copy = duplicate(step, sizeof(*step));

	copy->call.list = list_copy(&step->call.list);
	copy->result.list = list_copy(&step->result.list);
	copy->expected = NULL;
	copy->expected_count = 0;
	copy->recorded = false;
	for (size_t i = 0; i < step->expected_count; i++)
		add_expectation(copy, step->expected[i]);
	return copy;
}

void free_step(struct step *step)
{
	list_free(&step->call.list);
	list_free(&step->result.list);
	clear_expectations(step);
	free(step);
}

void add_expectation(struct step *step, struct expectation expectation)
{
	expectation.list = list_copy(&expectation.list);
	step->expected = grow(step->expected, step->expected_count, sizeof(expectation));
	step->expected[step->expected_count++] = expectation;
}

void clear_expectations(struct step *step)
{
	while (step->expected_count > 0)
		list_free(&step->expected[--step->expected_count].list);
	free(step->expected);
	step->expected = NULL;
}

bool is_call(const struct step *step)
{
	return step->kind <= STEP_REPEAT;
}

bool ends_process(const struct step *step)
{
	return step->kind >= STEP_EXIT && step->kind <= STEP_FATAL_SIGNAL;
}

bool succeeded(const struct step *step)
{
	long long value = step->result.value.number;

	return step->result.ending == RETURNED &&
	       (step->call.form->returns == KIND_KEY ? value != -1 : value >= 0);
}

bool failed_with(const struct step *step, int error)
{
	const struct result *result = &step->result;

	return result->ending == RETURNED && result->value.number == -1 && result->error == error;
}

long long field_of(const struct step *step, int field)
{
	return (field == FIELD_RETURN ? step->result.value : step->result.fields[field]).number;
}

int returned(const struct step *step)
{
	return (int)step->result.value.number;
}

void add_step(struct steps *steps, struct step *step)
{
	steps->all = grow(steps->all, steps->count, sizeof(struct step *));
	steps->all[steps->count++] = step;
}

void drop_steps(struct steps *steps, size_t start, size_t count)
{
	if (count == 0)
		return;
	for (size_t i = start; i < start + count; i++)
		free_step(steps->all[i]);
	steps->count -= count;
	memmove(steps->all + start, steps->all + start + count,
		(steps->count - start) * sizeof(struct step *));
}

void keep_first_steps(struct steps *steps, size_t count)
{
	drop_steps(steps, count, steps->count - count);
}

void insert_step(struct steps *steps, size_t index, struct step *step)
{
	add_step(steps, step);
	memmove(steps->all + index + 1, steps->all + index,
		(steps->count - 1 - index) * sizeof(struct step *));
	steps->all[index] = step;
}

const struct facility *facility_of(const struct steps *steps)
{
	for (size_t i = steps->count; i-- > 0;)
		if (is_call(steps->all[i]))
			return steps->all[i]->call.form->facility;
	return NULL;
}

struct steps copy_steps(const struct steps *steps)
{
	struct steps copy = {0};

	for (size_t i = 0; i < steps->count; i++)
		add_step(&copy, copy_step(steps->all[i]));
	return copy;
}

void free_steps(struct steps *steps)
{
	drop_steps(steps, 0, steps->count);
	free(steps->all);
	steps->all = NULL;
}
