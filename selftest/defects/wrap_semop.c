/* Defects of the kind that comes from building semop out of smaller parts. */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/actor/child.h"
#include "harness/ipc/memory.h"
#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "selftest/defects/wrap.h"

struct undo_log {
	struct {
		int id;
		struct sembuf op;
	} entries[64];
	size_t count;
};

static struct undo_log process_log;
pid_t first_operator;

static void play_back(void *log_pointer)
{
	struct undo_log *log = log_pointer;

	for (; log->count > 0; log->count--)
		inner.sem.operate(log->entries[log->count - 1].id, &log->entries[log->count - 1].op,
				  1);
}

static void play_back_at_exit(void)
{
	play_back(&process_log);
}

static struct undo_log *own_log(void)
{
	static pthread_key_t thread_end;
	static bool prepared;

	if (!prepared) {
		atexit(play_back_at_exit);
		pthread_key_create(&thread_end, play_back);
		prepared = true;
	}
	if (planted("undo-at-thread-end"))
		pthread_setspecific(thread_end, &process_log);
	return &process_log;
}

static int undo_in_the_library(int id, const struct sembuf *ops, size_t count)
{
	struct sembuf plain[8];
	struct undo_log *log = own_log();

	if (count > COUNT_OF(plain) || log->count + count > COUNT_OF(log->entries))
		return refuse(ENOSPC);
	for (size_t i = 0; i < count; i++)
		plain[i] = (struct sembuf){ops[i].sem_num, ops[i].sem_op,
					   (short)(ops[i].sem_flg & ~SEM_UNDO)};
	if (inner.sem.operate(id, plain, count) != 0)
		return -1;
	for (size_t i = 0; i < count; i++) {
		if (!(ops[i].sem_flg & SEM_UNDO))
			continue;
		log->entries[log->count].id = id;
		log->entries[log->count++].op =
			(struct sembuf){ops[i].sem_num, (short)-ops[i].sem_op, IPC_NOWAIT};
	}
	return 0;
}

/* Rolls back on failure, so that only a rival can see the fault. */
static int one_by_one(int id, struct sembuf *ops, size_t count)
{
	size_t done = 0;

	for (; done < count && inner.sem.operate(id, &ops[done], 1) == 0; done++)
		sched_yield();
	if (done == count)
		return 0;

	int error = errno;

	while (done-- > 0)
		inner.sem.operate(id,
				  &(struct sembuf){ops[done].sem_num, (short)-ops[done].sem_op,
						   ops[done].sem_flg},
				  1);
	return refuse(error);
}

static int under_one_lock(int id, struct sembuf *ops, size_t count)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

	pthread_mutex_lock(&lock);

	int result = inner.sem.operate(id, ops, count);

	pthread_mutex_unlock(&lock);
	return result;
}

static int under_another_pid(int id, struct sembuf *ops, size_t count)
{
	pid_t child = fork();

	if (child == 0)
		_exit(inner.sem.operate(id, ops, count) == 0 ? 0 : errno);

	int status = reap(child);

	return WEXITSTATUS(status) ? refuse(WEXITSTATUS(status)) : 0;
}

static pid_t deputy;

static void dismiss_deputy(void)
{
	kill(deputy, SIGKILL);
	reap(deputy);
}

/* A deputy holds the semadj until exit(), or for as long as the caller's pid exists. */
static int through_a_deputy(int id, struct sembuf *ops, size_t count)
{
	pid_t caller = getpid();
	int report[2], error = EIO;

	if (pipe(report) != 0)
		return -1;
	if ((deputy = fork()) < 0)
		return -1;
	if (deputy == 0) {
		error = inner.sem.operate(id, ops, count) == 0 ? 0 : errno;
		if (write(report[1], &error, sizeof(error)) > 0)
			while (kill(caller, 0) == 0)
				nap_us(1000);
		_exit(0);
	}
	atexit(dismiss_deputy);
	close(report[1]);
	if (read(report[0], &error, sizeof(error)) < 0)
		error = errno;
	close(report[0]);
	return error ? refuse(error) : 0;
}

