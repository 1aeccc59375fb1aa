/* Printing and parsing steps. */
#include "selftest/unit/step_text.h"

#include <limits.h>
#include <stdio.h>

#include "harness/explore/generate.h"
#include "harness/ipc/facilities.h"
#include "harness/ipc/sem/calls.h"
#include "harness/step/identities.h"
#include "harness/step/text.h"
#include "selftest/unit/suites.h"

static struct problem problem;

static bool parse(const char *text, struct steps *steps)
{
	struct step_reader reader = {.facilities = facilities};
	bool good = lines_of_memory("f", text, strlen(text), STEP_FILE_LIMITS, read_step, &reader,
				    &problem);

	*steps = reader.steps;
	return good;
}

struct steps steps_in(const char *text)
{
	struct steps steps;

	ck_assert_msg(parse(text, &steps), "%s", problem.text);
	return steps;
}

const char *text_of_steps(const struct steps *steps)
{
	static struct buffer text;

	buffer_clear(&text);
	print_steps(&text, steps);
	return buffer_text(&text);
}

static struct random chance;

static struct value any_value(struct part part)
{
	const long long numbers[] = {part.least, part.most, part.least > 0 ? part.least : 0,
				     1,		 7,	    0777};
	const char *symbol = part.kind == KIND_ID     ? "s"
			     : part.kind == KIND_KEY  ? "key2"
			     : part.kind == KIND_PID  ? "a"
			     : part.kind == KIND_TIME ? "now"
			     : part.kind == KIND_UID || part.kind == KIND_GID
				     ? identities[below(&chance, 9)]->name
			     : may_be_limit(part.kind)
				     ? ipc_limit_name((enum ipc_limit)below(&chance, LIMITS))
				     : NULL;

	if (part.kind == KIND_NONE)
		return plain(0);
	if (!symbol || one_in(&chance, 2)) {
		long long number = ANY_OF(&chance, numbers);

		return plain(number > part.most ? part.most : number);
	}

	struct value value = {.symbol = symbol, .offset = below(&chance, 5) - 2};

	value.negated = may_be_limit(part.kind) && one_in(&chance, 2);
	return value;
}

static struct list any_list(const struct shape *shape, int least)
{
	struct list list = {0};
	struct part part;

	for (int count = least + below(&chance, 4); count > 0; count--)
		list_add(&list, (struct item){.up_to = plain(shape->text && one_in(&chance, 3))});
	for (size_t i = 0; part_of_list(shape, &list, i, &part); i++) {
		if (part.most == LONGEST_LIST)
			part.most = 1000;
		*part.value = any_value(part);
	}
	list_measure(&list);
	return list;
}

static struct call any_call(void)
{
	int count = 1;
	const struct form *forms = facilities[one_in(&chance, 16)]->forms;

	while (forms[count].text)
		count++;

	struct call call = {.form = &forms[below(&chance, count)]};
	int oddity = below(&chance, ODDITIES);

	for (int i = 0; i < MOST_ARGUMENTS; i++)
		call.arguments[i] = any_value(lone_part(call.form->kinds[i], NULL));
	if (call.form->command == ANY_COMMAND)
		call = with_argument(call, KIND_NUMBER, plain(99));
	if (takes(&call, KIND_LIST))
		call.list = any_list(call.form->shape, 0);
	call.oddity = call.form->oddities >> oddity & 1 ? (enum oddity)oddity : NO_ODDITY;
	return call;
}

static struct value any_output(const struct form *form, int field)
{
	struct part part = lone_part(kind_of_field(form, field), NULL);

	part.least = 0;
	return any_value(part);
}

static struct result any_result(const struct form *form)
{
	struct result result = {.ending = (enum ending)below(&chance, DIED + 1)};

	if (result.ending == HUNG)
		result.waited_ms = below(&chance, INT_MAX);
	if (result.ending == DIED)
		result.signal = below(&chance, 70);
	if (result.ending != RETURNED)
		return result;
	if (one_in(&chance, 3))
		return (struct result){RETURNED, plain(-1), .error = below(&chance, 140)};
	result.value = any_output(form, FIELD_RETURN);
	if (form->effects & GIVES_LIST)
		result.list = any_list(form->shape, 1);
	for (int field = 1; form->fields && form->fields[field].name; field++) {
		result.fields[field] = any_output(form, field);
		result.fields_known |= 1U << field;
	}
	return result;
}

