#include "harness/explore/finding.h"

#include <inttypes.h>

#include "harness/actor/director.h"
#include "harness/actor/expect.h"
#include "harness/repro/repro.h"

static void complain_of(const struct divergence *divergence)
{
	struct buffer *text = &transcript.complaint;
	const struct step *step = divergence->step;

	transcript.failed = step;
	transcript.expectation = divergence->allowed[0];
	for (size_t i = 0; i < divergence->allowed_count; i++) {
		buffer_printf(text, i ? "\n      or " : "expected ");
		describe_expectation(text, step, &divergence->allowed[i]);
	}
	if (divergence->allowed[0].kind == EXPECT_IN_WORDS)
		buffer_printf(text, "this wait, or another, to end");
}

void conclude_with_finding(const struct divergence *divergence, struct fault fault, uint32_t seed,
			   uint64_t sequence)
{
	struct buffer text = {0}, title = {0}, program = {0};
	struct problem why_not;

	complain_of(divergence);
	describe_fault(&title, fault);
	buffer_printf(&text, "shrunk from sequence %" PRIu64 " of --seed %" PRIu32 "\n", sequence,
		      seed);
	if (repro_write(&program, title.data, divergence->allowed, divergence->allowed_count,
			&why_not))
		repro_attach(&text, program.data);
	else
		buffer_printf(&text, "there is no reproducer: %s\n", why_not.text);
	conclude(FAIL, "%.*s", (int)text.length - 1, text.data);
}
