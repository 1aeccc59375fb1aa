/* Properties of the reference's model, under seeded calls and seeded choices of its latitudes. */
#include <errno.h>
#include <string.h>

#include "harness/util/common.h"
#include "reference/model/state.h"
#include "selftest/unit/seeded.h"
#include "selftest/unit/suites.h"

enum { SEEDS = 20, STEPS = 400, SEMS = 3, PROCESSES = 5, MOST_OPS = 4, HIGHEST = 9 };

/* Libcheck makes a system call for each check that holds, which is too slow here. */
#define HOLDS(condition) \
	((condition) ? (void)0 : ck_abort_msg("seed %d: %s", seed_number, #condition))

static struct process {
	bool waits;
	struct sembuf ops[MOST_OPS];
	size_t count;
} processes[PROCESSES];

static int seed_number;
static uint32_t seed;
static struct ipc_system *world;
static int id;
static time_t now;
static long sums[SEMS]; /* of the operations that were reported as applied */

static int below(int bound)
{
	return (int)seeded_below(&seed, (uint32_t)bound);
}

static int any_choice(void *context, enum ipc_latitude latitude, int options)
{
	(void)context, (void)latitude;
	return below(options);
}

static struct sem_reply call_by(int who, struct sem_request request)
{
	request.id = id;
	return sem_call(world, &(struct ipc_caller){.pid = who + 1, .thread = who}, &request,
			++now);
}

static int reading(int semnum, int command)
{
	return call_by(0, (struct sem_request){SEM_CONTROL, .semnum = semnum, .command = command})
		.value;
}

static void begin(int number, long semvmx)
{
	const long limits[LIMITS] = {SEMS, 1, SEMS, MOST_OPS, semvmx, semvmx, SEMS, PROCESSES};

	seed = (uint32_t)(seed_number = number);
	memset(processes, 0, sizeof(processes));
	memset(sums, 0, sizeof(sums));
	world = ipc_system_new(limits, (struct ipc_chooser){any_choice, NULL});
	id = call_by(0, (struct sem_request){SEM_GET, .key = IPC_PRIVATE, .nsems = SEMS,
					     .flags = 0600})
		     .value;
	HOLDS(id >= 0);
}

static void add_up(const struct process *process)
{
	for (size_t i = 0; i < process->count; i++)
		sums[process->ops[i].sem_num] += process->ops[i].sem_op;
}

static void take_wakeups(void)
{
	struct ipc_wakeup wakeup;

	while (ipc_take_wakeup(world, &wakeup)) {
		HOLDS(processes[wakeup.thread].waits);
		processes[wakeup.thread].waits = false;
		if (!wakeup.error)
			add_up(&processes[wakeup.thread]);
	}
}

/* A process that waits is interrupted instead, now and then. */
static struct sem_reply any_semop(int who, short flags)
{
	struct process *process = &processes[who];
	struct sem_reply reply = {.blocked = true};

	if (!process->waits) {
		process->count = 1 + (size_t)below(MOST_OPS);
		for (size_t i = 0; i < process->count; i++) {
			process->ops[i].sem_num = (unsigned short)below(SEMS);
			process->ops[i].sem_op = (short)(below(7) - 3);
			process->ops[i].sem_flg = (short)(flags | (below(3) ? 0 : IPC_NOWAIT));
		}
		reply = call_by(who, (struct sem_request){SEM_OPERATE, .ops = process->ops,
							  .op_count = process->count});
		process->waits = reply.blocked;
		if (!reply.blocked && !reply.error)
			add_up(process);
	} else if (below(3) == 0) {
		ipc_interrupt(world, who);
	}
	take_wakeups();
	return reply;
}

START_TEST(values_are_the_sum_of_whole_arrays_and_in_range)
{
	begin(_i, HIGHEST);
	for (int step = 0; step < STEPS; step++) {
		any_semop(below(PROCESSES), 0);
		for (int i = 0; i < SEMS; i++)
			HOLDS(reading(i, GETVAL) == sums[i] && sums[i] >= 0 && sums[i] <= HIGHEST);
	}
	ipc_system_free(world);
}
END_TEST

static bool could_complete(const struct process *process)
{
	long values[SEMS];

	memcpy(values, sums, sizeof(values));
	for (size_t i = 0; i < process->count; i++) {
		long value = values[process->ops[i].sem_num] += process->ops[i].sem_op;

		if (value < 0 || value > HIGHEST || (process->ops[i].sem_op == 0 && value != 0))
			return false;
	}
	return true;
}

START_TEST(each_waiter_is_counted_once_and_none_could_go_on)
{
	int waits_seen = 0;

	begin(_i, HIGHEST);
	for (int step = 0; step < STEPS; step++) {
		int waiting = 0, counted = 0;

		any_semop(below(PROCESSES), 0);
		for (int who = 0; who < PROCESSES; who++) {
			waiting += processes[who].waits;
			HOLDS(!processes[who].waits || !could_complete(&processes[who]));
		}
		for (int i = 0; i < SEMS; i++)
			counted += reading(i, GETNCNT) + reading(i, GETZCNT);
		HOLDS(counted == waiting);
		waits_seen += waiting;
	}
	HOLDS(waits_seen > 0);
	ipc_system_free(world);
}
END_TEST

START_TEST(a_call_that_fails_changes_nothing)
{
	int failures = 0;

	begin(_i, HIGHEST);
	for (int step = 0; step < STEPS; step++) {
		struct ipc_system *before = ipc_system_copy(world);
		struct sem_reply reply = any_semop(below(PROCESSES), 0);

		if (!reply.blocked)
			HOLDS(ipc_system_equal(before, world, NULL) == (reply.error != 0));
		failures += reply.error != 0;
		ipc_system_free(before);
	}
	HOLDS(failures > 0);
	ipc_system_free(world);
}
END_TEST

START_TEST(exit_undoes_all_that_was_done_with_sem_undo)
{
	enum { START = 5000 };
	static const unsigned short values[SEMS] = {START, START, START};

	begin(_i, 32767);
	call_by(0, (struct sem_request){SEM_CONTROL, .command = SETALL, .values = values});
	for (int step = 0; step < STEPS; step++)
		any_semop(below(PROCESSES), SEM_UNDO);
	HOLDS(sums[0] || sums[1] || sums[2]);
	for (int who = 0; who < PROCESSES; who++)
		ipc_exit(world, who + 1, now);
	for (int i = 0; i < SEMS; i++)
		HOLDS(reading(i, GETVAL) == START && reading(i, GETZCNT) == 0);
	ipc_system_free(world);
}
END_TEST

START_TEST(removal_ends_every_wait_with_eidrm)
{
	struct ipc_wakeup wakeup;

	begin(_i, HIGHEST);
	while (!processes[1].waits || !processes[2].waits)
		any_semop(below(PROCESSES), SEM_UNDO);
	HOLDS(reading(0, IPC_RMID) == 0);
	while (ipc_take_wakeup(world, &wakeup)) {
		HOLDS(wakeup.error == EIDRM && processes[wakeup.thread].waits);
		processes[wakeup.thread].waits = false;
	}
	for (int who = 0; who < PROCESSES; who++)
		HOLDS(!processes[who].waits);
	HOLDS(reading(0, GETVAL) == -1);
	ipc_system_free(world);
}
END_TEST

START_TEST(a_mode_bit_that_is_added_takes_no_access_away)
{
	seed = (uint32_t)(seed_number = _i);
	for (int step = 0; step < STEPS; step++) {
		unsigned ids[6];

		for (size_t i = 0; i < COUNT_OF(ids); i++)
			ids[i] = (unsigned)below(3);

		struct ipc_caller caller = {.uid = ids[4], .gid = ids[5]};
		struct sem_status less = {ids[0], ids[1], ids[2], ids[3],
					  .mode = (unsigned)below(01000)};
		struct sem_status more = less;

		more.mode |= 1U << below(9);
		for (unsigned wanted = ACCESS_ALTER; wanted <= 6; wanted += 2)
			HOLDS(may_access(&more, &caller, wanted) >=
			      may_access(&less, &caller, wanted));
		HOLDS(may_control(&more, &caller) == may_control(&less, &caller));
	}
}
END_TEST

Suite *model_suite(void)
{
	Suite *suite = suite_create("model");
	TCase *tests = tcase_create("model");

	tcase_add_loop_test(tests, values_are_the_sum_of_whole_arrays_and_in_range, 0, SEEDS);
	tcase_add_loop_test(tests, each_waiter_is_counted_once_and_none_could_go_on, 0, SEEDS);
	tcase_add_loop_test(tests, a_call_that_fails_changes_nothing, 0, SEEDS);
	tcase_add_loop_test(tests, exit_undoes_all_that_was_done_with_sem_undo, 0, SEEDS);
	tcase_add_loop_test(tests, removal_ends_every_wait_with_eidrm, 0, SEEDS);
	tcase_add_loop_test(tests, a_mode_bit_that_is_added_takes_no_access_away, 0, SEEDS);
	suite_add_tcase(suite, tests);
	return suite;
}