static void add_any_expectation(struct step *step)
{
	const struct form *form = step->call.form;
	struct expectation wanted = {.kind = (enum expected)below(&chance, EXPECTATION_KINDS)};

	if (wanted.kind == EXPECT_LIST && !does(&step->call, GIVES_LIST))
		wanted.kind = EXPECT_EQUAL;
	if (wanted.kind == EXPECT_EQUAL && form->fields)
		wanted.field = below(&chance, FIELD_SEMAEM + 1);
	if (wanted.kind <= EXPECT_UNEQUAL)
		wanted.value = any_output(form, wanted.field);
	if (wanted.kind == EXPECT_ERROR)
		wanted.value = plain(below(&chance, 140));
	if (wanted.kind == EXPECT_LIST)
		wanted.list = any_list(form->shape, 0);
	if (wanted.kind == EXPECT_IN_WORDS)
		wanted.words = "a \"word\", or # | \\ \t \xff";
	add_expectation(step, wanted);
	list_free(&wanted.list);
}

static struct step *any_step(void)
{
	enum step_kind kind = (enum step_kind)below(&chance, one_in(&chance, 3) ? STEP_OPAQUE + 1
										: STEP_REPEAT + 1);
	struct step *step = new_event(kind, kind >= STEP_NEXT_SECOND ? NULL : "owner.b2");

	if (kind == STEP_FORK || kind == STEP_THREAD)
		step->call.arguments[0].symbol = "a";
	if (kind == STEP_UMASK)
		step->call.arguments[0] = plain(below(&chance, 01000));
	if (kind >= STEP_NOTE)
		step->words = "a (remark) # with signs";
	if (!is_call(step))
		return step;
	step->call = any_call();
	if (kind == STEP_REPEAT)
		return step;
	if (kind == STEP_CALL && does(&step->call, GETS) && one_in(&chance, 2))
		step->creates = "s2";
	step->result = any_result(step->call.form);
	while (one_in(&chance, 2))
		add_any_expectation(step);
	return step;
}

static bool same_list(const struct shape *shape, const struct list *one, const struct list *other)
{
	struct part left, right;

	if (!shape || !shape->text)
		return same_numbers(one, other);
	for (size_t i = 0; part_of_list(shape, one, i, &left); i++)
		if (!part_of_list(shape, other, i, &right) ||
		    !same_value(*left.value, *right.value))
			return false;
	return one->count == other->count;
}

/* A success that the text leaves unsaid, and fields that it leaves out, come back unknown. */
static bool same_result(const struct step *step, const struct result *parsed)
{
	const struct result *result = &step->result;

	if (parsed->ending == UNKNOWN_ENDING && succeeded(step))
		return step->expected_count == 0 && (step->creates || !step->call.form->returns);
	for (int field = 0; field < MOST_FIELDS; field++)
		if ((parsed->fields_known >> field & 1) &&
		    !same_value(parsed->fields[field], result->fields[field]))
			return false;
	return parsed->ending == result->ending && same_value(parsed->value, result->value) &&
	       parsed->error == result->error && parsed->signal == result->signal &&
	       parsed->waited_ms == result->waited_ms &&
	       same_list(step->call.form->shape, &parsed->list, &result->list);
}

static bool same_step(const struct step *one, const struct step *other)
{
	const struct form *form = one->call.form;
	bool same = one->kind == other->kind && same_name(one->who, other->who) &&
		    same_name(one->creates, other->creates) &&
		    same_name(one->words, other->words) && form == other->call.form &&
		    one->call.oddity == other->call.oddity &&
		    one->expected_count == other->expected_count;

	if (!form)
		return same;
	for (int i = 0; same && i < MOST_ARGUMENTS; i++)
		same = same_value(one->call.arguments[i], other->call.arguments[i]);
	for (size_t i = 0; same && i < one->expected_count; i++) {
		const struct expectation *left = &one->expected[i], *right = &other->expected[i];

		same = left->kind == right->kind && left->field == right->field &&
		       same_value(left->value, right->value) &&
		       same_name(left->words, right->words) &&
		       same_list(form->shape, &left->list, &right->list);
	}
	return same &&
	       (!is_call(one) || (same_list(form->shape, &one->call.list, &other->call.list) &&
				  same_result(one, &other->result)));
}

