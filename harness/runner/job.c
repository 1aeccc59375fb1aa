#include "harness/runner/job.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/actor/system.h"
#include "harness/actor/test_process.h"
#include "harness/os/clock.h"
#include "harness/os/process.h"
#include "harness/runner/guard.h"
#include "harness/util/alloc.h"
#include "harness/util/io.h"

/* A test process keeps its own deadline. The runner steps in only this much later. */
enum { GRACE_MS = 2000, ATTEND_MS = 100, REAP_MS = 1000, MOST_SWEEPS = 3 };

static struct job *running;
static int *hidden;
static size_t hidden_count;

static void close_if_open(int fd)
{
	if (fd >= 0)
		close(fd);
}

void hide_from_jobs(int fd)
{
	hidden = grow(hidden, hidden_count, sizeof(*hidden));
	hidden[hidden_count++] = fd;
}

void shed_descriptors(void)
{
	for (size_t i = 0; i < hidden_count; i++) {
		if (hidden[i] <= STDERR_FILENO)
			plug_descriptor(hidden[i]);
		else
			close(hidden[i]);
	}
	for (const struct job *job = running; job; job = job->next) {
		channel_disown(&job->channel);
		close_if_open(job->owned_pipe);
	}
}

static void renew(struct job *job)
{
	job->deadline = monotonic_ms() + the_system.deadline_ms + GRACE_MS;
}

static void give_verdict(struct job *job, enum verdict verdict, const char *text)
{
	if (job->concluded)
		return;
	job->concluded = true;
	job->verdict = verdict;
	buffer_printf(&job->text, "%s", text);
}

static void finish_job(struct job *job)
{
	job->state = JOB_DONE;
	job->ended = time(NULL);
	free(job->owned.objects);
	job->owned = (struct owned){0};
}

/*
 * Only a test process that stays in our namespace gets a way into our copy of what it owns. So no
 * id from another namespace can ever be removed here.
 */
static bool launch(struct job *job, unsigned needs, void (*body)(void))
{
	bool shares_sets = !would_isolate(needs) && !(needs & NEEDS_HOST);
	int entries[2] = {-1, -1};
	struct channel far;

	if (!channel_pair(&job->channel, &far))
		return false;
	job->pid = shares_sets && pipe(entries) != 0 ? -1 : fork();
	if (job->pid == 0) {
		channel_disown(&job->channel);
		close_if_open(entries[0]);
		shed_descriptors();
		we_own = job->owned;
		runners_copy = entries[1];
		become_test_process(&far, needs, body);
	}

	int error = errno;

	channel_close(&far);
	close_if_open(entries[1]);
	if (job->pid < 0) {
		channel_close(&job->channel);
		close_if_open(entries[0]);
		errno = error;
		return false;
	}
	job->owned_pipe = entries[0];
	job->tidy = false;
	setpgid(job->pid, job->pid);
	job->state = JOB_WORKING;
	job->next = running;
	running = job;
	renew(job);
	return true;
}

void job_start(struct job *job, unsigned needs, void (*body)(void))
{
	char text[128];

	job->began = time(NULL);
	fflush(NULL); /* or an actor's exit() would write it again */
	if (launch(job, needs, body))
		return;
	snprintf(text, sizeof(text), "cannot start the assertion: %s\n", strerror(errno));
	give_verdict(job, UNRESOLVED, text);
	finish_job(job);
}

void job_resume(struct job *job)
{
	job->state = JOB_WORKING;
	renew(job);
	channel_send(&job->channel, 0, NULL, 0);
}

void job_free(struct job *job)
{
	buffer_free(&job->text);
	buffer_free(&job->warnings);
	buffer_free(&job->steps);
	buffer_free(&job->all_steps);
	buffer_free(&job->fault);
	buffer_free(&job->rule);
}

static void hear(struct job *job, const struct message *news)
{
	switch ((enum news)news->kind) {
	case NEWS_SCRATCH:
		memcpy(job->owned.scratch, news->body, sizeof(job->owned.scratch));
		break;
	case NEWS_PARKED:
		job->state = JOB_PARKED;
		job->deadline += GRACE_MS;
		break;
	case NEWS_READY:
		job->state = JOB_READY;
		break;
	case NEWS_STALLED:
		job->state = JOB_STALLED;
		break;
	case NEWS_RESULT:
		if (job->sweeps == 0)
			give_verdict(job, *(const enum verdict *)news->body,
				     (const char *)news->body + sizeof(enum verdict));
		renew(job); /* for the clean-up */
		break;
	case NEWS_RENEWED:
		renew(job);
		break;
	case NEWS_WARNING:
		buffer_printf(&job->warnings, "%s\n", (const char *)news->body);
		break;
	case NEWS_TIDY:
		job->tidy = true;
		break;
	case NEWS_DATA:
		job->on_data(news->body, news->size);
		break;
	case NEWS_FAULT:
		buffer_append(&job->fault, news->body, news->size);
		break;
	case NEWS_ALL_STEPS:
		buffer_append(&job->all_steps, news->body, news->size);
		break;
	case NEWS_STEPS:
		buffer_append(&job->steps, news->body, news->size);
		break;
	}
}

