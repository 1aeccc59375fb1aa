#include "harness/tet/journal_model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/tet/journal_fields.h"
#include "harness/tet/marks.h"
#include "harness/tet/result_names.h"
#include "harness/util/alloc.h"
#include "harness/util/words.h"

static bool is_case_stage(int ic, int tp)
{
	return ic == tp && ic <= EXECUTION && ic >= CLEANING;
}

struct result_number result_number(int ic, int tp)
{
	struct result_number number;

	if (is_case_stage(ic, tp))
		snprintf(number.text, sizeof(number.text), "%s",
			 ic == EXECUTION ? "all"
			 : ic == BUILD	 ? "build"
					 : "clean");
	else if (ic == tp)
		snprintf(number.text, sizeof(number.text), "%d", ic);
	else
		snprintf(number.text, sizeof(number.text), "%d.%d", ic, tp);
	return number;
}

void print_id(struct buffer *text, const struct journal_result *result)
{
	buffer_printf(text, "%s:%s", test_case_name(result->path),
		      result_number(result->ic, result->tp).text);
}

bool is_of_whole_case(const struct journal_result *result)
{
	return is_case_stage(result->ic, result->tp);
}

static void name_result(struct journal *journal, struct journal_result *result)
{
	const char *name = result->name;
	char unnamed[24];

	if (!*name && result->code >= 0 && result->code <= verdict_code(NORESULT)) {
		name = usual_result_name(result->code);
	} else if (!*name) {
		snprintf(unnamed, sizeof(unnamed), "CODE %d", result->code);
		name = unnamed;
	}
	result->verdict = verdict_of(&name, result->code);
	result->name_number = index_of(&journal->names, name);
	result->name = journal->names.keys[result->name_number];
}

/* The rest of the next line if it has that mark, or else "". */
static const char *take_marked_line(char **text, const char *mark)
{
	if (!take_prefix(text, mark))
		return "";

	char *rest = *text;

	*text += strcspn(*text, "\n");
	*(*text)++ = '\0';
	return trim(rest);
}

/* Takes our marks off the front of a result's text, and returns the rest. */
static char *take_marks(struct journal_result *result, char *text)
{
	result->title = take_marked_line(&text, MARK_TITLE);
	if (take_whole_line(&text, MARK_KNOWN))
		result->listing = KNOWN_TO_FAIL;
	else if (take_whole_line(&text, MARK_INTERMITTENT))
		result->listing = KNOWN_INTERMITTENT;
	result->rule = take_marked_line(&text, MARK_RULE);
	result->fault = take_marked_line(&text, MARK_FAULT);
	return text;
}

/* Cuts it off the end of a result's text, which must have room for one more byte. */
static const char *take_attachment(char *text)
{
	while (*text && !starts_with(text, MARK_STEP) && !starts_with(text, MARK_PROGRAM)) {
		text += strcspn(text, "\n");
		text += *text == '\n';
	}
	memmove(text + 1, text, strlen(text) + 1);
	*text = '\0';
	return text + 1;
}

const struct journal_result *
journal_add_result(struct journal *journal, struct journal_result result, const struct buffer *text)
{
	result.test_case = index_of(&journal->paths, result.path);
	result.path = journal->paths.keys[result.test_case];
	result.storage = memcpy(allocate(text->length + 2, 1), buffer_text(text), text->length);
	result.title = result.rule = result.fault = "";
	result.attachment = journal->ours ? take_attachment(result.storage) : "";
	result.detail = journal->ours ? take_marks(&result, result.storage) : result.storage;
	name_result(journal, &result);
	journal->results = grow(journal->results, journal->result_count, sizeof(result));
	journal->results[journal->result_count] = result;
	return &journal->results[journal->result_count++];
}

void journal_add_variable(struct journal *journal, char *assignment)
{
	size_t count = journal->variable_names.count;
	char *equals = strchr(assignment, '=');

	if (!equals)
		return;
	*equals = '\0';

	const char *name = trim(assignment);
	char *value = trim(equals + 1);

	if (journal->exact_name && strcmp(name, journal->exact_name) == 0)
		undo_escapes(value);
	free(journal->exact_name);
	journal->exact_name = strcmp(name, EXACT_VARIABLE) == 0 ? duplicate_text(value) : NULL;
	if (journal->exact_name)
		return;

	size_t found = index_of(&journal->variable_names, name);

	if (found == count)
		journal->variable_values = grow(journal->variable_values, count, sizeof(char *));
	else
		free(journal->variable_values[found]);
	journal->variable_values[found] = duplicate_text(value);
	journal->ours |= strcmp(name, JOURNAL_FORMAT_VARIABLE) == 0;
}

void journal_add_message(struct journal *journal, const char *text)
{
	journal->messages = grow(journal->messages, journal->message_count, sizeof(char *));
	journal->messages[journal->message_count++] = duplicate_text(text);
}

const char *journal_variable(const struct journal *journal, const char *name)
{
	for (size_t i = 0; i < journal->variable_names.count; i++)
		if (strcmp(journal->variable_names.keys[i], name) == 0)
			return journal->variable_values[i];
	return NULL;
}

void journal_warn(const struct journal *journal)
{
	const char *format = journal_variable(journal, JOURNAL_FORMAT_VARIABLE);

	if (format && strcmp(format, JOURNAL_FORMAT) != 0)
		warn_user(
			"%s: its format is later than this program's (%s), so some of it may be misread",
			journal->file, JOURNAL_FORMAT);
	if (journal->stray_lines)
		warn_user(
			"%s:%lu: skipped a line, or part of one, that is not a journal's (%lu in all)",
			journal->file, journal->first_stray_line, journal->stray_lines);
}

void journal_free(struct journal *journal)
{
	for (size_t i = 0; i < journal->result_count; i++)
		free(journal->results[i].storage);
	for (size_t i = 0; i < journal->variable_names.count; i++)
		free(journal->variable_values[i]);
	for (size_t i = 0; i < journal->message_count; i++)
		free(journal->messages[i]);
	index_free(&journal->paths);
	index_free(&journal->names);
	index_free(&journal->variable_names);
	free(journal->results);
	free(journal->variable_values);
	free(journal->messages);
	free(journal->exact_name);
	free(journal->file);
	free(journal->system);
	free(journal->flaw);
	*journal = (struct journal){0};
}