static void expect_round_trip(struct steps steps)
{
	struct steps parsed = steps_in(text_of_steps(&steps));

	ck_assert_uint_eq(parsed.count, steps.count);
	for (size_t i = 0; i < steps.count; i++)
		if (!same_step(steps.all[i], parsed.all[i]))
			ck_abort_msg("it comes back changed: %s",
				     text_of_steps(&(struct steps){steps.all + i, 1}));
	free_steps(&steps);
	free_steps(&parsed);
}

START_TEST(any_step_comes_back_from_its_text)
{
	struct steps steps = steps_in("owner.b2  s = semget(IPC_PRIVATE, 1, 0)");

	chance.state = (uint64_t)_i;
	while (steps.count < 2000)
		add_step(&steps, any_step());
	expect_round_trip(steps);
}
END_TEST

START_TEST(generated_steps_come_back_from_their_text)
{
	for (uint64_t number = 1; number <= 100; number++)
		expect_round_trip(generate(&semaphores, 7, number));
}
END_TEST

START_TEST(people_may_type_it_their_own_way)
{
	struct steps steps =
		steps_in("\t a set=semget( IPC_PRIVATE,0x2 , 0600|IPC_CREAT ) # why\r\n\r\n"
			 "   b semop(set,{ 0, 1, SEM_UNDO | IPC_NOWAIT },{1, SEMVMX - 1, 0})");

	ck_assert_str_eq(text_of_steps(&steps),
			 "a  set = semget(IPC_PRIVATE, 2, IPC_CREAT+0600)\n"
			 "b  semop(set, {0,+1,IPC_NOWAIT+SEM_UNDO}, {1,+SEMVMX-1,0})\n");
	free_steps(&steps);
}
END_TEST

static const char *const mistakes[][2] = {
	{"semop(s, {0,1,0})",
	 "expected the name of a process to start the line, and not 'semop' at '(s, {0,1,0})'"},
	{"a  semopp(s, {0,1,0})", "expected 'semop' at 'semopp(s, {0,1,0})'"},
	{"a  dances", "expected a call or an event at 'dances'"},
	{"a", "expected a call or an event after the process 'a' at the end of the line"},
	{"a  semctl(s, 0, GETVALL)", "expected 'GETVAL' at 'GETVALL)'; "
				     "the form is semctl(ID, INDEX, GETVAL)"},
	{"a  semctl(s, 0, SETVAL)", "expected ',' at ')'; "
				    "the form is semctl(ID, INDEX, SETVAL, VALUE)"},
	{"a  semctl(s, 0, GETVAL", "expected ')' at the end of the line; "
				   "the form is semctl(ID, INDEX, GETVAL)"},
	{"a  semctl(t, 0, GETVAL)", "no earlier step has 't = '"},
	{"a  semctl(s, 0, GETVAL) please", "expected the end of the line at 'please'"},
	{"a  semctl(s, 0, GETVAL) = -1 EWRONG", "expected a name such as E2BIG at 'EWRONG'"},
	{"a  semctl(s, 0, SETVAL, SEMVMAX)", "expected a number or a limit at 'SEMVMAX)'; "
					     "the form is semctl(ID, INDEX, SETVAL, VALUE)"},
	{"a  semctl(s, 0, SETALL, {1, 65536})",
	 "expected a number from 0 to 65535 at '65536})'; "
	 "the form is semctl(ID, INDEX, SETALL, {VALUE, ...})"},
	{"a  semop(s, {0,40000,0})", "expected a number from -32768 to 32767 at '40000,0})'; "
				     "the form is semop(ID, {INDEX,CHANGE,FLAGS}, ...)"},
	{"a  semop(s, {0,1,UNDO})", "expected a number or a flag such as IPC_NOWAIT at 'UNDO})'; "
				    "the form is semop(ID, {INDEX,CHANGE,FLAGS}, ...)"},
	{"a  semop(s, {0,1,0}, ... 131073 items)",
	 "expected a number from 1 to 131072 at '131073 items)'; "
	 "the form is semop(ID, {INDEX,CHANGE,FLAGS}, ...)"},
	{"a  semop(s, {0,1,0}, ... 131072 items, {0,1,0})",
	 "expected a list of at most 131072 items at ')'; "
	 "the form is semop(ID, {INDEX,CHANGE,FLAGS}, ...)"},
	{"a  semget(key, 1, 0680)",
	 "expected a number that is octal, since it starts with 0 at '0680)'; "
	 "the form is semget(KEY, SIZE, FLAGS)"},
	{"a  semctl(s, 0, IPC_SET, {uid bob, gid 0, mode 0})",
	 "expected a number or an identity such as owner at 'bob, gid 0, mode 0})'; "
	 "the form is semctl(ID, INDEX, IPC_SET, {uid UID, gid GID, mode MODE})"},
	{"a  t = semctl(s, 0, GETVAL)", "this call gives no id for 't' to name"},
	{"b  ... semop(s, {0,1,0}) = 0", "'b' has begun no call"},
	{"a  semctl(s, 0, 2)", "that number is a command here; give its name"},
	{"b  starts as a fork of 1", "a parent goes by its name, not by a number"},
	{"a123456789a123456789a123456789a123456789a exit",
	 "expected a name of at most 40 characters at 'a123456789a123456789a123456789a123456789a exit'"},
};

