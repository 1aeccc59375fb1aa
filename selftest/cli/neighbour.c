/*
 * A library to preload beside the reference's. Like fakeroot, it uses a semaphore in each function
 * that it wraps, and lies about ids. It also uses one in its constructor and its fork handlers.
 */
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sem.h>
#include <unistd.h>

enum { CALLS, CHILDREN };

static int set = -1;

static void add(unsigned short semaphore, short flags)
{
	int error = errno;

	if (set < 0)
		set = semget(IPC_PRIVATE, 2, 0600);
	if (semop(set, &(struct sembuf){semaphore, 1, flags}, 1) != 0)
		abort();
	errno = error;
}

static void count(void)
{
	add(CALLS, 0);
}

/* Each of these takes at most six words and returns one, so one prototype does for all. */
typedef long function(long, long, long, long, long, long);

#define WRAP_WITH(name, result)                                                      \
	function wrapped_##name __asm__(#name);                                      \
	long wrapped_##name(long a, long b, long c, long d, long e, long f)          \
	{                                                                            \
		count();                                                             \
		long real = ((function *)dlsym(RTLD_NEXT, #name))(a, b, c, d, e, f); \
		return (result);                                                     \
	}
#define WRAP(name) WRAP_WITH(name, real)

WRAP_WITH(geteuid, real + 1)
WRAP_WITH(getegid, real + 1)
WRAP(getgroups)
WRAP(getpid)
WRAP(stat)
WRAP(fstat)
WRAP(fstat64)
WRAP(statx)
WRAP(close)
WRAP(dup)
WRAP(dup2)
WRAP(fcntl)
WRAP(fcntl64)
WRAP(pipe)
WRAP(pipe2)
WRAP(read)
WRAP(write)
WRAP(socket)
WRAP(connect)
WRAP(send)
WRAP(recv)
WRAP(poll)
WRAP(ppoll)
WRAP(pthread_sigmask)
WRAP(sigprocmask)
WRAP(pthread_once)
WRAP(malloc)
WRAP(calloc)
WRAP(realloc)
WRAP(munmap)

static void in_child(void)
{
	add(CHILDREN, SEM_UNDO);
}

/* A child that has not ended must not be taken for dead, nor one that has for alive. */
static void insist_on_children(int number)
{
	if (semctl(set, CHILDREN, GETVAL) != number)
		abort();
}

/* The guest's child calls this after all fork handlers have run. */
function wrapped_exit __asm__("_exit");
long wrapped_exit(long a, long b, long c, long d, long e, long f)
{
	insist_on_children(1);
	return ((function *)dlsym(RTLD_NEXT, "_exit"))(a, b, c, d, e, f);
}

__attribute__((constructor)) static void load(void)
{
	count();
	pthread_atfork(count, count, in_child);
}

__attribute__((destructor)) static void unload(void)
{
	insist_on_children(0);
	printf("neighbour: %d calls\n", semctl(set, CALLS, GETVAL));
}
