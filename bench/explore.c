/*
 * usage: bench/explore DRIVER. Times explore against a bare pipe; docs/performance.md has the
 * method.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/figures.h"
#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "harness/util/problem.h"

enum { ROUNDS = 5, ROUND_TRIPS = 30000, MOST_TRIPS_A_CALL = 5 };

static double round_trip_us(void)
{
	int there[2], back[2];
	char byte = 0;
	pid_t child;

	if (pipe(there) != 0 || pipe(back) != 0 || (child = fork()) < 0)
		fatal("cannot start the other end of the pipe");

	int64_t start = monotonic_us();

	for (int i = 0; i < ROUND_TRIPS; i++)
		if (child ? write(there[1], &byte, 1) != 1 || read(back[0], &byte, 1) != 1
			  : read(there[0], &byte, 1) != 1 || write(back[1], &byte, 1) != 1)
			fatal("the pipe broke");
	if (child == 0)
		_exit(0);

	double each = (double)(monotonic_us() - start) / ROUND_TRIPS;

	reap(child);
	for (int end = 0; end < 2; end++) {
		close(there[end]);
		close(back[end]);
	}
	return each;
}

/* The number that follows `words` in the line. */
static double count_after(const char *line, const char *words)
{
	return strtod(strstr(line, words) + strlen(words), NULL);
}

static void time_exploring(const char *driver, double *step_us, double *call_us)
{
	FILE *output = tmpfile();
	int64_t start = monotonic_us();
	pid_t child = output ? fork() : -1;
	char line[512];

	if (child == 0) {
		dup2(fileno(output), STDOUT_FILENO);
		execl(driver, driver, "explore", "--seed=1", "--seconds=2", "-j-", (char *)NULL);
		_exit(127);
	}
	if (child < 0 || reap(child) != 0)
		fatal("explore failed, so its time means nothing");

	double elapsed = (double)(monotonic_us() - start);

	fseek(output, 0, SEEK_SET);
	while (fgets(line, sizeof(line), output)) {
		if (strstr(line, " calls checked")) {
			*step_us = elapsed / count_after(line, " sequences, ");
			*call_us = elapsed / count_after(line, " steps, ");
		}
	}
	fclose(output);
}

int main(int argc, char **argv)
{
	double trips[ROUNDS], steps[ROUNDS] = {0}, calls[ROUNDS] = {0};

	if (argc != 2)
		fatal("usage: bench/explore DRIVER");
	for (int round = 0; round < ROUNDS; round++) {
		trips[round] = round_trip_us();
		time_exploring(argv[1], &steps[round], &calls[round]);
	}

	double trip = median(trips, ROUNDS), step = median(steps, ROUNDS),
	       call = median(calls, ROUNDS);

	if (call <= 0)
		fatal("explore's journal does not say how many calls it checked");
	printf("medians of %d rounds\n", ROUNDS);
	printf("a pipe round trip         %6.1f us\n", trip);
	printf("a checked call            %6.1f us, %4.1f round trips\n", call, call / trip);
	printf("a step with its readings  %6.1f us, %4.1f round trips, %.1f checked calls\n", step,
	       step / trip, step / call);
	show_aim("checked call / 5 round trips:", call / (MOST_TRIPS_A_CALL * trip));
	return 0;
}
