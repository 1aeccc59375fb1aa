#include <errno.h>

#include "harness/explore/faults.h"
#include "harness/explore/generate.h"
#include "harness/explore/scope.h"
#include "harness/explore/shrink.h"
#include "harness/tet/verdict.h"
#include "selftest/unit/suites.h"

/* Of the members that are the same number on every system. */
static uint32_t digest(uint32_t seed, uint64_t number)
{
	struct sequence sequence;
	uint32_t sum = 0;

	generate(seed, number, &sequence);
	for (const struct move *move = sequence.moves; move < sequence.moves + sequence.count;
	     move++) {
		const int parts[] = {(int)move->kind,
				     (int)move->player,
				     move->slot,
				     move->key,
				     move->flags & 0777,
				     move->number.offset,
				     move->values[0].offset,
				     move->ops[1].change.offset};

		for (size_t i = 0; i < COUNT_OF(parts); i++)
			sum = (uint32_t)((uint64_t)sum * 31 + (uint32_t)parts[i]);
	}
	return sum;
}

/* Seeds stand in bug reports. Change these only when the generator is meant to change. */
START_TEST(a_seed_gives_the_same_sequences_everywhere)
{
	ck_assert_uint_eq(digest(1, 1), 191389104);
	ck_assert_uint_eq(digest(2147483647, 1000), 3142507808);
	ck_assert_uint_ne(digest(2, 1), digest(1, 1));
	ck_assert_uint_ne(digest(1, 2), digest(1, 1));
}
END_TEST

static bool undoes_and_later_exits(struct sequence *sequence)
{
	for (size_t i = 0; i < sequence->count; i++) {
		const struct move *move = &sequence->moves[i];

		for (size_t j = i; move->kind == MOVE_SEMOP && distinct_ops(move) &&
				   move->ops[0].undo && j < sequence->count;
		     j++)
			if (consequence_of(&sequence->moves[j]) == AN_EXIT &&
			    sequence->moves[j].player == move->player)
				return true;
	}
	return false;
}

START_TEST(shrinking_leaves_only_what_matters)
{
	struct sequence sequence;
	uint64_t number = 0;

	do
		generate((uint32_t)_i, ++number, &sequence);
	while (!undoes_and_later_exits(&sequence));
	shrink(&sequence, undoes_and_later_exits);
	ck_assert_uint_eq(sequence.count, 2);
	ck_assert_int_eq(sequence.moves[0].player, PLAYER_USER);
	ck_assert_int_eq(distinct_ops(&sequence.moves[0]), 1);
	ck_assert_int_eq(sequence.moves[1].kind, MOVE_EXIT);
}
END_TEST

START_TEST(a_fault_is_new_only_once)
{
	const trait_set undo = TRAIT(WITH_SEMOP) | TRAIT(WITH_UNDO);
	struct faults faults = {0};

	ck_assert(learn_fault(&faults,
			      (struct fault){WRONG_VALUES, undo | TRAIT(WITH_ARRAY), BREACH}));
	ck_assert(!leads_to_known_fault(&faults, undo));
	ck_assert(!learn_fault(&faults, (struct fault){WRONG_VALUES, undo, BREACH}));
	ck_assert(leads_to_known_fault(&faults, undo | TRAIT(WITH_WAIT)));
	ck_assert(learn_fault(&faults, (struct fault){WRONG_SEMPID, TRAIT(WITH_SEMOP), BREACH}));
	ck_assert(!leads_to_known_fault(&faults, TRAIT(WITH_SEMOP)));
}
END_TEST

START_TEST(a_warning_takes_no_failure_with_it)
{
	const trait_set setall = TRAIT(WITH_SEMCTL) | TRAIT(WITH_SETALL);
	const trait_set pointer = TRAIT(WITH_SEMCTL) | TRAIT(WITH_BAD_POINTER);
	struct faults faults = {0};

	ck_assert(learn_fault(&faults, (struct fault){WRONG_VALUES, setall, DEPARTURE}));
	ck_assert(learn_fault(&faults, (struct fault){WRONG_CTIME, setall, DEPARTURE}));
	ck_assert(learn_fault(&faults, (struct fault){WRONG_MODE, pointer, AGAINST_MANUALS}));
	ck_assert(!leads_to_known_fault(&faults, setall));
	ck_assert(leads_to_known_fault(&faults, pointer));
	ck_assert_uint_eq(known_symptoms(&faults, setall | pointer), 0);
	ck_assert(learn_fault(&faults, (struct fault){WRONG_VALUES, setall, BREACH}));
	ck_assert(learn_fault(&faults, (struct fault){WRONG_MODE, TRAIT(WITH_SEMCTL), BREACH}));
}
END_TEST

static bool has_setval(struct sequence *sequence, bool with_junk)
{
	for (size_t i = 0; i < sequence->count; i++)
		if (sequence->moves[i].kind == MOVE_SEMCTL &&
		    sequence->moves[i].command == SETVAL &&
		    (!with_junk || sequence->moves[i].twist == WITH_JUNK_BYTES))
			return true;
	return false;
}

static bool has_any_setval(struct sequence *sequence)
{
	return has_setval(sequence, false);
}

static bool has_setval_with_junk(struct sequence *sequence)
{
	return has_setval(sequence, true);
}

START_TEST(junk_is_tried_and_stays_only_where_it_matters)
{
	struct sequence sequence;
	uint64_t number = 0;

	do
		generate(1, ++number, &sequence);
	while (!has_setval_with_junk(&sequence) && number < 20);
	shrink(&sequence, has_setval_with_junk);
	ck_assert_uint_eq(sequence.count, 1);
	shrink(&sequence, has_any_setval);
	ck_assert_int_eq(sequence.moves[0].twist, AS_USUAL);
}
END_TEST

/* What the model allows, on a set of two semaphores that MAKER has made with mode 0666. */
enum { MAKER, OTHER, SET = 1, KEY = 7, HIGHEST = 32767 };

static struct outcomes lists[2], *outcomes = lists;
static enum standard standard;
static time_t now;

static void happen(enum consequence kind, int who, struct call call)
{
	struct ipc_caller caller = {
		.pid = who + 1, .thread = who, .uid = (uid_t)who + 1, .gid = (gid_t)who + 1};
	struct happening happening = {kind, &caller, request_for(&call, SET), .now = ++now};
	struct outcomes *before = outcomes;

	outcomes = &lists[before == lists];
	ck_assert(outcomes_follow(before, &happening, freedom_under(standard), outcomes));
}

static void call_by(int who, struct call call)
{
	happen(A_CALL, who, call);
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

/* The verdict on a system in which the latest event ended a player's call so. */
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
		struct sem_reply reply = outcome_read(outcome, NULL, SET, 0, command);

		if ((command == IPC_STAT ? reply.status.ctime : reply.value) == value)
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
	call_by(OTHER, twisted(SEMOP(SET, {0, +1, 0}), BAD_POINTER));
	ck_assert_int_eq(if_it_ends(OTHER, EACCES), FAIL);
	set_mode(0644);
	call_by(OTHER, twisted(SEMOP(SET, {0, +1, 0}), BAD_POINTER));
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
	happen(AN_EXIT, MAKER, (struct call){0});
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
	ck_assert_int_eq(if_it_reads(GETPID, ANY_SEMPID), only_linux[_i]);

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
