/* libFuzzer's entry to each parser. FUZZ_TARGET names one; `run` builds and runs them. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "harness/cli/plan.h"
#include "harness/cli/rerun.h"
#include "harness/cli/settings.h"
#include "harness/ipc/facilities.h"
#include "harness/report/pasted.h"
#include "harness/step/text.h"
#include "harness/tet/known_failures.h"
#include "harness/tet/result_codes.h"
#include "harness/util/alloc.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* A small catalogue, so that the fuzzer needs nothing that could touch a semaphore. */
const struct assertion *const all_assertions[] = {
	&(const struct assertion){.interface = "semget", .number = 1, .source = XPG4},
	&(const struct assertion){.interface = "semget", .number = 101, .source = XPG4_LIMIT},
	&(const struct assertion){.interface = "semctl", .number = 2, .source = XPG4},
	&(const struct assertion){.interface = "semctl", .number = 201, .source = POSIX2024},
	&(const struct assertion){.interface = "semop", .number = 1, .source = XPG4},
	&(const struct assertion){.interface = "semop", .number = 5, .source = XPG4},
	&(const struct assertion){.interface = "semop", .number = 401, .source = LINUX},
	NULL,
};

static const char every_interface[] = "all semget semctl :repeat,2:semop";
static const struct input usual_scenarios = {"f", every_interface, sizeof(every_interface) - 1};
static const struct arguments no_arguments;
static struct problem problem;

static void require_located(bool good)
{
	REQUIRE(good || strncmp(problem.text, "f:", 2) == 0);
}

/* What the runner relies on: a test case is opened, and holds one interface. */
static void require_sound(const struct plan *plan)
{
	const char *interface = "";

	for (size_t i = 0; i < plan->count; i++) {
		const struct plan_entry *entry = &plan->entries[i];

		REQUIRE(!entry->assertion != !entry->remark);
		if (entry->opens_case || !entry->assertion)
			interface = entry->assertion ? entry->assertion->interface : "";
		REQUIRE(!entry->assertion || strcmp(entry->assertion->interface, interface) == 0);
	}
}

/* A scenario in memory can include no file, so the fuzzer cannot wander off. */
static bool try_plan(struct input input, const struct arguments *arguments,
		     const struct journal *old)
{
	const struct plan_filter filter = {STANDARD_POSIX2024, arguments->values[OPT_ONLY],
					   arguments->values[OPT_EXCEPT]};
	struct scenario_file scenarios;
	struct plan plan = {0};
	unsigned wanted;
	bool good = read_scenarios(input, &scenarios, &problem) &&
		    make_plan(arguments->operands, &scenarios, &filter, &plan, &problem);

	if (good && old && parse_result_names("FAIL,UNRESOLVED", &wanted, &problem)) {
		keep_for_resume(&plan, old, wanted);
		require_sound(&plan);
		keep_for_rerun(&plan, old, wanted);
		account_for_the_rest(&plan, old, wanted, true, &problem);
	}
	require_sound(&plan);
	free(plan.entries);
	free_scenarios(&scenarios);
	return good;
}

static bool try_configuration(struct input input, const struct arguments *arguments)
{
	char *const environment[] = {NULL};
	struct configuration configuration;
	bool good = configure(input, environment, arguments, &configuration, &problem);

	if (good) {
		REQUIRE(configuration.settings.deadline_ms > 0);
		warn_of_unknown_names(&configuration, environment);
	}
	free_configuration(&configuration);
	return good;
}

/* An argument a line. They are parsed, never acted on. */
static void fuzz_arguments(struct input input)
{
	char *text = duplicate(input.bytes, input.size);
	char **argv = allocate(input.size + 2, sizeof(*argv));
	struct arguments arguments;
	unsigned wanted;
	int argc = 0;

	argv[argc++] = "run-vsx-ipc";
	for (char *word = strtok(text, "\n"); word; word = strtok(NULL, "\n"))
		argv[argc++] = word;
	if (parse_arguments(argc, argv, &arguments, &problem)) {
		try_configuration((struct input){0}, &arguments);
		try_plan(usual_scenarios, &arguments, NULL);
		if (option_value(&arguments, OPT_RERUN))
			parse_result_names(option_value(&arguments, OPT_RERUN), &wanted, &problem);
	}
	free_arguments(&arguments);
	free(argv);
	free(text);
}

static void fuzz_configuration(struct input input)
{
	require_located(try_configuration(input, &no_arguments));
}

