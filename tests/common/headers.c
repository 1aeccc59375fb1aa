/* <sys/ipc.h> and <sys/sem.h>, as the compiler saw them when this executable was built. */
#include <sys/sem.h>

#include "tests/common/sets.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot have them */
#define EXPECT_TYPE(expression, type, name)   \
	expect_that(NULL,                     \
		    _Generic(expression, type \
			     : true, default  \
			     : false),        \
		    "%s to be %s", name, #type)
#define EXPECT_MEMBER(structure, member, type) \
	EXPECT_TYPE(((struct structure *)NULL)->member, type, #structure "." #member)
/* NOLINTEND(bugprone-macro-parentheses) */

ASSERTION(semget, 220, POSIX2017,
	  "Header: the flags are separate bits, and the prototypes are right",
	  .rule = "<sys/ipc.h>, DESCRIPTION", .needs = NEEDS_HOST)
{
	static const int flags[] = {IPC_CREAT, IPC_EXCL, IPC_NOWAIT};
	int taken = 0777;

	for (size_t i = 0; i < COUNT_OF(flags); i++) {
		expect_that(
			NULL, flags[i] && !(flags[i] & taken),
			"IPC_CREAT, IPC_EXCL and IPC_NOWAIT to be apart from each other and from 0777");
		taken |= flags[i];
	}
	EXPECT_TYPE(&ftok, key_t(*)(const char *, int), "&ftok");
	EXPECT_TYPE(&semget, int (*)(key_t, int, int), "&semget");
}

ASSERTION(semget, 221, POSIX2017, "Header: the members of ipc_perm have the standard's types",
	  .rule = "<sys/ipc.h>, DESCRIPTION", .needs = NEEDS_HOST, .lenient = true)
{
	EXPECT_MEMBER(ipc_perm, uid, uid_t);
	EXPECT_MEMBER(ipc_perm, gid, gid_t);
	EXPECT_MEMBER(ipc_perm, cuid, uid_t);
	EXPECT_MEMBER(ipc_perm, cgid, gid_t);
	EXPECT_MEMBER(ipc_perm, mode, mode_t);
}

ASSERTION(semctl, 216, POSIX2017, "Header: the commands differ, and the prototype is right",
	  .rule = "<sys/sem.h>, DESCRIPTION", .needs = NEEDS_HOST)
{
	static const int commands[] = {GETVAL, GETALL, GETPID,	 GETNCNT, GETZCNT,
				       SETVAL, SETALL, IPC_STAT, IPC_SET, IPC_RMID};

	for (size_t i = 0; i < COUNT_OF(commands); i++)
		for (size_t j = 0; j < i; j++)
			expect_that(NULL, commands[i] != commands[j],
				    "the ten commands to differ, but two are %d", commands[i]);
	EXPECT_TYPE(&semctl, int (*)(int, int, int, ...), "&semctl");
}

ASSERTION(semctl, 217, POSIX2017, "Header: the members of semid_ds have the standard's types",
	  .rule = "<sys/sem.h>, DESCRIPTION", .needs = NEEDS_HOST, .lenient = true)
{
	EXPECT_MEMBER(semid_ds, sem_perm, struct ipc_perm);
	EXPECT_MEMBER(semid_ds, sem_otime, time_t);
	EXPECT_MEMBER(semid_ds, sem_ctime, time_t);
	EXPECT_MEMBER(semid_ds, sem_nsems, unsigned short);
}

ASSERTION(semop, 234, POSIX2017, "Header: sembuf, its flags and the prototype are right",
	  .rule = "<sys/sem.h>, DESCRIPTION", .needs = NEEDS_HOST)
{
	static const int flags[] = {SEM_UNDO, IPC_NOWAIT};

	EXPECT_MEMBER(sembuf, sem_num, unsigned short);
	EXPECT_MEMBER(sembuf, sem_op, short);
	EXPECT_MEMBER(sembuf, sem_flg, short);
	expect_that(NULL, flags[0] && !(flags[0] & flags[1]) && (flags[0] | flags[1]) <= USHRT_MAX,
		    "SEM_UNDO and IPC_NOWAIT to be separate bits of a short");
	EXPECT_TYPE(&semop, int (*)(int, struct sembuf *, size_t), "&semop");
}