/* Reads until every writer has gone, or nothing has come for so long. */
static void read_entries(struct job *job, int wait_ms)
{
	struct pollfd pipe_end = {.fd = job->owned_pipe, .events = POLLIN};
	struct owned_entry entry;

	while (job->owned_pipe >= 0 && poll(&pipe_end, 1, wait_ms) > 0) {
		if (read_whole(job->owned_pipe, &entry, sizeof(entry))) {
			enter_change(&job->owned, &entry);
		} else {
			close(job->owned_pipe);
			job->owned_pipe = -1;
		}
	}
}

/* Ends the test process's process group, if it has not done so itself. Returns its wait status. */
static int end_group(struct job *job, bool in_good_order)
{
	int status = 0, other_status;
	pid_t gone;

	if (in_good_order)
		return reap(job->pid);
	kill(job->pid, SIGKILL);
	read_entries(job, REAP_MS); /* an actor may be making or removing an object just now */
	kill(-job->pid, SIGKILL);

	int64_t until = monotonic_ms() + REAP_MS;

	/* One that is stuck in the kernel is left behind rather than waited for. */
	while (waitpid(job->pid, &status, WNOHANG) == 0 && monotonic_ms() < until)
		nap_us(500);
	while ((gone = waitpid(-job->pid, &other_status, WNOHANG)) >= 0 && monotonic_ms() < until)
		if (gone == 0)
			nap_us(500);
	return status;
}

static void only_clean_up(void)
{
}

/* Whether a new test process has taken over what the last one left. */
static bool start_sweep(struct job *job)
{
	bool leftovers = job->owned.count > 0 || (!job->tidy && job->owned.scratch[0]);

	while (leftovers && job->sweeps++ < MOST_SWEEPS)
		if (launch(job, NEEDS_NO_NAMESPACE, only_clean_up))
			return true;
	return false;
}

static void warn_of_leftovers(struct job *job)
{
	for (size_t i = 0; i < job->owned.count; i++)
		buffer_printf(&job->warnings, "%s %d could not be removed\n",
			      job->owned.objects[i].facility->noun, job->owned.objects[i].id);
	if (job->owned.unanswered > 0)
		buffer_printf(&job->warnings,
			      "a %s may remain, since a %s never gave its id; ipcs shows it\n",
			      job->owned.last_asked->noun, job->owned.last_asked->get_name);
	if (!job->tidy && job->owned.scratch[0])
		buffer_printf(&job->warnings, "%s could not be removed\n", job->owned.scratch);
}

static void retire(struct job *job, bool timed_out)
{
	struct job **link = &running;
	int status = end_group(job, job->tidy && !timed_out);
	char text[96];

	while (*link != job)
		link = &(*link)->next;
	*link = job->next;
	channel_close(&job->channel);
	read_entries(job, 0);
	close_if_open(job->owned_pipe);
	if (timed_out)
		snprintf(text, sizeof(text), "the assertion's own process hung, and was killed\n");
	else
		snprintf(text, sizeof(text), "the assertion's own process ended with %s %d\n",
			 WIFSIGNALED(status) ? "signal" : "status",
			 WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
	if (!job->stopped)
		give_verdict(job, NORESULT, text);
	if (start_sweep(job))
		return;
	warn_of_leftovers(job);
	finish_job(job);
}

static void listen_to(struct job *job)
{
	struct message news;
	bool open = channel_fill(&job->channel);

	while (channel_take(&job->channel, &news))
		hear(job, &news);
	if (!open)
		retire(job, false);
}

void jobs_stop(void)
{
	for (struct job *job = running; job; job = job->next) {
		if (job->stopped)
			continue;
		job->stopped = true;
		job->state = JOB_WORKING;
		renew(job);
		close(job->channel.out);
		job->channel.out = -1;
	}
}

bool jobs_running(void)
{
	return running != NULL;
}

void jobs_attend(void)
{
	static int64_t last_round;
	bool stopping = told_to_stop();
	size_t count = 0;

	if (stopping)
		jobs_stop();
	for (const struct job *job = running; job; job = job->next)
		count++;

	struct pollfd *fds = allocate(2 * count + 1, sizeof(*fds));
	nfds_t used = 0;

	for (const struct job *job = running; job; job = job->next)
		fds[used++] = (struct pollfd){.fd = job->channel.in, .events = POLLIN};
	for (const struct job *job = running; job; job = job->next)
		if (job->owned_pipe >= 0)
			fds[used++] = (struct pollfd){.fd = job->owned_pipe, .events = POLLIN};
	fds[used++] = (struct pollfd){.fd = stopping ? -1 : guard_descriptor(), .events = POLLIN};
	poll(fds, used, ATTEND_MS);

	/* If we did not run for a while, the test processes may not have run either. */
	bool paused = monotonic_ms() - last_round > PAUSE_MS;
	const struct pollfd *fd = fds;

	last_round = monotonic_ms();
	for (struct job *job = running, *next; job; job = next, fd++) {
		next = job->next;
		read_entries(job, 0);
		if (fd->revents)
			listen_to(job);
		else if (paused)
			renew(job);
		else if (job->state != JOB_READY && last_round > job->deadline)
			retire(job, true);
	}
	free(fds);
}

void job_run(struct job *job, unsigned needs, void (*body)(void))
{
	job_start(job, needs, body);
	while (job->state != JOB_DONE) {
		if (job->state == JOB_READY)
			job_resume(job);
		jobs_attend();
	}
}