/* Where an array comes to fit just after its first try, it sleeps for good. */
static int try_then_sleep(int id, struct sembuf *ops, size_t count)
{
	struct sembuf tries[8];

	for (size_t i = 0; i < count; i++)
		tries[i] = (struct sembuf){ops[i].sem_num, ops[i].sem_op,
					   (short)(ops[i].sem_flg | IPC_NOWAIT)};
	if (inner.sem.operate(id, tries, count) == 0)
		return 0;

	int before = inner.sem.control(id, ops[count - 1].sem_num, GETVAL);

	sched_yield();
	if (inner.sem.control(id, ops[count - 1].sem_num, GETVAL) != before)
		pause();
	return inner.sem.operate(id, ops, count);
}

static void do_nothing(int number)
{
	(void)number;
}

static bool wants_restart(void)
{
	struct sigaction action;

	return sigaction(CAUGHT_SIGNAL, NULL, &action) == 0 && (action.sa_flags & SA_RESTART);
}

int wrapped_semop(int id, struct sembuf *ops, size_t count)
{
	int result;

	if (planted("pid-cached") && !first_operator)
		first_operator = getpid();
	if (planted("undo-when-reaped") && !deputy && (ops->sem_flg & SEM_UNDO))
		return through_a_deputy(id, ops, count);
	if (planted("wake-up-lost") && count > 1 && count <= 8)
		return try_then_sleep(id, ops, count);
	if (planted("undo-by-atexit") || planted("undo-by-atexit-on-linux") ||
	    planted("undo-at-thread-end"))
		return undo_in_the_library(id, ops, count);
	if (planted("array-one-by-one"))
		return one_by_one(id, ops, count);
	if (planted("whole-process-blocks"))
		return under_one_lock(id, ops, count);
	if (planted("sempid-of-the-thread"))
		return under_another_pid(id, ops, count);
	if (planted("ignored-signal-interrupts"))
		on_signal(IGNORED_SIGNAL, do_nothing, 0);
	if (planted("empty-array-succeeds") && count == 0)
		return 0;
	if (planted("semume-enforced") && ops != BAD_ADDRESS && count > 0 &&
	    (ops[count - 1].sem_flg & SEM_UNDO) && ops[count - 1].sem_num >= 500)
		return refuse(ENOSPC);
	do
		result = inner.sem.operate(id, ops, count);
	while (planted("restarted") && result < 0 && errno == EINTR && wants_restart());
	if (planted("array-written-back") && result == 0)
		ops[count - 1].sem_flg |= IPC_NOWAIT;
	return result;
}

static bool used_by_another(int id, int semnum)
{
	pid_t last = inner.sem.control(id, semnum, GETPID);

	return last > 0 && last != getpid();
}

int wrapped_semtimedop(int id, struct sembuf *ops, size_t count, const struct timespec *timeout)
{
	struct timespec copy = {0};

	if (timeout && (planted("timeout-in-whole-seconds") || planted("timeout-followed")))
		copy.tv_sec = timeout->tv_sec;
	if (planted("timeout-in-whole-seconds") || planted("timeout-followed") ||
	    (planted("null-timeout-is-zero") && !timeout))
		timeout = &copy;

	if (planted("timed-loses-undo") && ops != BAD_ADDRESS)
		ops->sem_flg &= ~SEM_UNDO;

	int result = inner.sem.operate_timed(id, ops, count, timeout);

	while (planted("timeout-starts-again") && result < 0 && errno == EAGAIN &&
	       used_by_another(id, ops->sem_num))
		result = inner.sem.operate_timed(id, ops, count, timeout);
	if (planted("timeout-counts-down") && timeout && timeout->tv_sec > 0)
		((struct timespec *)timeout)->tv_sec--;
	return planted("etimedout") && result < 0 && errno == EAGAIN ? refuse(ETIMEDOUT) : result;
}
