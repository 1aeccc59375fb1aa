#include "harness/tet/journal_activity.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/tet/marks.h"
#include "harness/tet/result_names.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

enum { MAX_PATH = 4096, MAX_NAME = 64, DAY = 24 * 60 * 60 };

/* What tcc records in place of an exit status, and the X Test Suite's status for a skipped test. */
enum { NOT_STARTED = -1, TIMED_OUT = -2, NOT_LOCKED = -3, SOME_SKIPPED = 77 };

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
		reader->activities[found] = (struct activity){.number = number,
							      .path = duplicate_text(key),
							      .path_length = strlen(key),
							      .stage = EXECUTION};
	}
	return reader->latest = &reader->activities[found];
}

int current_ic(const struct activity *activity)
{
	return activity->in_ic ? activity->ic : activity->tp;
}

static bool has_room_for_names(const struct reader *reader)
{
	return reader->journal->names.count <= MAX_RESULT_NAMES ||
	       complain_at(reader->line, reader->problem, "more than %d names of results",
			   MAX_RESULT_NAMES);
}

static bool add_result(struct reader *reader, struct activity *activity, int code, const char *name,
		       int ended)
{
	struct journal *journal = reader->journal;
	struct journal_result result = {.path = activity->path,
					.ic = current_ic(activity),
					.tp = activity->tp,
					.code = code,
					.name = name,
					.line = activity->since,
					.first_gap = activity->first_gap,
					.first_tail = activity->first_tail};

	if (activity->started >= 0 && ended >= 0)
		result.seconds = (ended - activity->started + DAY) % DAY;

	enum verdict verdict = journal_add_result(journal, result, &activity->text)->verdict;

	reader->tests++;
	activity->any_result = true;
	activity->any_failed |= is_failure(verdict);
	activity->any_skipped |= verdict == UNTESTED || verdict == UNSUPPORTED;
	activity->in_tp = false;
	buffer_clear(&activity->text);
	return has_room_for_names(reader);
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
	activity->sequence = 0;
	activity->first_gap = activity->first_tail = 0;
	return true;
}

bool malformed(const struct reader *reader, const char *shape)
{
	return complain_at(reader->line, reader->problem, "malformed line; expected %s", shape);
}

void count_stray(struct reader *reader)
{
	if (reader->journal->stray_lines++ == 0)
		reader->journal->first_stray_line = reader->line->number;
}

/* What went wrong that its results do not already say, or NULL. No `status`: it had no end line. */
static const char *mishap_of(const struct activity *activity, const int *status)
{
	bool lacks_results = activity->is_open && !activity->any_result;

	if (status && *status < 0)
		return *status == NOT_STARTED  ? "could not start"
		       : *status == TIMED_OUT  ? "ran out of time"
		       : *status == NOT_LOCKED ? "could not get its locks"
					       : "could not be run";
	if (status && *status > 0 && !activity->any_failed &&
	    !(*status == SOME_SKIPPED && activity->any_skipped))
		return "failed";
	if (lacks_results && activity->stage == EXECUTION)
		return "gave no result";
	return lacks_results && !status ? "has no end in the journal" : NULL;
}

/* A mishap becomes a result of the test case as a whole, so that every report shows it. */
static bool close_activity(struct reader *reader, struct activity *activity, const int *status)
{
	if (!leave_tp(reader, activity))
		return false;

	const char *mishap = mishap_of(activity, status);

	if (mishap) {
		char *path = duplicate(activity->path, activity->path_length);
		struct buffer text = {0};

		buffer_printf(&text, "The %s %s",
			      activity->stage == EXECUTION ? "test case"
			      : activity->stage == BUILD   ? "build"
							   : "clean-up",
			      mishap);
		if (status && *status)
			buffer_printf(&text, ": its status is %d", *status);
		buffer_printf(&text, ".\n%s", buffer_text(&activity->output));
		journal_add_result(reader->journal,
				   (struct journal_result){.path = path,
							   .ic = activity->stage,
							   .tp = activity->stage,
							   .code = verdict_code(NORESULT),
							   .name = ""},
				   &text);
		buffer_free(&text);
		free(path);
	}
	activity->is_open = activity->in_ic = false;
	buffer_free(&activity->text);
	buffer_free(&activity->output);
	return has_room_for_names(reader);
}

