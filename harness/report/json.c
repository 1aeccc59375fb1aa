/* The JSON of docs/reports.md. Fields may be added; any other change needs a new version. */
#include "harness/report/formats.h"
#include "harness/report/stored_steps.h"

static void write_optional(FILE *out, const char *name, const char *value)
{
	if (value && *value)
		put(out, JSON, "      \"%s\": \"%s\",\n", name, value);
	else
		put(out, JSON, "      \"%s\": null,\n", name);
}

static void write_lines(FILE *out, const char *name, const char *lines)
{
	fprintf(out, "\"%s\": [", name);
	while (*lines) {
		fputc('"', out);
		lines = put_line(out, JSON, lines);
		fputs(*lines ? "\", " : "\"", out);
	}
	fputc(']', out);
}

static void write_ids(FILE *out, const char *name, const struct journal_result *first,
		      struct results rest)
{
	struct buffer ids = {0};

	for (size_t i = first ? 0 : 1; i <= rest.count; i++) {
		print_id(&ids, i ? rest.all[i - 1] : first);
		buffer_printf(&ids, "\n");
	}
	fputs(", ", out);
	write_lines(out, name, buffer_text(&ids));
	buffer_free(&ids);
}

static void write_fault(FILE *out, const struct run *run, const struct group *group)
{
	struct buffer steps = {0};

	put(out, JSON, "{\"title\": \"%s\", \"rule\": \"%s\", \"judgement\": \"%s\", ",
	    group->title, group->rule, judgement_names[judge_group(run, group)]);
	print_stored_steps(&steps, &run->journal, group->lead);
	write_lines(out, "steps", buffer_text(&steps));
	write_ids(out, "shown_by", group->lead, group->others);
	write_ids(out, "blocks", NULL, group->blocks);
	fputc('}', out);
	buffer_free(&steps);
}

static void write_result(FILE *out, const struct journal_result *result, bool strict)
{
	static const char *const listings[] = {
		[NOT_KNOWN] = "null",
		[KNOWN_TO_FAIL] = "\"known\"",
		[KNOWN_INTERMITTENT] = "\"intermittent\"",
	};
	const char *name = test_case_name(result->path);

	put(out, JSON, "{\"id\": \"%s:%s\", \"test_case\": \"%s\", \"ic\": %d, \"tp\": %d, ", name,
	    result_number(result->ic, result->tp).text, name, result->ic, result->tp);
	put(out, JSON, "\"result\": \"%s\", \"code\": %d, \"judgement\": \"%s\", ", result->name,
	    result->code, judgement_names[judge(result, strict)]);
	fprintf(out, "\"listed\": %s, ", listings[result->listing]);
	put(out, JSON, "\"title\": \"%s\", ", result->title);
	write_lines(out, "detail", result->detail);
	fputc('}', out);
}

static void write_run(FILE *out, const struct run *run)
{
	const struct journal *journal = &run->journal;

	put(out, JSON, "    {\n      \"file\": \"%s\",\n      \"label\": \"%s\",\n", journal->file,
	    run->label);
	write_optional(out, "system", journal->system);
	write_optional(out, "started", journal->started);
	write_optional(out, "incomplete", journal->flaw);
	fprintf(out, "      \"test_cases\": %zu,\n      \"unexpected\": %zu,\n      \"totals\": {",
		journal->paths.count, run->unexpected);
	for (size_t i = 0; i < journal->names.count; i++)
		put(out, JSON, "%s\"%s\": %zu", i ? ", " : "", run->totals[i].name,
		    run->totals[i].count);
	fputs("},\n      \"variables\": {", out);
	for (size_t i = 0; i < journal->variable_names.count; i++)
		put(out, JSON, "%s\n        \"%s\": \"%s\"", i ? "," : "",
		    journal->variable_names.keys[i], journal->variable_values[i]);
	fputs("\n      },\n      \"warnings\": [", out);
	for (size_t i = 0; i < journal->message_count; i++)
		put(out, JSON, "%s\"%s\"", i ? ", " : "", journal->messages[i]);
	fputs("],\n      \"faults\": [", out);
	for (size_t i = 0; i < run->faults.count; i++) {
		fputs(i ? ",\n        " : "\n        ", out);
		write_fault(out, run, &run->faults.all[i]);
	}
	fputs(run->faults.count ? "\n      " : "", out);
	fputs("],\n      \"results\": [", out);
	for (size_t i = 0; i < journal->result_count; i++) {
		fputs(i ? ",\n        " : "\n        ", out);
		write_result(out, &journal->results[i], run->strict);
	}
	fputs("\n      ]\n    }", out);
}

void write_json(const struct report *report)
{
	fprintf(report->out, "{\n  \"version\": 1,\n  \"ok\": %s,\n  \"journals\": [",
		runs_are_good(report->runs, report->count) ? "true" : "false");
	for (size_t i = 0; i < report->count; i++) {
		fputs(i ? ",\n" : "\n", report->out);
		write_run(report->out, &report->runs[i]);
	}
	fputs("\n  ]\n}\n", report->out);
}
