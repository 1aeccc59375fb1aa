#include "harness/tet/journal_reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/base/buffer.h"
#include "harness/base/lines.h"
#include "harness/base/words.h"
#include "harness/tet/journal_fields.h"
#include "harness/tet/marks.h"

static const struct line_limits limits = {.file_bytes = 1 << 30, .line_bytes = 1 << 20};

#define RESULT_SHAPE "220|ACTIVITY TP RESULT-CODE TIME|NAME"

enum { MAX_PATH = 4096, MAX_NAME = 64, MAX_STRAYS_IN_A_ROW = 10000, DAY = 24 * 60 * 60 };

/* One execution of a test case. Those of a parallel scenario may interleave. */
struct activity {
	int number;
	char *path;
	bool in_ic, in_tp;
	int ic, tp;
	int started;	     /* the TP, in seconds since midnight */
	unsigned long since; /* the line that began the TP */
	struct buffer text;
};

struct reader {
	struct journal *journal;
	struct problem *problem;
	struct line *line;

	struct index activity_numbers;
	struct activity *activities;
	struct activity *latest; /* the next line is nearly always its own */
	size_t first_of_run;	 /* activities before this one are of earlier runs in the file */
	unsigned long runs;

	bool any_line, recognised, lacks_start, lacks_end, in_run, interrupted, plan_seen;
	size_t planned;
	unsigned long last_stray, strays_in_a_row;
};

static struct activity *activity_for(struct reader *reader, int number)
{
	size_t count = reader->activity_numbers.count;
	char key[48];

	if (reader->latest && reader->latest->number == number)
		return reader->latest;
	snprintf(key, sizeof(key), "%lu %d", reader->runs, number);

	size_t found = index_of(&reader->activity_numbers, key);

	if (found == count) {
		snprintf(key, sizeof(key), "(test case %d)", number); /* if its start is missing */
		reader->activities = grow(reader->activities, count, sizeof(*reader->activities));
		reader->activities[found] =
			(struct activity){.number = number, .path = duplicate_text(key)};
	}
	return reader->latest = &reader->activities[found];
}

static int current_ic(const struct activity *activity)
{
	return activity->in_ic ? activity->ic : activity->tp;
}

static bool add_result(struct reader *reader, struct activity *activity, int code, const char *name,
		       int ended)
{
	struct journal *journal = reader->journal;
	struct journal_result result = {.path = activity->path,
					.ic = current_ic(activity),
					.tp = activity->tp,
					.code = code,
					.name = name};

	if (activity->started >= 0 && ended >= 0)
		result.seconds = (ended - activity->started + DAY) % DAY;
	journal_add_result(journal, result, &activity->text);
	activity->in_tp = false;
	buffer_clear(&activity->text);
	return journal->names.count <= MAX_RESULT_NAMES ||
	       complain_at(reader->line, reader->problem, "more than %d names of results",
			   MAX_RESULT_NAMES);
}

/* The journal has moved on. As in tcc, a TP that gave no result gets NORESULT. */
static bool leave_tp(struct reader *reader, struct activity *activity)
{
	if (!activity->in_tp)
		return true;
	if (reader->last_stray > activity->since)
		return complain(
			reader->problem,
			"%s:%lu: not a journal's line, and test %d is left without a result",
			reader->line->file, reader->last_stray, activity->tp);
	buffer_printf(&activity->text, "The journal holds no result for this test.\n");
	return add_result(reader, activity, verdict_code(NORESULT), "", -1);
}

static bool enter_tp(struct reader *reader, struct activity *activity, int tp, int started)
{
	if (!leave_tp(reader, activity))
		return false;
	activity->in_tp = true;
	activity->tp = tp;
	activity->started = started;
	activity->since = reader->line->number;
	return true;
}

static bool malformed(const struct reader *reader, const char *shape)
{
	return complain_at(reader->line, reader->problem, "malformed line; expected %s", shape);
}

static bool start_case(struct reader *reader, struct journal_line *parts)
{
	struct buffer path = {0};
	const char *given;
	int number;

	if (!take_number(&parts->fields, &number) || !*(given = take_path(&parts->fields)))
		return malformed(reader, "CODE|ACTIVITY PATH TIME|TEXT");
	if (strlen(given) > MAX_PATH)
		return complain_at(reader->line, reader->problem,
				   "the path of the test case is longer than %d bytes", MAX_PATH);

	struct activity *activity = activity_for(reader, number);

	if (!leave_tp(reader, activity))
		return false;
	buffer_printf(&path, "%s", given);
	if (parts->code == CASE_START)
		index_of(&reader->journal->paths, given);
	else
		buffer_printf(&path, parts->code == BUILD_START ? " (build)" : " (clean)");
	free(activity->path);
	activity->path = path.data;
	activity->in_ic = false;
	return true;
}

