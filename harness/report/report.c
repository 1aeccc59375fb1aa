#include "harness/report/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/report/formats.h"
#include "harness/tet/journal_reader.h"
#include "harness/util/alloc.h"

const char *const format_names[FORMATS] = {
	[FORMAT_TEXT] = "text", [FORMAT_TAP] = "tap",	[FORMAT_JUNIT] = "junit",
	[FORMAT_JSON] = "json", [FORMAT_HTML] = "html", [FORMAT_KNOWN_FAILURES] = "known-failures",
};

static void (*const writers[FORMATS])(const struct report *report) = {
	[FORMAT_TEXT] = write_text,   [FORMAT_TAP] = write_tap,
	[FORMAT_JUNIT] = write_junit, [FORMAT_JSON] = write_json,
	[FORMAT_HTML] = write_html,   [FORMAT_KNOWN_FAILURES] = write_known_failures,
};

bool wants_colour(FILE *stream)
{
	const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");

	return isatty(fileno(stream)) && !(no_colour && *no_colour) &&
	       !(terminal && strcmp(terminal, "dumb") == 0);
}

static enum exit_status trouble(const char *what, const char *cause)
{
	put(stderr, PLAIN, "run-vsx-ipc: %s%s\n", what, cause);
	return EXIT_TROUBLE;
}

static enum exit_status finish(FILE *out, bool good)
{
	if (out && (fflush(out) != 0 || ferror(out)))
		return trouble("cannot write the report: ", strerror(errno));
	return good ? EXIT_AS_EXPECTED : EXIT_UNEXPECTED;
}

enum exit_status report_run(const char *journal, size_t size, const char *path,
			    const struct report_options *options, FILE *out)
{
	struct run run = {0};
	struct report report = {&run, 1, options, out};
	struct problem problem;

	if (!journal_read_memory(path ? path : "journal", journal, size, &run.journal, &problem))
		return trouble("", problem.text);
	runs_prepare(&run, 1, options->strict);
	if (out && options->format == FORMAT_TEXT)
		write_text_after_run(&report, path);
	else if (out)
		writers[options->format](&report);

	enum exit_status status = finish(out, runs_are_good(&run, 1));

	runs_free(&run, 1);
	return status;
}

static void mark_known_failures(struct journal *journal, const struct known_failures *known)
{
	for (size_t i = 0; known && i < journal->result_count; i++)
		journal->results[i].listing = listing_of_result(known, &journal->results[i]);
}

/* Reads them all first, so that a bad journal leaves no half of a report. */
static enum exit_status read_and_write(const char *const *paths, size_t count,
				       const struct report_options *options, FILE *out,
				       bool (*write_and_judge)(const struct report *report))
{
	struct run *runs = allocate(count, sizeof(*runs));
	struct problem problem;
	enum exit_status status;
	size_t done = 0;

	while (done < count && journal_read_file(paths[done], &runs[done].journal, &problem))
		done++;
	if (done < count) {
		status = trouble("", problem.text);
	} else {
		for (size_t i = 0; i < count; i++) {
			journal_warn(&runs[i].journal);
			mark_known_failures(&runs[i].journal, options->known);
		}
		runs_prepare(runs, count, options->strict);
		status = finish(out, write_and_judge(&(struct report){runs, count, options, out}));
	}
	runs_free(runs, done);
	free(runs);
	return status;
}

static bool write_report(const struct report *report)
{
	writers[report->options->format](report);
	return runs_are_good(report->runs, report->count);
}

enum exit_status report_files(char *const *paths, size_t count,
			      const struct report_options *options, FILE *out)
{
	if (count == 0)
		return trouble("report needs a journal", "");
	return read_and_write((const char *const *)paths, count, options, out, write_report);
}

enum exit_status report_diff(const char *old_path, const char *new_path,
			     const struct report_options *options, FILE *out)
{
	return read_and_write((const char *[]){old_path, new_path}, 2, options, out, write_diff);
}
