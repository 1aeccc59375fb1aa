#include "harness/runner/session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "harness/actor/system.h"
#include "harness/os/process.h"
#include "harness/runner/guard.h"
#include "harness/runner/journal_file.h"
#include "harness/runner/probe.h"
#include "harness/runner/progress.h"
#include "harness/tet/attachment.h"
#include "harness/tet/marks.h"
#include "reference/service.h"

enum { DESCRIPTORS_SEARCHED = 64, LONGEST_ATTACHMENT = 32 << 10 };

static long reference_limits[LIMITS];
static struct journal_writer journal;
static char *journal_path;
static bool journal_is_output;
static struct buffer system_name;

static void name_system(const struct settings *settings)
{
	struct utsname system = {0};

	uname(&system);
	if (settings->system_name)
		buffer_printf(&system_name, "%s", settings->system_name);
	else if (settings->on_reference)
		buffer_printf(&system_name, "reference");
	else
		buffer_printf(&system_name, "%s %s %s", system.sysname, system.release,
			      system.machine);
}

const char *session_system_name(void)
{
	return buffer_text(&system_name);
}

static void start(const struct request *request)
{
	const struct settings *settings = &request->settings;

	name_system(settings);
	reset_inheritance();
	post_guard();
	hide_from_jobs(guard_descriptor());
	the_system = (struct system){
		.target = settings->on_reference ? &reference_target : &host_target,
		.may_exhaust = settings->exhaust_limits,
		.verbose = request->verbose,
		.deadline_ms = settings->deadline_ms,
	};
	if (!settings->on_reference)
		return;
	memcpy(reference_limits, settings->limits, sizeof(reference_limits));
	reference_default_limits(reference_limits);
	if (!reference_start(reference_limits))
		fatal("cannot start the reference in TMPDIR or /tmp: %s", strerror(errno));
}

static void probe(const struct request *request)
{
	progress_show("looking at the system");
	probe_identities();
	probe_system(request, reference_limits);
}

void session_begin(const struct request *request)
{
	start(request);
	hide_from_jobs(STDOUT_FILENO);
	progress_begin();
	probe(request);
}

static bool same_file(int one, int other)
{
	struct stat a, b;

	return one == other || (fstat(one, &a) == 0 && fstat(other, &b) == 0 && a.st_ino != 0 &&
				a.st_dev == b.st_dev && a.st_ino == b.st_ino);
}

/* The shell may have opened it too: -j /dev/fd/3, or -j - with 2>&1. */
static void hide_journal(int fd)
{
	if (fd >= DESCRIPTORS_SEARCHED)
		hide_from_jobs(fd);
	for (int other = 0; other < DESCRIPTORS_SEARCHED; other++)
		if (other == STDOUT_FILENO || same_file(fd, other))
			hide_from_jobs(other);
}

static void write_limit(enum ipc_limit which)
{
	const struct limit *limit = &the_system.limits[which];
	char name[32];

	snprintf(name, sizeof(name), "VSX_LIMIT_%s", ipc_limit_name(which));
	if (limit->kind == LIMIT_KNOWN)
		journal_variable_line(&journal, name, "%ld (%s)", limit->value, limit->source);
	else if (limit->kind == LIMIT_NONE)
		journal_variable_line(&journal, name, "none (%s)", limit->source);
	else
		journal_variable_line(&journal, name, "unknown");
}

static void write_configuration(const struct settings *settings)
{
	struct utsname system = {0};

	uname(&system);
	journal_begin_configuration(&journal, settings->file ? settings->file : "built-in");
	journal_variable_line(&journal, "VSX_NAME", PACKAGE_STRING " (%s)", system.machine);
	journal_variable_line(&journal, "VSX_SYS", "%s", session_system_name());
	journal_variable_line(&journal, JOURNAL_FORMAT_VARIABLE, JOURNAL_FORMAT);
	for (size_t i = 0; i < settings->variable_count; i++)
		journal_variable_line(&journal, settings->variables[i].name, "%s",
				      settings->variables[i].value);
	for (int which = 0; which < LIMITS; which++)
		write_limit((enum ipc_limit)which);
	journal_end_configuration(&journal);
}

static void insist_on_journal(void)
{
	if (journal_flush(&journal))
		return;
	progress_erase();
	session_end();
	fatal("cannot write the journal: %s: %s",
	      strcmp(journal_path, "-") == 0 ? "standard output" : journal_path,
	      strerror(journal.error));
}

struct journal_writer *session_begin_with_journal(const struct request *request)
{
	look_for_journal(request);
	start(request);

	int fd = open_journal(request, &journal_path);

	journal_is_output = same_file(fd, STDOUT_FILENO) && strcmp(journal_path, "/dev/null") != 0;
	hide_journal(fd);
	journal_begin(&journal, fd, request->argv);
	insist_on_journal();
	if (!same_file(fd, STDERR_FILENO))
		progress_begin();
	probe(request);
	write_configuration(&request->settings);
	return &journal;
}

bool session_record(const struct request *request, const struct job *job, int number,
		    const char *title, enum known_failure known)
{
	struct buffer text = {0};

	buffer_printf(&text, MARK_TITLE "%s\n", title);
	if (known != NOT_KNOWN)
		buffer_printf(&text, "%s\n",
			      known == KNOWN_TO_FAIL ? MARK_KNOWN : MARK_INTERMITTENT);
	if (job->rule.length > 0)
		buffer_printf(&text, MARK_RULE "%s\n", job->rule.data);
	if (job->fault.length > 0)
		buffer_printf(&text, MARK_FAULT "%s\n", job->fault.data);
	buffer_printf(&text, "%s", buffer_text(&job->text));
	if (job->steps.length > 0 && job->steps.length <= LONGEST_ATTACHMENT)
		attach_steps(&text, job->steps.data);
	journal_result(&journal, &(struct journal_entry){
					 .number = number,
					 .pid = job->pid,
					 .began = job->began,
					 .ended = job->ended,
					 .text = buffer_text(&text),
					 .code = request->codes[job->verdict].code,
					 .name = request->codes[job->verdict].name,
				 });
	buffer_free(&text);
	if (!request->codes[job->verdict].aborts)
		return true;
	journal_messages(&journal, "tet_code says that this result aborts the run");
	return false;
}

void session_end(void)
{
	progress_erase();
	reference_stop();
}

enum exit_status session_end_with_report(const struct request *request, bool interrupted)
{
	struct report_options options = {
		.format = request->format,
		.strict = request->strict,
		.verbose = request->verbose,
		.colour = wants_colour(stdout),
		.program = request->program,
	};

	journal_end(&journal, interrupted);
	insist_on_journal();
	session_end();
	return report_run(journal.text.data, journal.text.length, journal_path, &options,
			  journal_is_output || guard_is_gone() ? NULL : stdout);
}
