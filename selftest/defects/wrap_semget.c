/* Defects and variants in making sets and keys, and in who the caller is taken to be. */
#include <errno.h>
#include <signal.h>
#include <sys/stat.h>

#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "selftest/defects/wrap.h"

static int namespaces_entered;

bool wrapped_isolate(void)
{
	namespaces_entered++;
	return inner.isolate();
}

static void do_nothing(int number)
{
	(void)number;
}

bool wrapped_assume(const struct identity *identity, struct problem *problem)
{
	static struct identity taken;

	if (planted("odd-habits"))
		on_signal(SIGCONT, do_nothing, 0);
	taken = *identity;
	/* Only the identities named *_real_ids have real ids that lie below their effective ones.
	 */
	if (planted("real-ids") || (planted("real-ids-count-too") && taken.real_uid < taken.uid)) {
		taken.uid = taken.real_uid;
		taken.gid = taken.real_gid;
	}
	if (planted("privilege-is-uid-0"))
		taken.privileges = taken.uid == 0 ? PRIVILEGE_ACCESS | PRIVILEGE_CONTROL : 0;
	if (planted("real-root-is-privileged") && taken.real_uid == 0)
		taken.privileges = PRIVILEGE_ACCESS | PRIVILEGE_CONTROL;
	if (planted("capabilities-confused") && taken.privileges)
		taken.privileges = PRIVILEGE_ACCESS | PRIVILEGE_CONTROL;
	return inner.assume(&taken, problem);
}

/* It acts on what it saw a moment ago. */
static int look_then_create(key_t key, int nsems, int flags)
{
	if (inner.sem.get(key, 0, 0) >= 0)
		return inner.sem.get(key, nsems, flags);
	nap_us(5000);
	return inner.sem.get(key, nsems,
			     planted("creation-race") ? flags | IPC_EXCL : flags & ~IPC_EXCL);
}

int wrapped_semget(key_t key, int nsems, int flags)
{
	if ((planted("exclusive-race") || planted("creation-race")) && (flags & IPC_CREAT))
		return look_then_create(key, nsems, flags);
	if (planted("creat-needs-nsems") && nsems == 0 && (flags & IPC_CREAT))
		return refuse(EINVAL);
	if (planted("umask-applied")) {
		mode_t mask = umask(0);

		umask(mask);
		flags &= ~(int)mask;
	}
	if (planted("keys-span-namespaces") && namespaces_entered > 1 && (flags & IPC_EXCL))
		return refuse(EEXIST);
	if (planted("unknown-flags-refused") && (flags & ~(IPC_CREAT | IPC_EXCL | 0777)))
		return refuse(EINVAL);
	return inner.sem.get(key, nsems, flags);
}

key_t wrapped_ftok(const char *path, int id)
{
	struct stat link;
	key_t key = inner.make_key(path, planted("ftok-seven-bits") ? id & 0x7f : id);

	if (planted("one-key-for-all") && (id & 0xff) == 0)
		return refuse(EINVAL);
	if (key == -1 && planted("ftok-always-enoent"))
		return refuse(ENOENT);
	if (key != -1 && planted("ftok-lstat") && lstat(path, &link) == 0 && S_ISLNK(link.st_mode))
		return key ^ 1;
	if (key != -1 && planted("ftok-whole-id"))
		return key ^ (id & ~0xff);
	if (key != -1 && planted("ftok-no-inode"))
		return inner.make_key("/", id);
	return key;
}
