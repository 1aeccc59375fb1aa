#include "harness/step/symbols.h"

#include "selftest/unit/step_text.h"
#include "selftest/unit/suites.h"

static const long limits[LIMITS] = {
	[LIMIT_SEMMSL] = 250, [LIMIT_SEMOPM] = 5, [LIMIT_SEMVMX] = 1000};

static void expect_symbols(struct steps steps, const char *text)
{
	struct bindings bindings = {0};

	bind_limits(&bindings, limits);
	bind_identities(&bindings);
	bind_symbol(&bindings, KIND_PID, "b", 4242);
	symbolise_steps(&bindings, &steps);
	ck_assert_str_eq(text_of_steps(&steps), text);
	free_bindings(&bindings);
	free_steps(&steps);
}

START_TEST(one_system_s_numbers_become_symbols)
{
	expect_symbols(steps_in("a  semget(0x12345678, 250, IPC_CREAT) = 7\n"
				"a  semget(0x12355678, 3, IPC_CREAT) = 9\n"
				"a  semget(0x12345678, 0, 0) = 9, expected 7\n"
				"a  semop(7, {249,-1001,0}, {0,+500,0}, ... 5 items) = 0\n"
				"a  semctl(9, 0, GETPID) = 4242\n"
				"a  semctl(9, 0, IPC_SET, {uid 60802, gid 60812, mode 0}) = 0\n"
				"a  semctl(0x8007, 0, GETVAL) = 7\n"
				"a  semctl(-1, 0, GETVAL) = -1 EINVAL\n"
				"a  semctl(7, 0, IPC_RMID) = 0\n"
				"a  semget(0x10000, 1, IPC_CREAT) = 7\n"
				"a  semctl(7, 0, GETVAL) = 0\n"),
		       "a  s = semget(key, SEMMSL, IPC_CREAT)\n"
		       "a  s2 = semget(key^0x10000, 3, IPC_CREAT)\n"
		       "a  semget(key, 0, 0) = s2, expected s\n"
		       "a  semop(s, {SEMMSL-1,-SEMVMX-1,0}, {0,+500,0}, ... 5 items)\n"
		       "a  semctl(s2, 0, GETPID) = b\n"
		       "a  semctl(s2, 0, IPC_SET, {uid owner, gid owner, mode 0})\n"
		       "a  semctl(s^0x8000, 0, GETVAL) = 7\n"
		       "a  semctl(-1, 0, GETVAL) = -1 EINVAL\n"
		       "a  semctl(s, 0, IPC_RMID)\n"
		       "a  s3 = semget(0x00010000, 1, IPC_CREAT)\n"
		       "a  semctl(s3, 0, GETVAL) = 0\n");
}
END_TEST

START_TEST(a_timestamp_is_told_by_the_waits_for_the_clock_since_then)
{
	struct steps steps =
		steps_in("a  semget(0, 1, 0) = 7\n"
			 "wait for the next second\n"
			 "a  semctl(7, 0, IPC_STAT) = 0, sem_ctime 100, expected sem_ctime 103\n"
			 "a  semctl(7, 0, IPC_STAT) = 0, sem_ctime 102, expected sem_ctime 103\n"
			 "a  semctl(7, 0, IPC_STAT) = 0, sem_otime 99, sem_ctime 104\n");

	for (size_t i = 0; i < steps.count; i++) {
		steps.all[i]->earliest = i == 0 ? 100 : i == 1 ? 0 : 102;
		steps.all[i]->latest = i == 0 ? 100 : 103;
	}
	expect_symbols(steps,
		       "a  s = semget(IPC_PRIVATE, 1, 0)\n"
		       "wait for the next second\n"
		       "a  semctl(s, 0, IPC_STAT) = 0, sem_ctime now-1, expected sem_ctime now\n"
		       "a  semctl(s, 0, IPC_STAT) = 0, sem_ctime 102, expected sem_ctime now\n"
		       "a  semctl(s, 0, IPC_STAT) = 0, sem_otime 99, sem_ctime 104\n");
}
END_TEST

START_TEST(a_symbol_must_have_a_number_that_fits)
{
	struct steps steps = steps_in("a  semop(1, {SEMMSL-1,-SEMVMX+1,0}, ... SEMOPM+1 items)\n"
				      "a  semop(1, {0,SEMAEM,0})\n"
				      "a  semop(1, {0,SEMVMX+32000,0})\n");
	const struct list *ops = &steps.all[0]->call.list;
	struct bindings bindings = {0};

	bind_limits(&bindings, limits);
	ck_assert(resolve_call(&bindings, &steps.all[0]->call));
	ck_assert_uint_eq(ops->length, 6);
	ck_assert_int_eq(number_at(ops, 5, 0), 249);
	ck_assert_int_eq(number_at(ops, 5, 1), -999);
	ck_assert(!resolve_call(&bindings, &steps.all[1]->call));
	ck_assert(!resolve_call(&bindings, &steps.all[2]->call));
	free_bindings(&bindings);
	free_steps(&steps);
}
END_TEST

Suite *symbols_suite(void)
{
	Suite *suite = suite_create("symbols");
	TCase *tests = tcase_create("symbols");

	tcase_add_test(tests, one_system_s_numbers_become_symbols);
	tcase_add_test(tests, a_timestamp_is_told_by_the_waits_for_the_clock_since_then);
	tcase_add_test(tests, a_symbol_must_have_a_number_that_fits);
	suite_add_tcase(suite, tests);
	return suite;
}
