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

#include "harness/os/process.h"
#include "reference/ids.h"
#include "reference/server.h"
#include "reference/wire.h"

/*
 * The outer folder is the owner's alone, and so no other user can name the socket. The inner one
 * is open to all, for those who were handed a descriptor to it.
 */
static char outer[80], inner[88], link_name[96];
static struct sockaddr_un address = {.sun_family = AF_UNIX};
static pid_t server;
static int lifeline; /* the server ends when every copy of it is closed */

void reference_default_limits(long limits[LIMITS])
{
	static const long defaults[LIMITS] = {
		[LIMIT_SEMMSL] = 1024, [LIMIT_SEMMNI] = 128,   [LIMIT_SEMMNS] = 4096,
		[LIMIT_SEMOPM] = 64,   [LIMIT_SEMVMX] = 32767, [LIMIT_SEMAEM] = 16384,
		[LIMIT_SEMUME] = 32,   [LIMIT_SEMMNU] = 30,
	};

	for (int limit = 0; limit < LIMITS; limit++)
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

static void name_the_contents(void)
{
	snprintf(inner, sizeof(inner), "%s/door", outer);
	snprintf(link_name, sizeof(link_name), "%s/preload.so", outer);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/" WIRE_SOCKET_NAME, inner);
}

static void remove_folders(void)
{
	unlink(address.sun_path);
	unlink(link_name);
	rmdir(inner);
	rmdir(outer);
}

static int listen_privately(void)
{
	int listener = socket(AF_UNIX, SOCK_STREAM, 0);
	int spare = listener < 0 ? -1 : dup(listener); /* or no client could even be turned away */

	umask(0);
	if (spare >= 0 && close(spare) == 0 && chmod(outer, 0700) == 0 && mkdir(inner, 0711) == 0 &&
	    bind(listener, (struct sockaddr *)&address, sizeof(address)) == 0 &&
	    listen(listener, SOMAXCONN) == 0)
		return listener;
	return -1;
}

/* Its clients may need it to clean up after the signal that ends them. */
static void stand_apart(void)
{
	struct rlimit files;

	setpgid(0, 0);
	take_name("vsx-ipc-worker");
	on_signal(SIGINT, SIG_IGN, 0);
	on_signal(SIGQUIT, SIG_IGN, 0);
	on_signal(SIGTERM, SIG_IGN, 0);
	on_signal(SIGHUP, SIG_IGN, 0);
	forbid_core_files();
	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = files.rlim_max;
		setrlimit(RLIMIT_NOFILE, &files);
	}
}

/*
 * The server makes the folder, so that there is none until two processes can each remove it. It
 * tells its parent the name, which is empty if there is none, and then an errno or 0.
 */
static _Noreturn void become_server(int parent, const long limits[LIMITS], bool foreign_ids)
{
	stand_apart();

	bool made = make_outer_folder_in(getenv("TMPDIR")) || make_outer_folder_in("/tmp");
	int error = made ? 0 : errno, listener = -1;

	if (!made)
		outer[0] = '\0';
	wire_send(parent, outer, sizeof(outer));
	name_the_contents();
	if (made && (listener = listen_privately()) < 0)
		error = errno;
	if (wire_send(parent, &error, sizeof(error)) && !error)
		reference_serve(listener, parent, limits, foreign_ids);
	/* After a failure the parent removes it, unless that has gone. */
	wire_receive(parent, &error, 1);
	if (made)
		remove_folders();
	_exit(0);
}

static bool start(const long limits[LIMITS], bool foreign_ids)
{
	int ends[2], error = 0;

	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
		return false;
	server = fork();
	if (server == 0) {
		close(ends[0]);
		become_server(ends[1], limits, foreign_ids);
	}
	if (server < 0)
		error = errno;
	close(ends[1]);
	lifeline = ends[0];
	fcntl(lifeline, F_SETFD, FD_CLOEXEC);
	if (!error && !(wire_receive(lifeline, outer, sizeof(outer)) &&
			wire_receive(lifeline, &error, sizeof(error))))
		error = ESRCH;
	name_the_contents();
	unsetenv(WIRE_FOLDER_VARIABLE);
	unsetenv(WIRE_SPACE_VARIABLE);
	if (!error && setenv(WIRE_SOCKET_VARIABLE, address.sun_path, 1) != 0)
		error = errno;
	if (error)
		reference_stop();
	errno = error;
	return !error;
}

bool reference_start(const long limits[LIMITS])
{
	return start(limits, false);
}

bool reference_start_for_strangers(const long limits[LIMITS])
{
	long within[LIMITS];

	memcpy(within, limits, sizeof(within));
	if (within[LIMIT_SEMMNI] > IDS_MOST_SETS)
		within[LIMIT_SEMMNI] = IDS_MOST_SETS;
	return start(within, true);
}

bool reference_stop(void)
{
	if (server <= 0)
		return true;
	if (outer[0])
		remove_folders();

	/* Its pid is its own only until it has been waited for. */
	bool alive = waitpid(server, NULL, WNOHANG) == 0;

	if (alive) {
		kill(server, SIGKILL);
		reap(server);
	}
	close(lifeline);
	server = 0;
	return alive;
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
	int folder = wire_move_aside(open(inner, O_RDONLY | O_DIRECTORY));

	if (folder < 0)
		return;
	snprintf(number, sizeof(number), "%d", folder);
	setenv(WIRE_FOLDER_VARIABLE, number, 1);
}