static void fuzz_scenario(struct input input)
{
	require_located(try_plan(input, &no_arguments, NULL));
}

static void fuzz_codes(struct input input)
{
	struct request request;
	struct result_code *codes = request.codes;

	default_result_codes(codes);
	require_located(read_result_codes(input, codes, &problem));
}

static void fuzz_known(struct input input)
{
	struct known_failures known = {.takes_other_suites = input.size & 1};

	require_located(read_known_failures(input, &known, &problem));
	free_known_failures(&known);
}

static void fuzz_journal(struct input input)
{
	struct journal journal;
	bool good = journal_read_memory(input.name, input.bytes, input.size, &journal, &problem);

	require_located(good);
	if (good) {
		try_plan(usual_scenarios, &no_arguments, &journal);
		journal_free(&journal);
	}
}

static void save(const char *path, struct input input)
{
	FILE *file = fopen(path, "wb");

	REQUIRE(file && fwrite(input.bytes, 1, input.size, file) == input.size &&
		fclose(file) == 0);
}

/* Whatever a journal holds, the list that is written from it can be read. */
static void read_list_of(char *const *path, struct report_options options,
			 struct known_failures *known)
{
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	REQUIRE(out);
	options.format = FORMAT_KNOWN_FAILURES;
	report_files(path, 1, &options, out);
	REQUIRE(fclose(out) == 0);
	REQUIRE(read_known_failures((struct input){"f", text, size}, known, &problem));
	free(text);
}

/* Each format and then the diff, of the input and of the journal that the run started from. */
static void fuzz_reports(struct input input)
{
	char *const paths[] = {"fuzzed.journal", "first.journal"};
	struct known_failures known = {.takes_other_suites = true};
	struct report_options options = {
		.strict = input.size & 1, .verbose = input.size & 2, .program = "run-vsx-ipc"};
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);

	REQUIRE(out);
	save(paths[0], input);
	for (options.format = 0; options.format < FORMATS; options.format++) {
		report_run(input.bytes, input.size, paths[0], &options, out);
		report_files(paths, COUNT_OF(paths), &options, out);
	}
	read_list_of(paths, options, &known);
	options.format = FORMAT_TEXT;
	options.known = &known;
	report_files(paths, 1, &options, out);
	free_known_failures(&known);
	options.known = NULL;
	report_diff(paths[input.size & 1], paths[~input.size & 1], &options, out);
	REQUIRE(fclose(out) == 0);
	for (size_t i = 0; i < size; i++) /* a journal's text cannot steer a terminal */
		REQUIRE((unsigned char)text[i] >= ' ' || text[i] == '\n' || text[i] == '\t');
	free(text);
}

static bool reprint(struct input input, struct buffer *text)
{
	struct step_reader reader = {.facilities = facilities};
	bool good = lines_of_memory(input.name, input.bytes, input.size, STEP_FILE_LIMITS,
				    read_step, &reader, &problem);

	print_steps(text, &reader.steps);
	free_steps(&reader.steps);
	return good;
}

/* Whatever is accepted is printed in a form that is accepted too, and printed the same again. */
static void fuzz_steps(struct input input)
{
	struct buffer once = {0}, twice = {0};
	bool good = reprint(input, &once);

	require_located(good);
	if (good) {
		REQUIRE(reprint((struct input){"f", buffer_text(&once), once.length}, &twice));
		REQUIRE(strcmp(buffer_text(&once), buffer_text(&twice)) == 0);
	}
	buffer_free(&once);
	buffer_free(&twice);
}

static void fuzz_pasted(struct input input)
{
	struct pasted pasted = {0};

	save("f", input);
	require_located(read_pasted("f", &pasted, &problem));
	free_pasted(&pasted);
}

static const struct {
	const char *name;
	void (*run)(struct input input);
} targets[] = {
	{"arguments", fuzz_arguments}, {"configuration", fuzz_configuration},
	{"scenario", fuzz_scenario},   {"codes", fuzz_codes},
	{"known", fuzz_known},	       {"journal", fuzz_journal},
	{"reports", fuzz_reports},     {"steps", fuzz_steps},
	{"pasted", fuzz_pasted},
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	const char *name = getenv("FUZZ_TARGET");

	for (size_t i = 0; name && i < COUNT_OF(targets); i++) {
		if (strcmp(name, targets[i].name) == 0) {
			targets[i].run((struct input){"f", size ? (const void *)bytes : "", size});
			return 0;
		}
	}
	fatal("FUZZ_TARGET names no target");
}
