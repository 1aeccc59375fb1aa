/*
 * The client's system calls. Another preloaded library may wrap these functions and use semaphores
 * to do so, as fakeroot does, and may lie about the caller's ids. So on Linux the preloaded client
 * goes straight to the kernel. Everywhere else, these are the C library's functions.
 */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <sys/un.h>
#include <time.h>

pid_t direct_getpid(void);
uid_t direct_geteuid(void);
gid_t direct_getegid(void);
int direct_getgroups(int count, gid_t *groups);

int direct_socket(void);
int direct_connect(int fd, const struct sockaddr_un *address);
ssize_t direct_send(int fd, const void *bytes, size_t size);
ssize_t direct_recv(int fd, void *bytes, size_t size);
int direct_fcntl(int fd, int command, int argument);
int direct_close(int fd);

struct file_identity {
	uint64_t device, inode;
};

bool direct_identify(int fd, struct file_identity *identity);

/* memcpy() by way of a pipe, so that the kernel says when an address is bad. */
bool direct_copy(void *to, const void *from, size_t size);

int direct_set_signal_mask(const sigset_t *mask, sigset_t *old);

/* As ppoll() for one descriptor. */
int direct_await_readable(int fd, const struct timespec *timeout, const sigset_t *mask);
