#include <errno.h>
#include <stdio.h>

#include "harness/actor/verdict.h"
#include "harness/diagnose/faults.h"
#include "harness/diagnose/outcomes.h"
#include "harness/diagnose/shrink.h"
#include "harness/explore/generate.h"
#include "harness/ipc/sem/calls.h"
#include "harness/step/text.h"
#include "harness/util/index.h"
#include "selftest/unit/step_text.h"
#include "selftest/unit/suites.h"

static uint32_t digest(uint32_t seed, uint64_t number)
{
	struct steps steps = generate(&semaphores, seed, number);
	uint32_t sum = hash_of(text_of_steps(&steps));

	free_steps(&steps);
	return sum;
}

/* Seeds stand in bug reports. Change these only when the generator is meant to change. */
START_TEST(a_seed_gives_the_same_sequences_everywhere)
{
	ck_assert_uint_eq(digest(1, 1), 965630084);
	ck_assert_uint_eq(digest(2147483647, 1000), 2279473509);
	ck_assert_uint_ne(digest(2, 1), digest(1, 1));
	ck_assert_uint_ne(digest(1, 2), digest(1, 1));
}
END_TEST

static bool undoes_and_later_exits(struct steps *steps)
{
	for (size_t i = 0; i < steps->count; i++) {
		const struct step *step = steps->all[i];
		bool undoes = does(&step->call, MAY_WAIT) && step->call.list.count > 0 &&
			      (step->call.list.items[0].columns[2].number & SEM_UNDO);

		for (size_t j = i; undoes && j < steps->count; j++)
			if (ends_process(steps->all[j]) && same_name(steps->all[j]->who, step->who))
				return argument_of(&step->call, KIND_ID).symbol != NULL;
	}
	return false;
}

static struct steps first_generated_that(uint32_t seed, steps_test *shows)
{
	for (uint64_t number = 1;; number++) {
		struct steps steps = generate(&semaphores, seed, number);

		if (shows(&steps))
			return steps;
		free_steps(&steps);
	}
}

START_TEST(shrinking_leaves_only_what_matters)
{
	struct steps steps = first_generated_that((uint32_t)_i, undoes_and_later_exits);

	shrink(&steps, undoes_and_later_exits);
	steps.all[0]->call.arguments[0].symbol = "s";
	ck_assert_str_eq(text_of_steps(&steps), "a  semop(s, {0,+1,SEM_UNDO})\na  exit\n");
	free_steps(&steps);
}
END_TEST

static bool reads_just_past_the_end(struct steps *steps)
{
	return steps->count == 2 && same_value(argument_of(&steps->all[0]->call, KIND_SIZE),
					       argument_of(&steps->all[1]->call, KIND_INDEX));
}

START_TEST(numbers_that_belong_together_shrink_together)
{
	static const char *const texts[] = {
		"owner  s = semget(key, 6, IPC_CREAT+IPC_EXCL+0642)\nowner  semctl(s, 6, GETPID)",
		"a  s = semget(IPC_PRIVATE, SEMMSL, 0600)\nwaiter  semctl(s, SEMMSL, SETVAL, 9)",
	};
	struct steps steps = steps_in(texts[_i]);

	shrink(&steps, reads_just_past_the_end);
	ck_assert_str_eq(
		text_of_steps(&steps),
		"a  s = semget(IPC_PRIVATE, 1, IPC_CREAT+0600)\na  semctl(s, 1, GETVAL)\n");
	free_steps(&steps);
}
END_TEST

/* On a set of three. */
static feature_set features_in(const char *call)
{
	char text[128];

	snprintf(text, sizeof(text), "a  %s", call);

	struct steps steps = steps_in(text);
	feature_set features = features_of_step(steps.all[0], 3, false);

	free_steps(&steps);
	return features;
}

