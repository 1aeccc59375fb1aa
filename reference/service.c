#include "reference/service.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "reference/server.h"
#include "reference/wire.h"

/*
 * The outer folder is the owner's alone, and so no other user can name the socket. The inner one
 * is open to all, for those who were handed a descriptor to it.
 */
static char outer[80], inner[88], link_name[96];
static struct sockaddr_un address = {.sun_family = AF_UNIX};
static pid_t server;

void reference_default_limits(long limits[SEM_LIMITS])
{
	static const long defaults[SEM_LIMITS] = {
		[LIMIT_SEMMSL] = 1024, [LIMIT_SEMMNI] = 128,   [LIMIT_SEMMNS] = 4096,
		[LIMIT_SEMOPM] = 64,   [LIMIT_SEMVMX] = 32767, [LIMIT_SEMAEM] = 16384,
		[LIMIT_SEMUME] = 32,   [LIMIT_SEMMNU] = 30,
	};

	for (int limit = 0; limit < SEM_LIMITS; limit++)
		if (limits[limit] == 0)
			limits[limit] = defaults[limit];
	if (limits[LIMIT_SEMOPM] > WIRE_MOST_OPS)
		limits[LIMIT_SEMOPM] = WIRE_MOST_OPS;
}

static bool make_outer_folder_in(const char *parent)
{
	return parent && parent[0] == '/' && !strpbrk(parent, " :") &&
	       snprintf(outer, sizeof(outer), "%s/vsx-ipc.XXXXXX", parent) < (int)sizeof(outer) &&
	       mkdtemp(outer);
}

static void remove_folders(void)
{
	int error = errno;

	unlink(address.sun_path);
	unlink(link_name);
	rmdir(inner);
	rmdir(outer);
	errno = error;
}

static int listen_privately(void)
{
	if (!make_outer_folder_in(getenv("TMPDIR")) && !make_outer_folder_in("/tmp"))
		return -1;
	snprintf(inner, sizeof(inner), "%s/door", outer);
	snprintf(link_name, sizeof(link_name), "%s/preload.so", outer);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/" WIRE_SOCKET_NAME, inner);

	mode_t mask = umask(0);
	int listener = socket(AF_UNIX, SOCK_STREAM, 0);
	bool ready = listener >= 0 && chmod(outer, 0700) == 0 && mkdir(inner, 0711) == 0 &&
		     bind(listener, (struct sockaddr *)&address, sizeof(address)) == 0 &&
		     listen(listener, SOMAXCONN) == 0;

	umask(mask);
	if (ready)
		return listener;
	remove_folders();
	if (listener >= 0)
		close(listener);
	return -1;
}

static _Noreturn void become_server(int listener, int stop, const long limits[SEM_LIMITS])
{
	struct rlimit files;

	/* Its clients may need it to clean up after the signal that ends them. */
	setpgid(0, 0);
	signal(SIGINT, SIG_IGN);
	signal(SIGTERM, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
	reference_serve(listener, stop, limits);
	remove_folders();
	_exit(0);
}

bool reference_start(const long limits[SEM_LIMITS])
{
	int stop[2];
	int listener = listen_privately();

	if (listener < 0)
		return false;
	if (pipe(stop) != 0 || (server = fork()) < 0) {
		remove_folders();
		return false;
	}
	if (server == 0) {
		close(stop[1]);
		become_server(listener, stop[0], limits);
	}
	close(listener);
	close(stop[0]);
	fcntl(stop[1], F_SETFD, FD_CLOEXEC);
	unsetenv(WIRE_FOLDER_VARIABLE);
	unsetenv(WIRE_SPACE_VARIABLE);
	return setenv(WIRE_SOCKET_VARIABLE, address.sun_path, 1) == 0;
}

void reference_stop(void)
{
	if (server <= 0)
		return;
	remove_folders();
	kill(server, SIGKILL);
	while (waitpid(server, NULL, 0) < 0 && errno == EINTR)
		continue;
	server = 0;
}

const char *reference_plain_name(const char *file)
{
	if (!strpbrk(file, " :"))
		return file;
	return symlink(file, link_name) == 0 ? link_name : NULL;
}

void reference_admit_descendants(void)
{
	char number[16];
	int folder = open(inner, O_RDONLY | O_DIRECTORY);

	if (folder < 0)
		return;
	snprintf(number, sizeof(number), "%d", folder);
	setenv(WIRE_FOLDER_VARIABLE, number, 1);
}
