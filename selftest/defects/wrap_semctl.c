/* Defects in how semctl's arguments and results are passed along. */
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#include "harness/os/semaphores.h"
#include "selftest/defects/wrap.h"

static struct semid_ds status_of(int id)
{
	struct semid_ds status = {0};

	inner.sem.control(id, 0, IPC_STAT, (union semctl_argument){.buf = &status});
	return status;
}

static int set_one_by_one(int id, const unsigned short *values)
{
	for (int i = 0; i < (int)status_of(id).sem_nsems; i++) {
		if (inner.sem.control(id, i, SETVAL, (union semctl_argument){.val = values[i]}) !=
		    0)
			return -1;
		sched_yield();
	}
	return 0;
}

static bool has_more_than_val(union semctl_argument argument)
{
	argument.val = 0;
	return argument.pointer != NULL;
}

static void spoil_information(struct linux_info *info)
{
	if (planted("tunables-not-shown"))
		info->semmsl = 32000;
	if (planted("info-members-swapped")) {
		int semmni = info->semmni;

		info->semmni = info->semopm;
		info->semopm = semmni;
	}
}

static void spoil_status(struct semid_ds *status)
{
	static time_t first_ctime;

	if (!first_ctime)
		first_ctime = status->sem_ctime;
	if (planted("values-stamp-no-ctime"))
		status->sem_ctime = first_ctime;
	if (planted("ids-of-16-bits"))
		status->sem_perm.cuid &= 0xffff;
	if (planted("key-not-shown"))
		memset(&status->sem_perm, 0, sizeof(key_t));
	if (planted("stat-overruns"))
		memset(status + 1, 0, 8);
}

static int spoil_result(int id, int command, union semctl_argument argument, int result)
{
	if (command == LINUX_IPC_INFO)
		spoil_information(argument.pointer);
	if (command == IPC_STAT)
		spoil_status(argument.buf);
	if (command == GETALL && planted("getall-overruns"))
		argument.array[status_of(id).sem_nsems] = 0;
	if (command == SETALL && planted("setall-array-swapped"))
		*argument.array = (unsigned short)(*argument.array << 8 | *argument.array >> 8);
	if (command == GETPID && planted("pid-cached") && result == getpid() && first_operator)
		return first_operator;
	if (command == GETPID && planted("sempid-only-by-semop") && status_of(id).sem_otime == 0)
		return 0;
	if (command == GETPID && planted("sempid-not-by-exit") && kill(result, 0) != 0 &&
	    errno == ESRCH)
		return 0;
	return command == LINUX_SEM_STAT && planted("sem-stat-returns-0") ? 0 : result;
}

int wrapped_semctl(int id, int semnum, int command, ...)
{
	union semctl_argument argument = {0};
	bool takes_none = command == GETVAL || command == GETPID || command == GETNCNT ||
			  command == GETZCNT || command == IPC_RMID;
	va_list args;

	va_start(args, command);
	if (!takes_none || planted("fourth-argument-always-read"))
		argument = va_arg(args, union semctl_argument);
	va_end(args);

	/*
	 * Whatever stands in for a missing argument, it is not the harness's buffer full of junk.
	 */
	if (takes_none && planted("fourth-argument-always-read") && *argument.array != 0xa5a5)
		raise(SIGSEGV);
	if (!takes_none && command != SETVAL && planted("pointers-followed") && argument.array)
		(void)*(volatile unsigned short *)argument.array;
	if (command == SETALL && planted("setall-one-by-one") && argument.array)
		return set_one_by_one(id, argument.array);
	if (command == SETVAL && planted("whole-union-read") && has_more_than_val(argument))
		return refuse(ERANGE);
	if (command == SETVAL && planted("negative-setval-clamped") && argument.val < 0)
		argument.val = 0;
	if (command == IPC_SET && planted("execute-bits-dropped") && argument.buf)
		argument.buf->sem_perm.mode &= 0666;
	if (command == LINUX_SEM_INFO && planted("sem-info-is-ipc-info"))
		command = LINUX_IPC_INFO;
	if (command == LINUX_SEM_STAT_ANY && planted("sem-stat-any-is-sem-stat"))
		command = LINUX_SEM_STAT;

	int result = inner.sem.control(id, semnum, command, argument);

	return result < 0 || (!takes_none && command != SETVAL && !argument.pointer)
		       ? result
		       : spoil_result(id, command, argument, result);
}