START_TEST(a_fault_is_new_only_once)
{
	const feature_set semop = features_in("semop(1, {0,+1,0})");
	const feature_set undo = features_in("semop(1, {0,+1,SEM_UNDO})");
	const feature_set array = features_in("semop(1, {0,+1,SEM_UNDO}, {1,+1,0})");
	struct faults faults = {0};

	ck_assert(learn_fault(&faults, (struct fault){&semaphores, ABOUT_CONTENTS, array, BREACH}));
	ck_assert(!leads_to_known_fault(&faults, undo));
	ck_assert(learn_fault(&faults, (struct fault){&semaphores, ABOUT_CONTENTS, undo, BREACH}));
	ck_assert(!learn_fault(&faults, (struct fault){&semaphores, ABOUT_CONTENTS, undo, BREACH}));
	ck_assert(!learn_fault(&faults, (struct fault){&semaphores, ABOUT_CONTENTS,
						       undo | FEATURE(WITH_WAIT), BREACH}));
	ck_assert(leads_to_known_fault(&faults, undo | FEATURE(WITH_WAIT)));
	ck_assert(learn_fault(&faults, (struct fault){&semaphores, ABOUT_PID, semop, BREACH}));
	ck_assert(!leads_to_known_fault(&faults, semop));
}
END_TEST

START_TEST(a_warning_takes_no_failure_with_it)
{
	const feature_set semctl = features_that(&semaphores, HAS_COMMANDS);
	const feature_set setall = features_in("semctl(1, 0, SETALL, {1, 2, 3})");
	const feature_set pointer = semctl | FEATURE(WITH_BAD_POINTER);
	struct faults faults = {0};

	ck_assert(learn_fault(&faults,
			      (struct fault){&semaphores, ABOUT_CONTENTS, setall, DEPARTURE}));
	ck_assert(learn_fault(&faults,
			      (struct fault){&semaphores, ABOUT_CHANGE_TIME, setall, DEPARTURE}));
	ck_assert(learn_fault(&faults,
			      (struct fault){&semaphores, ABOUT_MODE, pointer, AGAINST_MANUALS}));
	ck_assert(!leads_to_known_fault(&faults, setall));
	ck_assert(leads_to_known_fault(&faults, pointer));
	ck_assert_uint_eq(known_symptoms(&faults, setall | pointer), 0);
	ck_assert(
		learn_fault(&faults, (struct fault){&semaphores, ABOUT_CONTENTS, setall, BREACH}));
	ck_assert(learn_fault(&faults, (struct fault){&semaphores, ABOUT_MODE, semctl, BREACH}));
}
END_TEST

static bool has_setval(struct steps *steps)
{
	return strstr(text_of_steps(steps), "SETVAL") != NULL;
}

static bool has_setval_with_junk(struct steps *steps)
{
	for (size_t i = 0; i < steps->count; i++)
		if (takes(&steps->all[i]->call, KIND_AMOUNT) &&
		    steps->all[i]->call.oddity == JUNK_BYTES)
			return true;
	return false;
}

START_TEST(junk_is_tried_and_stays_only_where_it_matters)
{
	struct steps steps = first_generated_that(1, has_setval_with_junk);

	shrink(&steps, has_setval_with_junk);
	ck_assert_uint_eq(steps.count, 1);
	ck_assert_int_eq(steps.all[0]->call.oddity, JUNK_BYTES);
	shrink(&steps, has_setval);
	ck_assert_int_eq(steps.all[0]->call.oddity, NO_ODDITY);
	free_steps(&steps);
}
END_TEST

/* What the model allows, on a set of two semaphores that MAKER has made with mode 0666. */
enum { MAKER, OTHER, SET = 1, KEY = 7, HIGHEST = 32767 };

static struct outcomes lists[2], *outcomes = lists;
static enum standard standard;
static time_t now;

static void happen(int who, struct step step)
{
	struct ipc_caller caller = {
		.pid = who + 1, .thread = who, .uid = (uid_t)who + 1, .gid = (gid_t)who + 1};
	struct model_step next = {&step, &caller, SET, .now = ++now};
	struct outcomes *before = outcomes;

	outcomes = &lists[before == lists];
	ck_assert(outcomes_follow(before, &next, freedom_under(standard), outcomes));
}

static void call_by(int who, struct call call)
{
	happen(who, (struct step){.kind = STEP_CALL, .call = call});
	list_free(&call.list);
}

