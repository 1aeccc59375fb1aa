#include "harness/cli/plan.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"
#include "harness/util/buffer.h"
#include "harness/util/words.h"

struct planner {
	struct scenario_file *scenarios;
	const struct plan_filter *filter;
	struct plan *plan;
	struct problem *problem;
	size_t work; /* items expanded and assertions named, whether they will run or not */
	int depth;
	bool located; /* the problem already names its file and line */
};

static bool holds_any(const char *text, struct word_list list)
{
	for (size_t i = 0; i < list.count; i++)
		if (strstr(text, list.words[i]))
			return true;
	return false;
}

static bool lets_through(const struct plan_filter *filter, const char *test_case)
{
	return (filter->only.count == 0 || holds_any(test_case, filter->only)) &&
	       !holds_any(test_case, filter->except);
}

static void add_entry(struct plan *plan, struct plan_entry entry)
{
	plan->entries = grow(plan->entries, plan->count, sizeof(entry));
	plan->entries[plan->count++] = entry;
}

/* Adds a test case for each interface in the selection. */
static void add_selection(struct planner *planner, const struct selection *selection)
{
	const char *interface = "";

	for (size_t i = 0; i < selection->count; i++) {
		const struct assertion *assertion = catalogue_at(selection->indexes[i]);
		bool opens = strcmp(assertion->interface, interface) != 0;

		if (!standard_includes(planner->filter->standard, assertion->source) ||
		    !lets_through(planner->filter, test_case_of(assertion->interface)))
			continue;
		add_entry(planner->plan,
			  (struct plan_entry){.assertion = assertion, .opens_case = opens});
		interface = assertion->interface;
	}
}

static bool spend(struct planner *planner, size_t work)
{
	planner->work += work;
	return planner->work <= MOST_SCENARIO_ITEMS ||
	       complain(planner->problem, "the scenario expands to more than %d entries",
			MOST_SCENARIO_ITEMS);
}

static void guess_scenario(struct guess *guess, const struct scenario_file *file)
{
	for (size_t i = 0; i < file->count; i++)
		guess_among(guess, (const char *const *)&file->scenarios[i].name, 1);
}

static bool expand_test_case(struct planner *planner, struct scenario_item *item)
{
	if (!item->text[0])
		return true;
	if (item->text[0] == '/' && !lets_through(planner->filter, item->text) &&
	    !interface_named(item->text, selection_name_length(item->text))) {
		item->text[0] = '\0'; /* -y or -n has set another suite's test case aside */
		return true;
	}
	if (item->selection.count == 0 &&
	    !parse_selection(item->text, STANDARD_LINUX, &item->selection, planner->problem))
		return false;
	add_selection(planner, &item->selection);
	return spend(planner, item->selection.count);
}

static bool find_target(struct planner *planner, struct scenario_item *item)
{
	struct guess guess = {.typed = item->text};

	if (item->kind == ITEM_INCLUDE) {
		item->target = include_scenario(planner->scenarios, item->text, planner->problem);
		return item->target != NULL;
	}
	item->target = find_scenario(planner->scenarios, item->text);
	if (item->target)
		return true;
	guess_scenario(&guess, planner->scenarios);
	return complain(planner->problem, "there is no scenario " TYPED "%s", item->text,
			guess_hint(&guess));
}

static bool expand(struct planner *planner, const char *file, struct scenario_item *items,
		   size_t count);

static bool expand_scenario(struct planner *planner, struct scenario *scenario)
{
	if (scenario->in_progress)
		return complain(planner->problem, TYPED " includes itself", scenario->name);
	scenario->in_progress = true;

	bool good = expand(planner, scenario->file, scenario->items, scenario->count);

	scenario->in_progress = false;
	return good;
}

static bool expand_item(struct planner *planner, const char *file, struct scenario_item *item)
{
	switch (item->kind) {
	case ITEM_TEST_CASE:
		return expand_test_case(planner, item);
	case ITEM_REMARK:
		add_entry(planner->plan, (struct plan_entry){.remark = item->text});
		return true;
	case ITEM_REPEAT:
		for (long i = 0; i < item->times; i++)
			if (!spend(planner, 1) || !expand(planner, file, item + 1, item->items))
				return false;
		return true;
	default:
		return (item->target || find_target(planner, item)) &&
		       expand_scenario(planner, item->target);
	}
}

static bool expand(struct planner *planner, const char *file, struct scenario_item *items,
		   size_t count)
{
	if (planner->depth > DEEPEST_SCENARIO)
		return complain(planner->problem, "nested more than %d deep", DEEPEST_SCENARIO);
	planner->depth++;
	for (size_t i = 0; i < count; i += 1 + items[i].items) {
		if (spend(planner, 1) && expand_item(planner, file, &items[i]))
			continue;
		if (!planner->located)
			locate(planner->problem, "%s:%lu", file, items[i].line);
		planner->located = true;
		return false;
	}
	planner->depth--;
	return true;
}

