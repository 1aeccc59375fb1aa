/* A test process, as the runner sees it: a process group with a deadline. */
#pragma once

#include <stdint.h>

#include "harness/actor/deadline.h"
#include "harness/actor/owned.h"
#include "harness/actor/verdict.h"

enum job_state {
	JOB_WORKING,
	JOB_STALLED, /* a call is slow to return */
	JOB_PARKED,  /* it waits for the clock */
	JOB_READY,   /* it waits for job_resume() */
	JOB_DONE,
};

struct job {
	enum job_state state;
	bool concluded; /* false if it was stopped first */
	enum verdict verdict;
	struct buffer text;	 /* the transcript or reason, in lines */
	struct buffer steps;	 /* that lead to a failure, as text; or nothing */
	struct buffer all_steps; /* in their place, if it gave up without one */
	struct buffer fault;	 /* that they show, in words; or nothing */
	struct buffer rule;	 /* that a failed assertion rests on; or nothing */
	struct buffer warnings;	 /* in lines */
	time_t began, ended;

	void (*on_data)(const void *body, size_t size); /* takes NEWS_DATA */

	struct job *diagnosed; /* the finished job whose failure this one shrinks, or NULL */

	struct job *next;
	pid_t pid;
	struct channel channel;
	int64_t deadline;
	bool stopped, tidy;
	int sweeps; /* test processes that were started only to clean up after it */
	struct owned owned;
	int owned_pipe; /* from its actors, or -1 */
};

/* Descriptors that no test process or actor may hold. */
void hide_from_jobs(int fd);
void shed_descriptors(void); /* for any other child that gives up root */

/* The job is all zeros but for on_data, and stays where it is until it is done. */
void job_start(struct job *job, unsigned needs, void (*body)(void));
void job_resume(struct job *job);
void job_free(struct job *job);

/* Waits a short while for news of any job. Once the guard says so, it stops them all. */
void jobs_attend(void);
void jobs_stop(void);
bool jobs_running(void);

void job_run(struct job *job, unsigned needs, void (*body)(void)); /* from start to done */
