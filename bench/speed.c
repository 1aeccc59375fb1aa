/* usage: bench/speed DRIVER. Times runs against bare forks; docs/performance.md has the method. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench/figures.h"
#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "harness/util/problem.h"

enum { ROUNDS = 11, FORKS = 800, MOST_MEGABYTES = 10 };
enum subject { BASELINE, XPG4_RUN, WHOLE_RUN, SUBJECTS };

static const char *const names[SUBJECTS] = {"800 forks", "XPG4 run", "whole catalogue"};

struct samples {
	double elapsed[ROUNDS], processor[ROUNDS]; /* seconds */
	double megabytes;			   /* of the largest process */
};

static _Noreturn void fork_and_wait(void)
{
	for (int i = 0; i < FORKS; i++) {
		pid_t child = fork();

		if (child == 0)
			_exit(0);
		if (child < 0 || reap(child) != 0)
			_exit(1);
	}
	_exit(0);
}

static _Noreturn void become(enum subject subject, const char *driver)
{
	if (subject == BASELINE)
		fork_and_wait();
	plug_descriptor(STDOUT_FILENO);
	execl(driver, driver, "-j", "/dev/null", subject == XPG4_RUN ? "--standard=xpg4" : NULL,
	      (char *)NULL);
	_exit(127);
}

/* A run that starts as a second does has the longest wait for the next one. */
static void await_new_second(void)
{
	struct timespec now = {0};

	clock_gettime(CLOCK_REALTIME, &now);
	nap_us(1000000 - now.tv_nsec / 1000);
}

static double seconds(struct timeval span)
{
	return (double)span.tv_sec + (double)span.tv_usec / 1e6;
}

static void measure(enum subject subject, const char *driver, struct samples *samples, int round)
{
	int64_t start = monotonic_us();
	pid_t child = fork();
	struct rusage usage;
	int status;

	if (child == 0)
		become(subject, driver);
	if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
		fatal("%s failed, so its time means nothing", names[subject]);
	samples->elapsed[round] = (double)(monotonic_us() - start) / 1e6;
	samples->processor[round] = seconds(usage.ru_utime) + seconds(usage.ru_stime);

	double megabytes = (double)usage.ru_maxrss * MAXRSS_UNIT / 1e6;

	if (megabytes > samples->megabytes)
		samples->megabytes = megabytes;
}

int main(int argc, char **argv)
{
	struct samples samples[SUBJECTS] = {0};
	double elapsed[SUBJECTS], peak = 0;

	if (argc != 2)
		fatal("usage: bench/speed DRIVER");
	for (int round = 0; round < ROUNDS; round++) {
		for (enum subject subject = 0; subject < SUBJECTS; subject++) {
			if (subject == WHOLE_RUN)
				await_new_second();
			measure(subject, argv[1], &samples[subject], round);
		}
	}
	printf("%d processors, uid %lu; medians of %d rounds\n", processor_count(),
	       (unsigned long)geteuid(), ROUNDS);
	printf("%-16s%10s%12s\n", "", "elapsed", "processor");
	for (enum subject subject = 0; subject < SUBJECTS; subject++) {
		struct samples *taken = &samples[subject];

		elapsed[subject] = median(taken->elapsed, ROUNDS);
		peak = taken->megabytes > peak ? taken->megabytes : peak;
		printf("%-16s%8.2f s%10.2f s\n", names[subject], elapsed[subject],
		       median(taken->processor, ROUNDS));
	}
	printf("largest process %7.1f MB\n", peak);
	show_aim("XPG4 run / forks:", elapsed[XPG4_RUN] / elapsed[BASELINE]);
	show_aim("whole catalogue / (2 x forks + 1 s):",
		 elapsed[WHOLE_RUN] / (2 * elapsed[BASELINE] + 1));
	show_aim("largest process / 10 MB:", peak / MOST_MEGABYTES);
	return 0;
}
