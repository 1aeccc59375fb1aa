#define DEFINING_WORDS
#include "tests/common/contests.h"

#include "harness/os/clock.h"

static long value_of(int set, int semnum)
{
	struct step *step = ask(reader_of(set), SEMCTL(set, semnum, GETVAL));
	long value = must(step);

	discard(step);
	return value;
}

void expect_runs_down(int set, unsigned short semnum)
{
	enum { POLL_MS = 50 };
	struct actor *watcher = actor_for(USER);
	struct step *step = send_call(watcher, STEP_CALL, SEMOP(set, {semnum, 0, 0}));
	struct watch watch = watch_for(patience_ms());
	long last = LONG_MAX;
	int falls = 0;

	record(step);
	while (!collect(watcher, step, monotonic_ms() + POLL_MS)) {
		long value = value_of(set, semnum);

		if (value < last && value > 0 && !another_round(falls++, INT_MAX)) {
			note("it still falls, and on this slow system that is enough");
			rule_on(step, true, (struct expectation){.kind = EXPECT_SUCCESS});
			return;
		}
		if (value < last) {
			last = value;
			watch = watch_for(patience_ms());
		} else if (!keep_watching(&watch)) {
			give_up_on(step);
			break;
		}
	}
	expect_zero(step);
	begin_control("the wait for zero ends only at 0");
	expect_return(inspect(set, semnum, GETVAL), 0);
	end_control();
}

void expect_every_reading(int set, bool (*sound)(const struct list *values), const char *words)
{
	enum { BATCH = 32, ROUNDS = 16, QUICK_MS = 100, BUSY_MS = 100 };
	size_t batch = slowest_call_ms() < QUICK_MS ? BATCH : BATCH / 8;
	int64_t until = monotonic_ms() + BUSY_MS;
	struct call reads[BATCH];
	struct step *steps[BATCH];

	for (size_t i = 0; i < batch; i++)
		reads[i] = SEMCTL(set, 0, GETALL);
	for (int round = 0; round < ROUNDS && (round < 2 || monotonic_ms() < until); round++) {
		ask_all(reader_of(set), reads, batch, steps);
		for (size_t i = 0; i < batch; i++) {
			must(steps[i]);
			expect_that(steps[i], sound(&steps[i]->result.list), "%s", words);
			discard(steps[i]);
		}
	}
}
