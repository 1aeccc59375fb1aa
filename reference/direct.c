#include "reference/direct.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#if defined(PRELOADED) && defined(__linux__)
#include <sys/syscall.h>
#endif

#if defined(PRELOADED) && defined(__linux__) && defined(SYS_statx) && defined(SYS_ppoll)
#define RAW_CALLS
/* Returns the kernel's answer from the calling function, unless the kernel lacks that call. */
#define RETURN_RAW(type, ...)                        \
	do {                                         \
		long result = syscall(__VA_ARGS__);  \
		if (result != -1 || errno != ENOSYS) \
			return (type)result;         \
	} while (0)
#else
#define RETURN_RAW(type, ...) (void)0
#endif

/* Where there are two such calls, the plain one has ids of 16 bits. */
#ifdef SYS_geteuid32
#define ID_CALL(name) SYS_##name##32
#else
#define ID_CALL(name) SYS_##name
#endif

#define KERNEL_MASK_SIZE ((size_t)_NSIG / 8)

pid_t direct_getpid(void)
{
	RETURN_RAW(pid_t, SYS_getpid);
	return getpid();
}

uid_t direct_geteuid(void)
{
	RETURN_RAW(uid_t, ID_CALL(geteuid));
	return geteuid();
}

gid_t direct_getegid(void)
{
	RETURN_RAW(gid_t, ID_CALL(getegid));
	return getegid();
}

int direct_getgroups(int count, gid_t *groups)
{
	RETURN_RAW(int, ID_CALL(getgroups), count, groups);
	return getgroups(count, groups);
}

int direct_socket(void)
{
	RETURN_RAW(int, SYS_socket, AF_UNIX, SOCK_STREAM, 0);
	return socket(AF_UNIX, SOCK_STREAM, 0);
}

int direct_connect(int fd, const struct sockaddr_un *address)
{
	RETURN_RAW(int, SYS_connect, fd, address, sizeof(*address));
	return connect(fd, (const struct sockaddr *)address, sizeof(*address));
}

ssize_t direct_send(int fd, const void *bytes, size_t size)
{
	RETURN_RAW(ssize_t, SYS_sendto, fd, bytes, size, MSG_NOSIGNAL, NULL, 0);
	return send(fd, bytes, size, MSG_NOSIGNAL);
}

ssize_t direct_recv(int fd, void *bytes, size_t size)
{
	RETURN_RAW(ssize_t, SYS_recvfrom, fd, bytes, size, 0, NULL, NULL);
	return recv(fd, bytes, size, 0);
}

int direct_fcntl(int fd, int command, int argument)
{
	RETURN_RAW(int, SYS_fcntl, fd, command, (long)argument);
	return fcntl(fd, command, argument);
}

int direct_close(int fd)
{
	RETURN_RAW(int, SYS_close, fd);
	return close(fd);
}

bool direct_identify(int fd, struct file_identity *identity)
{
	struct stat status;

#ifdef RAW_CALLS
	/* Unlike struct stat, struct statx is the same on all processors. Not every libc has it. */
	enum { WANT_INODE = 0x100, INODE_WORD = 4, DEVICE_WORD = 17 };
	uint64_t words[32] = {0};
	bool known = syscall(SYS_statx, fd, "", AT_EMPTY_PATH, WANT_INODE, words) == 0;

	*identity = (struct file_identity){words[DEVICE_WORD], words[INODE_WORD]};
	if (known || errno == EBADF)
		return known;
#endif
	if (fstat(fd, &status) != 0)
		return false;
	*identity = (struct file_identity){(uint64_t)status.st_dev, (uint64_t)status.st_ino};
	return true;
}

static int direct_pipe(int ends[2])
{
	RETURN_RAW(int, SYS_pipe2, ends, O_CLOEXEC);
	return pipe(ends);
}

static ssize_t direct_write(int fd, const void *bytes, size_t size)
{
	RETURN_RAW(ssize_t, SYS_write, fd, bytes, size);
	return write(fd, bytes, size);
}

static ssize_t direct_read(int fd, void *bytes, size_t size)
{
	RETURN_RAW(ssize_t, SYS_read, fd, bytes, size);
	return read(fd, bytes, size);
}

bool direct_copy(void *to, const void *from, size_t size)
{
	enum { FITS_A_PIPE = 4096 };
	int ends[2];
	bool copied = true;

	if (direct_pipe(ends) != 0) {
		for (size_t i = 0; to && from && i < size; i++)
			((char *)to)[i] = ((const char *)from)[i];
		return to && from;
	}
	for (size_t done = 0; copied && done < size; done += FITS_A_PIPE) {
		size_t part = size - done < FITS_A_PIPE ? size - done : FITS_A_PIPE;

		copied = direct_write(ends[1], (const char *)from + done, part) == (ssize_t)part &&
			 direct_read(ends[0], (char *)to + done, part) == (ssize_t)part;
	}
	direct_close(ends[0]);
	direct_close(ends[1]);
	return copied;
}

int direct_set_signal_mask(const sigset_t *mask, sigset_t *old)
{
	RETURN_RAW(int, SYS_rt_sigprocmask, SIG_SETMASK, mask, old, KERNEL_MASK_SIZE);
	return pthread_sigmask(SIG_SETMASK, mask, old);
}

int direct_await_readable(int fd, const struct timespec *timeout, const sigset_t *mask)
{
#if defined(RAW_CALLS) && !(defined(__x86_64__) && defined(__ILP32__))
	/* The kernel's timespec is two longs, but for x32, whatever the size of time_t. */
	long limit[2] = {0};

	if (timeout) {
		limit[0] = timeout->tv_sec < LONG_MAX ? (long)timeout->tv_sec : LONG_MAX;
		limit[1] = timeout->tv_nsec;
	}
	RETURN_RAW(int, SYS_ppoll, (&(struct pollfd){.fd = fd, .events = POLLIN}), 1,
		   timeout ? limit : NULL, mask, KERNEL_MASK_SIZE);
#endif
#ifdef HAVE_PPOLL
	return ppoll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, timeout, mask);
#else
	fd_set readable;

	if (fd >= FD_SETSIZE)
		return -1;
	FD_ZERO(&readable);
	FD_SET(fd, &readable);
	return pselect(fd + 1, &readable, NULL, NULL, timeout, mask);
#endif
}
