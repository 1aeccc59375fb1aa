#include "harness/os/namespace.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/util/io.h"

bool write_small_file(const char *path, const char *format, ...)
{
	char text[128];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return false;

	bool written = write_whole(fd, text, strlen(text));

	close(fd);
	return written;
}

static bool map_covers(const char *path, unsigned long id)
{
	FILE *map = fopen(path, "r");
	bool covered = !map;
	char line[128], *rest;

	while (!covered && fgets(line, sizeof(line), map)) {
		unsigned long first = strtoul(line, &rest, 10);

		strtoul(rest, &rest, 10);
		covered = id >= first && id - first < strtoul(rest, NULL, 10);
	}
	if (map)
		fclose(map);
	return covered;
}

bool ids_are_mapped(uid_t uid, gid_t gid)
{
	return map_covers("/proc/self/uid_map", uid) && map_covers("/proc/self/gid_map", gid);
}

#if defined(__linux__) && defined(HAVE_UNSHARE)

bool enter_ipc_namespace(void)
{
	return unshare(CLONE_NEWIPC) == 0;
}

bool enter_lone_user_namespace(bool as_root)
{
	unsigned long uid = geteuid(), gid = getegid();

	return unshare(CLONE_NEWUSER) == 0 && write_small_file("/proc/self/setgroups", "deny") &&
	       write_small_file("/proc/self/uid_map", "%lu %lu 1", as_root ? 0 : uid, uid) &&
	       write_small_file("/proc/self/gid_map", "%lu %lu 1", as_root ? 0 : gid, gid);
}

bool privileges_reach_ipc(void)
{
	int ipc = open("/proc/self/ns/ipc", O_RDONLY | O_CLOEXEC);

	if (ipc < 0)
		return true;

	/* NS_GET_USERNS gives EPERM when the owner lies above the caller's user namespace. */
	int owner = ioctl(ipc, _IO(0xb7, 0x1));
	bool reaches = owner >= 0 || errno != EPERM;

	if (owner >= 0)
		close(owner);
	close(ipc);
	return reaches;
}

#else

bool enter_ipc_namespace(void)
{
	errno = ENOSYS;
	return false;
}

bool enter_lone_user_namespace(bool as_root)
{
	(void)as_root;
	errno = ENOSYS;
	return false;
}

bool privileges_reach_ipc(void)
{
	return true;
}

#endif
