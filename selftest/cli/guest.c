/* A program for with-reference to run. Its argument says what it does; it exits 0 if all is well.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

#define CHECK(condition) check(condition, #condition)

union argument {
	int val;
	struct semid_ds *buf;
	unsigned short *array;
};

static void check(int holds, const char *text)
{
	if (holds)
		return;
	fprintf(stderr, "guest: not so: %s (%s)\n", text, strerror(errno));
	exit(1);
}

static int new_set(int size)
{
	int set = semget(IPC_PRIVATE, size, 0600);

	CHECK(set >= 0);
	return set;
}

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	CHECK(value != NULL);
	return value;
}

static void await_success(pid_t child)
{
	int status;

	CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

/* Long arrays, a bad address, a wait, a fork and SEM_UNDO. */
static void work(void)
{
	static unsigned short in[1000] = {[999] = 7}, out[1000];
	int set = new_set(1000);
	struct semid_ds status = {0};

	CHECK(semctl(set, 0, SETALL, (union argument){.array = in}) == 0);
	CHECK(semctl(set, 0, GETALL, (union argument){.array = NULL}) == -1 && errno == EFAULT);

	pid_t child = fork();

	if (child == 0)
		_exit(semop(set, (struct sembuf[]){{0, -1, 0}, {999, -5, SEM_UNDO}}, 2) != 0);
	while (semctl(set, 0, GETNCNT) == 0) {
		CHECK(waitpid(child, NULL, WNOHANG) == 0);
		usleep(1000);
	}
	CHECK(semop(set, &(struct sembuf){0, 1, 0}, 1) == 0);
	await_success(child);
	CHECK(semctl(set, 0, GETALL, (union argument){.array = out}) == 0);
	CHECK(memcmp(in, out, sizeof(in)) == 0);
	CHECK(semctl(set, 0, IPC_STAT, (union argument){.buf = &status}) == 0);
	printf("creator %lu\n", (unsigned long)status.sem_perm.cuid);
	CHECK(semctl(set, 0, IPC_RMID) == 0);
}

/* Enough sets for the ids to go round, past two that stay. */
static void ids(void)
{
	int kept = new_set(1), also_kept = new_set(1), first = new_set(1), returns = 0;

	CHECK(semctl(first, 0, IPC_RMID) == 0);
	for (int i = 0; i < 17000; i++) {
		int set = new_set(2);

		CHECK(set >= 0x7fff8000 && set != kept && set != also_kept);
		CHECK(set != first || i > 16000);
		returns += set == first;
		CHECK(semctl(set, 0, IPC_RMID) == 0);
	}
	CHECK(returns == 1);
	CHECK(semctl(kept, 0, GETVAL) == 0);
}

#ifdef SYS_semctl
/* This removes the kernel's sets unless something prevents it. It needs a namespace of decoys. */
static void raw(void)
{
	for (int i = 0; i < 100; i++) {
		int set = new_set(1);

		CHECK(syscall(SYS_semctl, set, 0, IPC_RMID, 0L) == -1 && errno == EINVAL);
		CHECK(semctl(set, 0, IPC_RMID) == 0);
	}
}
#endif

/* Run it with standard input and output closed. */
static void streams(void)
{
	new_set(1);
	CHECK(fcntl(STDIN_FILENO, F_GETFD) == -1 && fcntl(STDOUT_FILENO, F_GETFD) == -1);
}

static struct sockaddr_un address_of(const char *path)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
	return address;
}

static void stall(void)
{
	struct sockaddr_un server = address_of(variable("SEM_REFERENCE_SOCKET"));
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	CHECK(connect(fd, (struct sockaddr *)&server, sizeof(server)) == 0);
	CHECK(write(fd, "", 1) == 1);
	work();
}

/* Writes text to the library's socket, as a program might that took the number for its own. */
static void babble(void)
{
	int set = new_set(1), written = 0;
	pid_t child = fork();

	if (child == 0) {
		char text[1000];

		memset(text, 'x', sizeof(text));
		new_set(1);
		for (int fd = 3; fd < 64; fd++) {
			struct sockaddr_un peer = {0};
			socklen_t size = sizeof(peer);

			if (getpeername(fd, (struct sockaddr *)&peer, &size) == 0 &&
			    strcmp(peer.sun_path, variable("SEM_REFERENCE_SOCKET")) == 0 &&
			    send(fd, text, sizeof(text), MSG_NOSIGNAL) > 0)
				written += poll(&(struct pollfd){fd, POLLIN, 0}, 1, 5000);
		}
		_exit(written == 0);
	}
	await_success(child);
	CHECK(semctl(set, 0, GETVAL) == 0);
}

/* More live clients than the server has descriptors. */
static void crowd(void)
{
	int set = new_set(1), served = 0, refused = 0, answers[2], hold[2];
	char answer;

	CHECK(pipe(answers) == 0 && pipe(hold) == 0);
	for (int i = 0; i < 30; i++) {
		if (fork() == 0) {
			close(hold[1]);
			answer = (char)(semctl(set, 0, GETVAL) == 0 ? 0 : errno);
			_exit(write(answers[1], &answer, 1) != 1 || read(hold[0], &answer, 1) != 0);
		}
		CHECK(read(answers[0], &answer, 1) == 1);
		served += answer == 0;
		refused += answer == ENOSYS;
	}
	CHECK(served > 0 && refused > 0 && served + refused == 30);
	close(hold[1]);
	while (wait(NULL) > 0)
		continue;
	work();
}

/* Gives the number of the server's folder to one with a socket of this program's own. */
static void reuse(void)
{
	struct sockaddr_un own = address_of("socket");
	int listener = socket(AF_UNIX, SOCK_STREAM, 0), folder = open(".", O_RDONLY);

	CHECK(bind(listener, (struct sockaddr *)&own, sizeof(own)) == 0);
	CHECK(listen(listener, 1) == 0 && folder >= 0);
	CHECK(dup2(folder, (int)strtol(variable("SEM_REFERENCE_FOLDER_FD"), NULL, 10)) >= 0);
	CHECK(semget(IPC_PRIVATE, 1, 0600) == -1 && errno == ENOSYS);
	CHECK(poll(&(struct pollfd){listener, POLLIN, 0}, 1, 0) == 0);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} jobs[] = {
		{"work", work},	    {"ids", ids},     {"streams", streams}, {"stall", stall},
		{"babble", babble}, {"crowd", crowd}, {"reuse", reuse},
#ifdef SYS_semctl
		{"raw", raw},
#endif
	};

	for (size_t i = 0; argc == 2 && i < sizeof(jobs) / sizeof(*jobs); i++) {
		if (strcmp(argv[1], jobs[i].name) == 0) {
			jobs[i].run();
			return 0;
		}
	}
	return 2;
}