START_TEST(a_mistake_is_named_with_its_place)
{
	struct steps steps;
	char text[256], wanted[256];

	snprintf(text, sizeof(text), "a  s = semget(IPC_PRIVATE, 1, 0)\n%s\n", mistakes[_i][0]);
	snprintf(wanted, sizeof(wanted), "f:2: %s", mistakes[_i][1]);
	ck_assert(!parse(text, &steps));
	ck_assert_str_eq(problem.text, wanted);
	free_steps(&steps);
}
END_TEST

START_TEST(a_file_has_a_limit_on_its_steps)
{
	struct buffer text = {0};
	struct steps steps;

	for (int i = 0; i <= MOST_STEPS; i++)
		buffer_printf(&text, "a  exit\n");
	ck_assert(!parse(text.data, &steps));
	ck_assert_str_eq(problem.text, "f:10001: there are more than 10000 steps");
	free_steps(&steps);
	buffer_free(&text);
}
END_TEST

START_TEST(a_long_list_is_kept_short_and_loses_nothing)
{
	enum { STRETCHES = 6, LONGEST_STRETCH = 300 };
	unsigned short values[STRETCHES * LONGEST_STRETCH];
	size_t count = 0;

	chance.state = (uint64_t)_i;
	for (int stretch = 0; stretch < STRETCHES; stretch++) {
		int first = below(&chance, 9), swing = below(&chance, 3),
		    stride = below(&chance, 3);

		for (int i = 0, end = below(&chance, stretch % 2 ? 5 : LONGEST_STRETCH); i < end;
		     i++)
			values[count++] = (unsigned short)(first + i % 2 * swing + i * stride);
	}

	struct list list = list_of_values(values, count);
	struct cursor at = {.list = &list};

	while (next_numbers(&at) && at.numbers[0] == values[at.index])
		continue;
	ck_assert_uint_eq(at.read, count);
	ck_assert(count == 0 || at.numbers[0] == values[count - 1]);
	ck_assert_uint_le(list.count, 4 * (size_t)STRETCHES);
	list_free(&list);
}
END_TEST

Suite *step_text_suite(void)
{
	Suite *suite = suite_create("step-text");
	TCase *tests = tcase_create("step-text");

	tcase_add_loop_test(tests, any_step_comes_back_from_its_text, 0, 5);
	tcase_add_test(tests, generated_steps_come_back_from_their_text);
	tcase_add_test(tests, people_may_type_it_their_own_way);
	tcase_add_loop_test(tests, a_mistake_is_named_with_its_place, 0, (int)COUNT_OF(mistakes));
	tcase_add_test(tests, a_file_has_a_limit_on_its_steps);
	tcase_add_loop_test(tests, a_long_list_is_kept_short_and_loses_nothing, 0, 20);
	suite_add_tcase(suite, tests);
	return suite;
}