static void begin(int under)
{
	static const long limits[LIMITS] = {[LIMIT_SEMVMX] = HIGHEST, [LIMIT_SEMAEM] = 16384};

	standard = (enum standard)under;
	outcomes_start(outcomes, limits);
	call_by(MAKER, SEMGET(KEY, 2, IPC_CREAT | 0666));
}

static void set_mode(unsigned mode)
{
	call_by(MAKER, SET_OWNER(SET, MAKER + 1, MAKER + 1, mode));
}

static enum verdict milder(enum verdict so_far, const struct outcome *outcome)
{
	return so_far == PASS || !outcome->departures ? PASS : WARNING;
}

/* The verdict on a system in which the latest event ended a process's call so. */
static enum verdict if_it_ends(int who, int ending)
{
	enum verdict verdict = FAIL;
	const struct outcome *outcome;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));)
		if (outcome->endings[who] == ending)
			verdict = milder(verdict, outcome);
	return verdict;
}

static enum verdict if_it_reads(int command, long value)
{
	enum verdict verdict = FAIL;
	const struct outcome *outcome;

	for (size_t i = 0; (outcome = next_outcome(outcomes, outcomes->possible, &i));) {
		struct call reading = SEMCTL(SET, 0, command);
		struct result result = outcome_read(outcome, NULL, &reading, SET);

		if ((command == IPC_STAT ? result.fields[FIELD_CTIME] : result.value).number ==
		    value)
			verdict = milder(verdict, outcome);
	}
	return verdict;
}

START_TEST(only_posix2024_lets_a_change_of_value_turn_a_waiter_away)
{
	begin(_i);
	call_by(OTHER, SEMOP(SET, {0, -2, 0}));
	set_mode(0600);
	ck_assert_int_eq(if_it_ends(OTHER, EACCES), FAIL);
	call_by(MAKER, SEMOP(SET, {0, +1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, EACCES), _i == STANDARD_POSIX2024 ? PASS : FAIL);
	ck_assert_int_eq(if_it_ends(OTHER, NOT_ENDED), PASS);
	call_by(MAKER, SEMOP(SET, {0, +1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, 0), PASS);
}
END_TEST

START_TEST(limits_may_be_checked_before_or_after_a_wait)
{
	begin(_i);
	call_by(OTHER, SEMOP(SET, {0, HIGHEST, SEM_UNDO}, {0, 0, IPC_NOWAIT}));
	ck_assert_int_eq(if_it_ends(OTHER, ERANGE), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, EAGAIN), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, NOT_ENDED), FAIL);
	call_by(OTHER, SEMOP(SET, {0, HIGHEST, SEM_UNDO}, {1, -1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, NOT_ENDED), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, EAGAIN), FAIL);
	call_by(MAKER, SEMOP(SET, {1, +1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, ERANGE), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, 0), FAIL);
}
END_TEST

START_TEST(a_bad_sem_num_may_be_found_after_a_wait)
{
	begin(_i);
	call_by(OTHER, SEMOP(SET, {0, -1, 0}, {2, +1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, EFBIG), PASS);
	ck_assert_int_eq(if_it_reads(GETNCNT, 1), PASS);
	call_by(MAKER, SEMOP(SET, {0, +1, 0}));
	ck_assert_int_eq(if_it_ends(OTHER, EFBIG), PASS);
	ck_assert_int_eq(if_it_reads(GETVAL, 0), FAIL);
}
END_TEST

START_TEST(eacces_may_come_before_efault)
{
	begin(_i);
	call_by(OTHER, with_oddity(SEMOP(SET, {0, +1, 0}), BAD_POINTER));
	ck_assert_int_eq(if_it_ends(OTHER, EACCES), FAIL);
	set_mode(0644);
	call_by(OTHER, with_oddity(SEMOP(SET, {0, +1, 0}), BAD_POINTER));
	ck_assert_int_eq(if_it_ends(OTHER, EACCES), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, EFAULT), PASS);
}
END_TEST