bool abandon_activity(struct reader *reader, struct activity *activity)
{
	return close_activity(reader, activity, NULL);
}

bool end_case(struct reader *reader, struct journal_line *parts)
{
	int number, status;

	if (!take_number(&parts->fields, &number))
		return true;
	return close_activity(reader, activity_for(reader, number),
			      take_number(&parts->fields, &status) ? &status : NULL);
}

bool start_case(struct reader *reader, struct journal_line *parts)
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

	if (!abandon_activity(reader, activity))
		return false;
	buffer_printf(&path, "%s", given);
	if (parts->code == CASE_START)
		index_of(&reader->journal->paths, given);
	else
		buffer_printf(&path, parts->code == BUILD_START ? " (build)" : " (clean)");
	free(activity->path);
	*activity = (struct activity){.number = number,
				      .path = path.data,
				      .path_length = strlen(given),
				      .stage = parts->code == CASE_START    ? EXECUTION
					       : parts->code == BUILD_START ? BUILD
									    : CLEANING,
				      .is_open = true};
	return true;
}

/* The start of an IC or a TP, or the end of an IC. */
bool cross_boundary(struct reader *reader, struct journal_line *parts)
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
	return true;
}

bool read_result(struct reader *reader, struct journal_line *parts)
{
	const char *name = trim(parts->text);
	int number, tp, code;

	if (!take_number(&parts->fields, &number) || !take_number(&parts->fields, &tp) ||
	    !take_number(&parts->fields, &code))
		return malformed(reader, RESULT_SHAPE);
	if (reader->line->unterminated && code <= verdict_code(NORESULT))
		name = ""; /* it may be half a name, and the code says it all */
	if (is_spoilt_name(name, code, reader->journal->ours)) {
		count_stray(reader);
		name = usual_result_name(code);
	}
	if (strlen(name) > MAX_NAME)
		return complain_at(reader->line, reader->problem,
				   "the name of the result is longer than %d bytes", MAX_NAME);

	struct activity *activity = activity_for(reader, number);

	if ((!activity->in_tp || activity->tp != tp) && !enter_tp(reader, activity, tp, -1))
		return false;
	return add_result(reader, activity, code, name, take_time(&parts->fields));
}

/* We number a TP's lines from 1, so one that is lost or repeated shows. */
static void check_sequence(const struct reader *reader, struct activity *activity, char *fields)
{
	int tp, context, block, sequence;

	if (activity->first_gap)
		return;
	if (take_number(&fields, &tp) && take_number(&fields, &context) &&
	    take_number(&fields, &block) && take_number(&fields, &sequence) && tp == activity->tp &&
	    sequence == activity->sequence + 1)
		activity->sequence = sequence;
	else
		activity->first_gap = reader->line->number;
}

/* Text belongs to the TP that is running. Outside one, a message is a warning of the run. */
void read_text(struct reader *reader, struct journal_line *parts)
{
	struct journal *journal = reader->journal;
	struct activity *activity = NULL;
	int number;

	if (take_number(&parts->fields, &number))
		activity = activity_for(reader, number);
	if (activity && activity->in_tp) {
		if (journal->ours)
			check_sequence(reader, activity, parts->fields);
		if (journal->ours && activity->text.length &&
		    take_prefix(&parts->text, MARK_CONTINUED))
			activity->text.length--;
		buffer_append(&activity->text, parts->text, strlen(parts->text));
		buffer_append(&activity->text, "\n", 1);
	} else if (parts->code == CASE_MESSAGE) {
		journal_add_message(journal, parts->text);
	} else if (activity && !journal->ours) {
		buffer_printf(&activity->output, "%s\n", parts->text);
	}
}
