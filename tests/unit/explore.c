#include "harness/explore/faults.h"
#include "harness/explore/generate.h"
#include "harness/explore/shrink.h"
#include "tests/unit/suites.h"

/* Of the members that are the same number on every system. */
static uint32_t digest(uint32_t seed, uint64_t number)
{
	struct sequence sequence;
	uint32_t sum = 0;

	generate(seed, number, &sequence);
	for (const struct move *move = sequence.moves; move < sequence.moves + sequence.count;
	     move++) {
		const int parts[] = {(int)move->kind,
				     (int)move->player,
				     move->slot,
				     move->key,
				     move->flags & 0777,
				     move->number.offset,
				     move->values[0].offset,
				     move->ops[1].change.offset};

		for (size_t i = 0; i < COUNT_OF(parts); i++)
			sum = (uint32_t)((uint64_t)sum * 31 + (uint32_t)parts[i]);
	}
	return sum;
}

/* Seeds stand in bug reports. Change these only when the generator is meant to change. */
START_TEST(a_seed_gives_the_same_sequences_everywhere)
{
	ck_assert_uint_eq(digest(1, 1), 191389104);
	ck_assert_uint_eq(digest(2147483647, 1000), 3142507808);
	ck_assert_uint_ne(digest(2, 1), digest(1, 1));
	ck_assert_uint_ne(digest(1, 2), digest(1, 1));
}
END_TEST

static bool undoes_and_later_exits(struct sequence *sequence)
{
	for (size_t i = 0; i < sequence->count; i++) {
		const struct move *move = &sequence->moves[i];

		for (size_t j = i; move->kind == MOVE_SEMOP && distinct_ops(move) &&
				   move->ops[0].undo && j < sequence->count;
		     j++)
			if (consequence_of(&sequence->moves[j]) == AN_EXIT &&
			    sequence->moves[j].player == move->player)
				return true;
	}
	return false;
}

START_TEST(shrinking_leaves_only_what_matters)
{
	struct sequence sequence;
	uint64_t number = 0;

	do
		generate((uint32_t)_i, ++number, &sequence);
	while (!undoes_and_later_exits(&sequence));
	shrink(&sequence, undoes_and_later_exits);
	ck_assert_uint_eq(sequence.count, 2);
	ck_assert_int_eq(sequence.moves[0].player, PLAYER_USER);
	ck_assert_int_eq(distinct_ops(&sequence.moves[0]), 1);
	ck_assert_int_eq(sequence.moves[1].kind, MOVE_EXIT);
}
END_TEST

START_TEST(a_fault_is_new_only_once)
{
	const trait_set undo = TRAIT(WITH_SEMOP) | TRAIT(WITH_UNDO);
	struct faults faults = {0};

	ck_assert(learn_fault(&faults,
			      (struct fault){WRONG_VALUES, undo | TRAIT(WITH_ARRAY), BREACH}));
	ck_assert(!leads_to_known_fault(&faults, undo));
	ck_assert(!learn_fault(&faults, (struct fault){WRONG_VALUES, undo, BREACH}));
	ck_assert(leads_to_known_fault(&faults, undo | TRAIT(WITH_WAIT)));
	ck_assert(learn_fault(&faults, (struct fault){WRONG_SEMPID, TRAIT(WITH_SEMOP), BREACH}));
	ck_assert(!leads_to_known_fault(&faults, TRAIT(WITH_SEMOP)));
}
END_TEST

Suite *explore_suite(void)
{
	Suite *suite = suite_create("explore");
	TCase *tests = tcase_create("explore");

	tcase_add_test(tests, a_seed_gives_the_same_sequences_everywhere);
	tcase_add_loop_test(tests, shrinking_leaves_only_what_matters, 0, 10);
	tcase_add_test(tests, a_fault_is_new_only_once);
	suite_add_tcase(suite, tests);
	return suite;
}
