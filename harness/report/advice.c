/* The commands that a text report suggests. Each can be typed back as it stands. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/os/defaults.h"
#include "harness/report/formats.h"
#include "harness/report/stored_steps.h"
#include "harness/util/words.h"
#include "reference/model/limits.h"

/* These names lead to a file only while this process has it open. */
static bool names_a_descriptor(const char *file)
{
	return strcmp(file, "-") == 0 || starts_with(file, "/dev/std") ||
	       starts_with(file, "/dev/fd/") || starts_with(file, "/proc/self/");
}

static bool can_be_read_again(const struct journal *journal)
{
	struct stat entry;

	return !names_a_descriptor(journal->file) && stat(journal->file, &entry) == 0 &&
	       S_ISREG(entry.st_mode);
}

static bool has_program(const struct run *run, const struct group *group)
{
	struct buffer program = {0};
	struct problem unused;
	bool has = write_stored_program(&program, &run->journal, group->lead, "", &unused);

	buffer_free(&program);
	return has;
}

static void print_repro(struct buffer *text, const struct report *report, const struct run *run,
			const struct group *group)
{
	buffer_printf(text, "%s repro --from ", report->options->program);
	append_path_for_shell(text, run->journal.file);
	buffer_printf(text, " ");
	print_id(text, group->lead);
}

void print_way_to_program(struct buffer *text, const struct report *report, const struct run *run,
			  const struct group *group)
{
	if (!can_be_read_again(&run->journal) || !has_program(run, group))
		return;
	buffer_printf(text, PROGRAM_LEAD " ");
	print_repro(text, report, run, group);
	buffer_printf(text, "\n");
}

/* Without `option`, it is given by -v. */
static void print_setting(struct buffer *text, const struct journal *journal, const char *name,
			  const char *option, const char *usual)
{
	const char *value = journal_variable(journal, name);

	if (!value || !*value || strcmp(value, usual) == 0)
		return;
	if (option)
		buffer_printf(text, " %s ", option);
	else
		buffer_printf(text, " -v %s=", name);
	append_for_shell(text, value);
}

/* -r takes no settings from a journal, and these decide verdicts. */
static void print_settings(struct buffer *text, const struct journal *journal)
{
	char name[32];

	print_setting(text, journal, "VSX_TARGET", "--target", "host");
	print_setting(text, journal, "VSX_STANDARD", "--standard", DEFAULT_STANDARD);
	print_setting(text, journal, "VSX_TIMEOUT", "-t", DEFAULT_TIMEOUT);
	print_setting(text, journal, "VSX_EXHAUST_LIMITS", NULL, "False");
	for (enum ipc_limit limit = 0; limit < LIMITS; limit++) {
		snprintf(name, sizeof(name), "VSX_%s", ipc_limit_name(limit));
		print_setting(text, journal, name, NULL, "");
	}
}

/* Without root, a failure that needs it would turn into UNTESTED, and look fixed. */
static bool needs_sudo(const struct journal *journal)
{
	return journal->by_root && (geteuid() != 0 || getenv("SUDO_UID"));
}

static void print_rerun(struct buffer *text, const struct report *report, const struct run *run)
{
	const char *joint = " -r ";

	buffer_printf(text, "%s%s", needs_sudo(&run->journal) ? "sudo " : "",
		      report->options->program);
	print_settings(text, &run->journal);
	buffer_printf(text, "%s", run->strict ? " --strict" : "");
	for (size_t i = 0; i < run->journal.names.count; i++) {
		if (!run->totals[i].judged[FAILED])
			continue;
		buffer_printf(text, "%s%s", joint, verdict_name(run->totals[i].verdict));
		joint = ",";
	}
	buffer_printf(text, " ");
	append_path_for_shell(text, run->journal.file);
}

static const struct group *first_failed(const struct run *run, bool with_program)
{
	for (size_t i = 0; i < run->faults.count; i++) {
		const struct group *group = &run->faults.all[i];

		if (judge_group(run, group) == FAILED && (!with_program || has_program(run, group)))
			return group;
	}
	return NULL;
}

void print_next_commands(struct buffer *text, const struct report *report, const struct run *run)
{
	const struct group *failed = run->journal.ours ? first_failed(run, false) : NULL;
	const struct group *with_program = failed ? first_failed(run, true) : NULL;

	if (!failed || !can_be_read_again(&run->journal)) {
		if (with_program)
			buffer_printf(text, "Keep the journal in a file, and repro --from can "
					    "write each fault in C.\n");
		return;
	}
	if (with_program) {
		buffer_printf(text, "For a bug report:\n    ");
		print_repro(text, report, run, with_program);
		buffer_printf(text, " >bug.c\n");
	}
	if (is_of_replay(failed->lead->path))
		return;
	if (!is_of_explore(failed->lead->path)) {
		buffer_printf(text, "After a fix:\n    ");
		print_rerun(text, report, run);
		buffer_printf(text, "\n");
	}
	/* It appends, since the list may already hold what this run did not try. */
	buffer_printf(text,
		      "To accept these for now, with --expect known-failures:\n"
		      "    %s report --format known-failures ",
		      report->options->program);
	append_path_for_shell(text, run->journal.file);
	buffer_printf(text, " >>known-failures\n");
}