/* The start of an IC or a TP, or the end of an IC or a test case. */
static bool cross_boundary(struct reader *reader, struct journal_line *parts)
{
	bool starts = parts->code == IC_START || parts->code == TP_START;
	int number, inner = 0;

	if (!take_number(&parts->fields, &number) ||
	    (starts && !take_number(&parts->fields, &inner)))
		return !starts || malformed(reader, "CODE|ACTIVITY NUMBER ...|TEXT");

	struct activity *activity = activity_for(reader, number);

	if (parts->code == TP_START)
		return enter_tp(reader, activity, inner, take_time(&parts->fields));
	if (!leave_tp(reader, activity))
		return false;
	activity->in_ic = starts;
	activity->ic = inner;
	if (parts->code == CASE_END)
		buffer_free(&activity->text);
	return true;
}

static bool read_result(struct reader *reader, struct journal_line *parts)
{
	const char *name = trim(parts->text);
	int number, tp, code;

	if (!take_number(&parts->fields, &number) || !take_number(&parts->fields, &tp) ||
	    !take_number(&parts->fields, &code))
		return malformed(reader, RESULT_SHAPE);
	if (strlen(name) > MAX_NAME)
		return complain_at(reader->line, reader->problem,
				   "the name of the result is longer than %d bytes", MAX_NAME);
	if (reader->line->unterminated && code <= verdict_code(NORESULT))
		name = ""; /* it may be half a name, and the code says it all */

	struct activity *activity = activity_for(reader, number);

	if ((!activity->in_tp || activity->tp != tp) && !enter_tp(reader, activity, tp, -1))
		return false;
	return add_result(reader, activity, code, name, take_time(&parts->fields));
}

/* Text belongs to the TP that is running. Outside one, a message is a warning of the run. */
static void read_text(struct reader *reader, struct journal_line *parts)
{
	struct journal *journal = reader->journal;
	struct activity *activity = NULL;
	int number;

	if (parts->code != RUN_MESSAGE && take_number(&parts->fields, &number))
		activity = activity_for(reader, number);
	if (activity && activity->in_tp) {
		if (journal->ours && activity->text.length &&
		    take_prefix(&parts->text, MARK_CONTINUED))
			activity->text.length--;
		buffer_append(&activity->text, parts->text, strlen(parts->text));
		buffer_append(&activity->text, "\n", 1);
	} else if (parts->code == RUN_MESSAGE || parts->code == CASE_MESSAGE) {
		journal_add_message(journal, parts->text);
	}
}

static void read_plan(struct reader *reader, char *text)
{
	int planned;

	if (reader->plan_seen || !take_prefix(&text, "\"total tests in vsx-ipc "))
		return;
	text[strcspn(text, "\"")] = '\0';
	reader->plan_seen = take_number(&text, &planned) && planned >= 0;
	reader->planned += reader->plan_seen ? (size_t)planned : 0;
}

static void start_run(struct reader *reader, char *fields)
{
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
		if (!leave_tp(reader, &reader->activities[reader->first_of_run]))
			return false;
	return true;
}

static bool read_parts(struct reader *reader, struct journal_line *parts)
{
	struct journal *journal = reader->journal;

	switch (parts->code) {
	case RUN_START:
		start_run(reader, parts->fields);
		return true;
	case SYSTEM:
		if (!journal->system)
			journal->system = duplicate_text(trim(parts->fields));
		return true;
	case VARIABLE:
		journal_add_variable(journal, parts->text);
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
	case CASE_END:
		return cross_boundary(reader, parts);
	case TP_RESULT:
		return read_result(reader, parts);
	case RUN_MESSAGE:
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
	struct journal *journal = reader->journal;
	char *text = trim(line->text);

	if (++reader->strays_in_a_row > MAX_STRAYS_IN_A_ROW)
		return !reader->recognised
			       ? not_a_journal(line->file, reader->problem)
			       : complain_at(line, reader->problem,
					     "more than %d lines in a row are not a journal's",
					     MAX_STRAYS_IN_A_ROW);
	if (!*text || (line->unterminated && reader->in_run))
		return true;
	if (take_prefix(&text, "220|") && !line->unterminated)
		return malformed(reader, RESULT_SHAPE);
	reader->last_stray = line->number;
	if (journal->stray_lines++ == 0)
		journal->first_stray_line = line->number;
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
	const struct journal *journal = reader->journal;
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
	else if (journal->result_count < reader->planned)
		buffer_printf(&flaw, "results are missing");
	else if (journal->result_count == 0 && !reader->plan_seen)
		buffer_printf(&flaw, "the journal holds no results");
	if (in_tp)
		buffer_printf(&flaw, ", during %s %s", test_case_name(last->path),
			      result_number(current_ic(last), last->tp).text);
	if (journal->result_count < reader->planned)
		buffer_printf(&flaw, ", with %zu of %zu results", journal->result_count,
			      reader->planned);
	return flaw.data;
}

static bool finish(struct reader *reader, const char *name, bool done, struct problem *problem)
{
	if (done && !reader->recognised)
		done = reader->any_line
			       ? not_a_journal(name, problem)
			       : complain(problem, "%s: the file is empty, so not a TET journal",
					  name);
	reader->journal->file = duplicate_text(name);
	reader->journal->flaw = describe_flaw(reader);
	for (size_t i = 0; i < reader->activity_numbers.count; i++) {
		free(reader->activities[i].path);
		buffer_free(&reader->activities[i].text);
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

	*journal = (struct journal){0};
	return finish(&reader, path, lines_of_file(path, limits, read_line, &reader, problem),
		      problem);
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
