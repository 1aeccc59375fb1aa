/* A system's faults, at the top of the HTML page. */
#include "harness/report/formats.h"
#include "harness/report/stored_steps.h"

static void write_copyable(FILE *out, const char *name, const struct buffer *text)
{
	put(out, MARKUP,
	    "<figure><figcaption>%s <button class=\"copy\" hidden>Copy</button></figcaption>"
	    "<pre>\n",
	    name);
	put_lines(out, MARKUP, "", buffer_text(text));
	fputs("</pre></figure>\n", out);
}

static void write_fault(const struct report *report, const struct run *run,
			const struct group *group, bool open)
{
	const struct journal_result *lead = group->lead;
	enum judgement judgement = judge_group(run, group);
	struct buffer text = {0};
	struct problem unused;
	FILE *out = report->out;

	print_id(&text, lead);
	put(out, MARKUP,
	    "<details class=\"fault %s\"%s><summary><span class=\"result %s\">%s%s</span>\n"
	    "<b>%s</b> %s",
	    judgement_names[judgement], open ? " open" : "", judgement_names[judgement],
	    judgement == KNOWN_FAILURE ? "known " : "", lead->name, text.data, group->title);
	if (group->blocks.count)
		fprintf(out, " <i>" BLOCKS_LEAD " %zu more</i>", group->blocks.count);
	fputs("</summary>\n", out);
	if (*group->rule)
		put(out, MARKUP, "<p>%s</p>\n", group->rule);
	buffer_clear(&text);
	print_evidence(&text, run, group);
	if (text.length)
		write_copyable(out, group->is_diagnosed ? STEPS_CAPTION : TRANSCRIPT_CAPTION,
			       &text);
	buffer_clear(&text);
	print_other_results(&text, run, group);
	for (const char *line = buffer_text(&text); *line; fputs("</p>\n", out)) {
		fputs("<p>", out);
		line = put_line(out, MARKUP, line);
	}
	buffer_clear(&text);
	if (write_stored_program(&text, &run->journal, lead, group->title, &unused)) {
		fputs("<details><summary>" PROGRAM_CAPTION "</summary>\n", out);
		write_copyable(out, "bug.c", &text);
		fputs("</details>\n", out);
	}
	fputs("</details>\n", out);
	buffer_free(&text);
}

/* Open ones would push a second system out of sight, so there only the first of each is. */
void write_html_faults(const struct report *report, const struct run *run)
{
	for (size_t i = 0; run->journal.ours && i < run->faults.count; i++)
		write_fault(report, run, &run->faults.all[i],
			    judge_group(run, &run->faults.all[i]) == FAILED &&
				    (report->count == 1 || i == 0));
}
