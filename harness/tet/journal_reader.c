#include "harness/tet/journal_reader.h"

#include <stdlib.h>
#include <string.h>

#include "harness/tet/journal_activity.h"
#include "harness/tet/marks.h"
#include "harness/tet/results_folder.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

static const struct line_limits limits = {.file_bytes = 1 << 30, .line_bytes = 1 << 20};

enum { MAX_STRAYS_IN_A_ROW = 10000 };

static void read_plan(struct reader *reader, char *text)
{
	int planned;

	if (reader->plan_seen || !take_prefix(&text, "\"total tests in vsx-ipc "))
		return;
	text[strcspn(text, "\"")] = '\0';
	reader->plan_seen = take_number(&text, &planned) && planned >= 0;
	reader->planned += reader->plan_seen ? (size_t)planned : 0;
}

static void start_run(struct reader *reader, char *fields, const char *text)
{
	reader->journal->by_root |= strstr(text, " (0) TCC Start") != NULL;
	reader->lacks_end |= reader->in_run;
	reader->in_run = true;
	reader->plan_seen = false;
	reader->runs++;
	reader->latest = NULL;
	reader->first_of_run = reader->activity_numbers.count;
	if (!*reader->journal->started)
		read_start_time(fields, reader->journal->started);
}

static bool end_run(struct reader *reader)
{
	reader->in_run = false;
	for (; reader->first_of_run < reader->activity_numbers.count; reader->first_of_run++)
		if (!abandon_activity(reader, &reader->activities[reader->first_of_run]))
			return false;
	return true;
}

static void end_wrapped(struct reader *reader)
{
	if (reader->wrapped_code == VARIABLE)
		journal_add_variable(reader->journal, reader->wrapped.data);
	else if (reader->wrapped_code == RUN_MESSAGE)
		journal_add_message(reader->journal, reader->wrapped.data);
	reader->wrapped_code = 0;
	buffer_clear(&reader->wrapped);
}

/* A variable may be wrapped before anything has said that the journal is ours. */
static bool continues_wrapped(const struct reader *reader, struct journal_line *parts)
{
	return parts->code == reader->wrapped_code &&
	       (parts->code == VARIABLE || reader->journal->ours) &&
	       take_prefix(&parts->text, MARK_CONTINUED);
}

static bool read_parts(struct reader *reader, struct journal_line *parts)
{
	struct journal *journal = reader->journal;

	if (reader->wrapped_code && !continues_wrapped(reader, parts))
		end_wrapped(reader);
	switch (parts->code) {
	case RUN_START:
		start_run(reader, parts->fields, parts->text);
		return true;
	case SYSTEM:
		if (!journal->system)
			journal->system = duplicate_text(trim(parts->fields));
		return true;
	case VARIABLE:
	case RUN_MESSAGE:
		reader->wrapped_code = parts->code;
		buffer_append(&reader->wrapped, parts->text, strlen(parts->text));
		return true;
	case SCENARIO_TEXT:
		read_plan(reader, parts->text);
		return true;
	case USER_ABORT:
		reader->interrupted = true;
		return true;
	case CASE_START:
	case BUILD_START:
	case CLEAN_START:
		return start_case(reader, parts);
	case IC_START:
	case TP_START:
	case IC_END:
		return cross_boundary(reader, parts);
	case CASE_END:
	case BUILD_END:
	case CLEAN_END:
		return end_case(reader, parts);
	case TP_RESULT:
		return read_result(reader, parts);
	case CAPTURED_OUTPUT:
	case CASE_MESSAGE:
	case TP_TEXT:
		read_text(reader, parts);
		return true;
	case RUN_END:
		return end_run(reader);
	default:
		return true;
	}
}

static bool not_a_journal(const char *file, struct problem *problem)
{
	return complain(problem, "%s:1: not a TET journal, whose lines read CODE|FIELDS|TEXT",
			file);
}