START_TEST(a_waiter_that_need_not_wake_may_wake_late)
{
	begin(_i);
	call_by(OTHER, SEMOP(SET, {0, 0, IPC_NOWAIT}, {1, -1, 0}));
	call_by(MAKER, SEMOP(SET, {0, +1, 0}));
	call_by(MAKER, SEMCTL(SET, 0, GETVAL));
	ck_assert_int_eq(if_it_ends(OTHER, EAGAIN), PASS);
	ck_assert_int_eq(if_it_ends(OTHER, 0), FAIL);
}
END_TEST

START_TEST(a_waiter_may_run_in_the_middle_of_an_exit)
{
	begin(_i);
	call_by(MAKER, SET_ALL(SET, 1, 1));
	call_by(MAKER, SEMOP(SET, {0, -1, SEM_UNDO}, {1, -1, SEM_UNDO}));
	call_by(OTHER, SEMOP(SET, {0, 0, 0}, {1, -1, 0}));
	happen(MAKER, (struct step){.kind = STEP_EXIT});
	ck_assert_int_eq(if_it_ends(OTHER, 0), PASS);
	ck_assert_int_eq(if_it_reads(GETZCNT, 1), PASS);
	ck_assert_int_eq(if_it_reads(GETVAL, 0), FAIL);
}
END_TEST

START_TEST(each_standard_is_as_severe_as_its_assertions)
{
	static const enum verdict semctl_218[] = {PASS, WARNING, WARNING, FAIL};
	static const enum verdict only_warned[] = {PASS, WARNING, WARNING, WARNING};
	static const enum verdict only_linux[] = {PASS, PASS, PASS, FAIL};

	begin(_i);
	call_by(MAKER, SET_VALUE(SET, 0, 1));
	ck_assert_int_eq(if_it_reads(IPC_STAT, now - 1), semctl_218[_i]);
	ck_assert_int_eq(if_it_reads(GETPID, ANY_PID), only_linux[_i]);

	begin(_i);
	call_by(MAKER, SET_ALL(SET, 5, HIGHEST + 1));
	ck_assert_int_eq(if_it_reads(GETVAL, 5), only_warned[_i]);
	ck_assert_int_eq(if_it_ends(MAKER, 0), FAIL);

	begin(_i);
	call_by(OTHER, SEMGET(KEY, 0, IPC_CREAT));
	ck_assert_int_eq(if_it_ends(OTHER, EINVAL), only_linux[_i]);
	set_mode(0600);
	call_by(OTHER, SEMGET(KEY, 0, 0004));
	ck_assert_int_eq(if_it_ends(OTHER, 0), only_warned[_i]);
	call_by(OTHER, SEMGET(KEY, 0, 0404));
	ck_assert_int_eq(if_it_ends(OTHER, 0), FAIL);
}
END_TEST

Suite *explore_suite(void)
{
	Suite *suite = suite_create("explore");
	TCase *tests = tcase_create("explore");

	tcase_add_test(tests, a_seed_gives_the_same_sequences_everywhere);
	tcase_add_loop_test(tests, shrinking_leaves_only_what_matters, 0, 10);
	tcase_add_loop_test(tests, numbers_that_belong_together_shrink_together, 0, 2);
	tcase_add_test(tests, a_fault_is_new_only_once);
	tcase_add_test(tests, a_warning_takes_no_failure_with_it);
	tcase_add_test(tests, junk_is_tried_and_stays_only_where_it_matters);
	tcase_add_loop_test(tests, only_posix2024_lets_a_change_of_value_turn_a_waiter_away, 0,
			    STANDARDS);
	tcase_add_loop_test(tests, limits_may_be_checked_before_or_after_a_wait, 0, STANDARDS);
	tcase_add_loop_test(tests, a_bad_sem_num_may_be_found_after_a_wait, 0, STANDARDS);
	tcase_add_loop_test(tests, eacces_may_come_before_efault, 0, STANDARDS);
	tcase_add_loop_test(tests, a_waiter_that_need_not_wake_may_wake_late, 0, STANDARDS);
	tcase_add_loop_test(tests, a_waiter_may_run_in_the_middle_of_an_exit, 0, STANDARDS);
	tcase_add_loop_test(tests, each_standard_is_as_severe_as_its_assertions, 0, STANDARDS);
	suite_add_tcase(suite, tests);
	return suite;
}
