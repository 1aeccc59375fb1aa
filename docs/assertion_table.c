/* Prints docs/assertions.md from the catalogue, for make assertion-table. */
#include <stdio.h>
#include <string.h>

#include "harness/actor/system.h"
#include "harness/tet/catalogue.h"

static const char introduction[] =
	"# The assertions\n"
	"\n"
	"`make assertion-table` generates this page from the `ASSERTION` lines under `tests/`. A number\n"
	"never changes its meaning. [Requirements](requirements.md) explains the sources, how we read them\n"
	"and what is not checked.\n"
	"\n"
	"- The **rule** is the section to open when the assertion fails. It is in POSIX, unless it names VSX4\n"
	"  or a manual page such as semop(2). A manual page is Linux's unless the rule says whose.\n"
	"- Without what it [**needs**](#needs), an assertion does not run. It may also find on the way that\n"
	"  it lacks something, such as a limit within reach. Its result then says what.\n"
	"- A [**lenient**](requirements.md#lenient-assertions) assertion gives WARNING at worst.\n";

/* The abilities of enum need. Its other flags only guide the runner. */
static const struct {
	unsigned need;
	const char *name, *meaning;
} abilities[] = {
	{NEEDS_TRUE_IDS, "true ids", "User and group ids are not faked, as by `fakeroot`."},
	{NEEDS_UNPRIVILEGED, "an unprivileged caller",
	 "Calls can be made without uid 0 or any privilege."},
	{NEEDS_OTHER_IDS, "other owners", "A set can be given to other users and groups."},
	{NEEDS_IDENTITIES, "switching ids",
	 "Processes can act as other users. This includes the three above."},
	{NEEDS_ACCESS_PRIVILEGE, "access privilege",
	 "The right to read and alter any set: CAP_IPC_OWNER on Linux."},
	{NEEDS_CONTROL_PRIVILEGE, "control privilege",
	 "The right to IPC_SET and IPC_RMID on any set: CAP_SYS_ADMIN on Linux."},
	{NEEDS_CAPABILITIES, "capabilities", "The system keeps privilege apart from uid 0."},
	{NEEDS_WIDE_IDS, "32-bit ids", "Processes can take ids above 65535."},
	{NEEDS_NAMESPACE, "a private namespace",
	 "The assertion has an IPC namespace, with sets and limits that nobody shares."},
	{NEEDS_NESTED_NAMESPACE, "a second namespace",
	 "One of its processes can leave for a new IPC namespace."},
	{NEEDS_NO_TRACER, "no tracer",
	 "The run is not under `strace`, `gdb` or `proot`, where an ignored signal ends a wait."},
};

_Static_assert((1 << COUNT_OF(abilities)) - 1 == ABILITIES, "each ability needs a row above");

/* Markdown would take <sys/sem.h> for a tag, and | for the end of the cell. */
static void print_cell(const char *text)
{
	putchar(' ');
	for (; text && *text; text++) {
		if (strchr("<|*\\", *text))
			putchar('\\');
		putchar(*text);
	}
	fputs(" |", stdout);
}

static void print_needs(unsigned needs)
{
	const char *separator = " ";

	for (size_t i = 0; i < COUNT_OF(abilities); i++) {
		if (needs & abilities[i].need) {
			printf("%s%s", separator, abilities[i].name);
			separator = ", ";
		}
	}
	fputs(" |", stdout);
}

static void print_row(const struct assertion *assertion)
{
	printf("| %d | %s |", assertion->number, source_name(assertion->source));
	print_cell(assertion->title);
	print_cell(assertion->rule);
	print_needs(assertion->needs);
	puts(assertion->lenient || assertion->source == MANUALS ? " yes |" : " |");
}

static void print_totals(void)
{
	puts("\n| `--standard` | assertions |\n|---|---|");
	for (enum standard standard = 0; standard < STANDARDS; standard++) {
		size_t count = 0;

		for (size_t i = 0; i < catalogue_size(); i++)
			count += standard_includes(standard, catalogue_at(i)->source);
		printf("| `%s` | %zu |\n", standard_names[standard], count);
	}
}

static void print_assertions(void)
{
	const char *interface = "";

	for (size_t i = 0; i < catalogue_size(); i++) {
		const struct assertion *assertion = catalogue_at(i);

		if (strcmp(assertion->interface, interface) != 0) {
			interface = assertion->interface;
			printf("\n## %s\n\n", interface);
			puts("| no. | source | assertion | rule | needs | lenient |");
			puts("|---|---|---|---|---|---|");
		}
		print_row(assertion);
	}
}

static void print_abilities(void)
{
	puts("\n## Needs\n\n[Running on a new system](new-system.md) says how to provide them.");
	puts("\n| need | meaning |\n|---|---|");
	for (size_t i = 0; i < COUNT_OF(abilities); i++)
		printf("| %s | %s |\n", abilities[i].name, abilities[i].meaning);
}

int main(void)
{
	fputs(introduction, stdout);
	print_totals();
	print_assertions();
	print_abilities();
	return fflush(stdout) != 0 || ferror(stdout);
}