/* A console's chatter may get into a journal. That is harmless unless it costs a result. */
static bool skip_stray(struct reader *reader, struct line *line)
{
	char *text = trim(line->text);

	if (++reader->strays_in_a_row > MAX_STRAYS_IN_A_ROW)
		return !reader->recognised
			       ? not_a_journal(line->file, reader->problem)
			       : complain_at(line, reader->problem,
					     "more than %d lines in a row are not a journal's",
					     MAX_STRAYS_IN_A_ROW);
	if (!*text || (line->unterminated && reader->in_run))
		return true;
	if (starts_with(text, "220|") && !line->unterminated)
		return malformed(reader, RESULT_SHAPE);
	reader->last_stray = line->number;
	count_stray(reader);
	if (reader->latest && !reader->latest->first_tail &&
	    strchr(";,:){}\\/", text[strlen(text) - 1]))
		reader->latest->first_tail = line->number;
	return true;
}

static bool read_line(void *context, struct line *line, struct problem *problem)
{
	struct reader *reader = context;
	struct journal_line parts;

	reader->any_line = true;
	reader->line = line;
	reader->problem = problem;
	if (!split_journal_line(line->text, &parts))
		return skip_stray(reader, line);
	if (line->number == 1 && is_tail_of_line(&parts))
		return true;
	reader->strays_in_a_row = 0;
	if (!reader->recognised && (parts.code == RUN_START || parts.code == CASE_START ||
				    parts.code == TP_RESULT || parts.code == RUN_END)) {
		reader->recognised = true;
		reader->lacks_start = parts.code != RUN_START;
		reader->in_run = reader->lacks_start;
	}
	return read_parts(reader, &parts);
}

static char *describe_flaw(const struct reader *reader)
{
	const struct activity *last = reader->latest;
	bool in_tp = last && last->in_tp, lacks_end = reader->lacks_end || reader->in_run || in_tp;
	struct buffer flaw = {0};

	if (reader->interrupted)
		buffer_printf(&flaw, "the run was interrupted");
	else if (reader->lacks_start || lacks_end)
		buffer_printf(&flaw, "the journal is cut off at %s",
			      !lacks_end	    ? "its start"
			      : reader->lacks_start ? "both ends"
						    : "its end");
	else if (reader->tests < reader->planned)
		buffer_printf(&flaw, "results are missing");
	else if (reader->tests == 0)
		buffer_printf(&flaw, "the journal holds no results");
	if (in_tp)
		buffer_printf(&flaw, ", during %s:%s", test_case_name(last->path),
			      result_number(current_ic(last), last->tp).text);
	if (reader->tests < reader->planned)
		buffer_printf(&flaw, ", with %zu of %zu results", reader->tests, reader->planned);
	return flaw.data;
}

static bool finish(struct reader *reader, const char *name, bool done, struct problem *problem)
{
	if (done && !reader->recognised)
		done = reader->any_line
			       ? not_a_journal(name, problem)
			       : complain(problem, "%s: the file is empty, so not a TET journal",
					  name);
	end_wrapped(reader);
	buffer_free(&reader->wrapped);
	reader->journal->file = duplicate_text(name);
	reader->journal->flaw = describe_flaw(reader);
	for (size_t i = 0; i < reader->activity_numbers.count; i++) {
		free(reader->activities[i].path);
		buffer_free(&reader->activities[i].text);
		buffer_free(&reader->activities[i].output);
	}
	free(reader->activities);
	index_free(&reader->activity_numbers);
	if (!done)
		journal_free(reader->journal);
	return done;
}

bool journal_read_file(const char *path, struct journal *journal, struct problem *problem)
{
	struct reader reader = {.journal = journal};
	char *file = journal_in(path);

	*journal = (struct journal){0};

	bool done =
		finish(&reader, file,
		       lines_of_file_or_input(file, limits, read_line, &reader, problem), problem);

	free(file);
	return done;
}

bool journal_read_memory(const char *name, const void *bytes, size_t size, struct journal *journal,
			 struct problem *problem)
{
	struct reader reader = {.journal = journal};

	*journal = (struct journal){0};
	return finish(&reader, name,
		      lines_of_memory(name, bytes, size, limits, read_line, &reader, problem),
		      problem);
}