static bool complain_of_operand(struct planner *planner, const char *operand)
{
	char *name = duplicate(operand, selection_name_length(operand));
	struct guess guess = {.typed = name};

	guess_among(&guess, interface_names, INTERFACES);
	guess_scenario(&guess, planner->scenarios);
	guess_among(&guess, command_names + 1, COMMANDS - 1);
	complain(planner->problem, TYPED " is not a selection, a scenario or a command%s", operand,
		 guess_is_close(&guess) && strcmp(guess.nearest, operand) != 0
			 ? guess_hint(&guess)
			 : "; a selection looks like semop or semop:5");
	free(name);
	return false;
}

static bool mark_selection(struct planner *planner, const char *operand, bool *chosen)
{
	size_t name_length = selection_name_length(operand);
	struct selection selection;

	if (*operand != '/' && !operand[name_length] && !interface_named(operand, name_length))
		return complain_of_operand(planner, operand);
	if (!parse_selection(operand, planner->filter->standard, &selection, planner->problem))
		return false;
	for (size_t i = 0; i < selection.count; i++)
		chosen[selection.indexes[i]] = true;
	free(selection.indexes);
	return true;
}

static bool has_numbers_after(const struct planner *planner, struct word_list operands,
			      size_t index)
{
	return index + 1 < operands.count && is_list_of_numbers(operands.words[index + 1]) &&
	       !find_scenario(planner->scenarios, operands.words[index + 1]);
}

/* All the operands that are not scenarios, together and in catalogue order. */
static bool add_merged_selections(struct planner *planner, struct word_list operands)
{
	bool *chosen = allocate(catalogue_size(), sizeof(*chosen));
	struct selection merged = {allocate(catalogue_size(), sizeof(size_t)), 0};
	bool good = true;

	for (size_t i = 0; good && i < operands.count; i++) {
		struct buffer text = {0};

		if (find_scenario(planner->scenarios, operands.words[i]))
			continue;
		buffer_printf(&text, "%s", operands.words[i]);
		while (has_numbers_after(planner, operands, i))
			buffer_printf(&text, "%c%s", strchr(text.data, ':') ? ',' : ':',
				      operands.words[++i]);
		good = mark_selection(planner, text.data, chosen);
		buffer_free(&text);
	}
	for (size_t i = 0; i < catalogue_size(); i++)
		if (chosen[i])
			merged.indexes[merged.count++] = i;
	add_selection(planner, &merged);
	free(merged.indexes);
	free(chosen);
	return good;
}

static bool has_assertion(const struct plan *plan, size_t from)
{
	for (size_t i = from; i < plan->count; i++)
		if (plan->entries[i].assertion)
			return true;
	return false;
}

static bool add_scenario(struct planner *planner, struct scenario *scenario)
{
	const struct plan_filter *filter = planner->filter;
	size_t start = planner->plan->count;

	if (!expand_scenario(planner, scenario))
		return false;
	if (has_assertion(planner->plan, start) || filter->only.count || filter->except.count)
		return true;
	return complain(planner->problem,
			"%s:%lu: the scenario " TYPED " has no assertion of --standard %s",
			scenario->file, scenario->line, scenario->name,
			standard_names[filter->standard]);
}

bool make_plan(struct word_list operands, struct scenario_file *scenarios,
	       const struct plan_filter *filter, struct plan *plan, struct problem *problem)
{
	struct planner planner = {
		.scenarios = scenarios, .filter = filter, .plan = plan, .problem = problem};
	char *all = "all";
	bool merged = false;

	*plan = (struct plan){0};
	if (operands.count == 0) {
		if (!find_scenario(scenarios, all))
			return complain(problem,
					"%s: there is no scenario 'all'; name one, such as " TYPED,
					scenarios->name, scenarios->scenarios[0].name);
		operands = (struct word_list){&all, 1};
	}
	for (size_t i = 0; i < operands.count; i++) {
		struct scenario *scenario = find_scenario(scenarios, operands.words[i]);

		if (scenario ? !add_scenario(&planner, scenario)
			     : !merged && !add_merged_selections(&planner, operands))
			return false;
		merged = merged || !scenario;
	}
	return has_assertion(plan, 0) ||
	       complain(problem, "-y and -n leave no test case; they match part of a path like %s",
			test_case_of(interface_names[0]));
}

size_t narrow_plan(struct plan *plan, const bool *keep)
{
	size_t kept = 0, assertions = 0;
	bool case_to_open = false;

	for (size_t i = 0; i < plan->count; i++) {
		struct plan_entry entry = plan->entries[i];

		if (entry.assertion) {
			case_to_open = case_to_open || entry.opens_case;
			if (!keep[i])
				continue;
			entry.opens_case = case_to_open;
			case_to_open = false;
			assertions++;
		}
		plan->entries[kept++] = entry;
	}
	plan->count = kept;
	return assertions;
}
