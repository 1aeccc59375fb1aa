/* Conforming targets that take their time. */
#include <errno.h>
#include <stdarg.h>

#include "harness/ipc/memory.h"
#include "harness/os/clock.h"
#include "selftest/defects/wrap.h"

enum { SLOW_US = 15000, STALL_US = 150000, ONE_STALL_IN = 64 };

static struct target quick;

static void stall_at_times(void)
{
	if (planted("sudden-stalls") && monotonic_us() % ONE_STALL_IN == 0)
		nap_us(STALL_US);
}

static void before_call(void)
{
	if (planted("slow-calls"))
		nap_us(SLOW_US);
	stall_at_times();
}

static int after_call(int result, bool has_waited)
{
	int error = errno;

	if (has_waited)
		nap_us(STALL_US);
	stall_at_times();
	errno = error;
	return result;
}

static int slow_semget(key_t key, int nsems, int flags)
{
	before_call();
	return after_call(quick.sem.get(key, nsems, flags), false);
}

static int slow_semctl(int id, int semnum, int command, ...)
{
	va_list args;

	va_start(args, command);

	union semctl_argument argument = va_arg(args, union semctl_argument);

	va_end(args);
	before_call();
	return after_call(quick.sem.control(id, semnum, command, argument), false);
}

static int slow_semop(int id, struct sembuf *ops, size_t count)
{
	struct sembuf tries[8];
	bool will_wait = false;

	before_call();
	if (planted("slow-wake-ups") && ops != BAD_ADDRESS && count <= COUNT_OF(tries)) {
		for (size_t i = 0; i < count; i++) {
			tries[i] = ops[i];
			tries[i].sem_flg |= IPC_NOWAIT;
		}
		if (quick.sem.operate(id, tries, count) == 0)
			return 0;
		will_wait = errno == EAGAIN;
	}
	return after_call(quick.sem.operate(id, ops, count), will_wait);
}

void slow_down(struct target *target)
{
	quick = *target;
	target->sem.get = slow_semget;
	target->sem.control = slow_semctl;
	target->sem.operate = slow_semop;
}
